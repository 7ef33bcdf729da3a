"""The other solved games, each beside its theory."""
