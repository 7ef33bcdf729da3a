"""This study compares other solved variants of the game with their theories (figure 14)."""
