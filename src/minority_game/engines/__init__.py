"""Holds the engines, which play the games behind one interface, and the choice between them."""
