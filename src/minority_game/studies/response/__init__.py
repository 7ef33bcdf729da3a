"""This study measures the integrated response k, on both sides of alpha_c.

k says how far a small, steady field on an agent's valuation moves that agent's mean spin.
"""
