"""From a game in play to its observables and records."""
