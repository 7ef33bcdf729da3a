"""This study finds the switch, and draws figure 9.

At small alpha, a market oscillates with a high volatility if its initial valuation q0 is small.
The switch is the q0 above which it no longer does.
"""
