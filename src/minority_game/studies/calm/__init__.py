"""This study measures the calm state, to which a strong bias q0 leads below alpha_c.

It follows the approach to that state as q0 grows, measures its volatility, and draws figure 13.
"""
