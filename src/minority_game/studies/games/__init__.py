"""The on-line game, more strategies, real history, temperature and the sign payoff. Figure 11."""
