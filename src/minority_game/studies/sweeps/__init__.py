"""The user's own sweeps."""
