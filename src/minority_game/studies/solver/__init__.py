"""This study tests whether the solver for N = infinity gives the game's volatility (figure 7)."""
