"""This study measures correlations in time, and checks the formulas for the bids' moments."""
