"""Does the single-agent process give the volatility of the game? Figure 7."""
