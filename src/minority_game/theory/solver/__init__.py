"""The Monte Carlo solver of the paper's theory at N = infinity, which `dmft` calls."""

from minority_game.theory.solver.solution import Solution, dmft, solve

__all__ = ["Solution", "dmft", "solve"]
