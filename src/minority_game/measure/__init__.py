"""This package turns a game in play into its observables and records, and averages them."""
