"""This package holds the engines that Numba compiles. Importing any of its modules imports Numba.

An engine is an algorithm that plays the game, and a kernel is a compiled function. The plain batch
game has two engines, `bids` and `overlaps`, and `stepper` holds what they share. Both store the
strategies as `trits` describes, so read that module first. `columns` and `watchlist` serve `bids`,
and `gram` serves `overlaps`. `fields` plays other batch games on the same kernels. `rounds`, served
by `hooks` and `random_numbers`, and `crowd` play round by round. `ties` serves both.
"""
