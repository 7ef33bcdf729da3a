"""The calm state below alpha_c: how a strong bias approaches it, and its volatility."""
