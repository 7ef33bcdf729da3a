"""This study follows the oscillating and the frozen state as alpha tends to 0 (figure 10)."""
