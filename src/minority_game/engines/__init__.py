"""The games: each is one update rule behind the `Engine` interface."""
