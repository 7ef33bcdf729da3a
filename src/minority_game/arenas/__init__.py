"""Plays mixed markets, in which several kinds of agent bid round by round."""
