"""Correlations in time, and the bids themselves."""
