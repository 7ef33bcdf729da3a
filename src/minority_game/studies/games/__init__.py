"""This study plays the games that the paper mentions but does not solve, and draws figure 11.

They are the on-line game, and games with more strategies, real history, a temperature or the sign
payoff. The study also plays markets that mix several groups of agents.
"""
