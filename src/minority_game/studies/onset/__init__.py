"""The first time steps (sec:first)."""
