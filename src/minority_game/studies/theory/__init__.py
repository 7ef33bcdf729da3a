"""This study tabulates the theory's closed forms, for the figures of the other studies."""
