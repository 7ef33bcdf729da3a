"""This package solves the paper's theory at N = infinity by Monte Carlo sampling, for `dmft`."""

from minority_game.theory.solver.solution import Solution, dmft, solve

__all__ = ["Solution", "dmft", "solve"]
