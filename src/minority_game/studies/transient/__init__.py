"""This study compares the solver with the game step by step, and draws figure 8."""
