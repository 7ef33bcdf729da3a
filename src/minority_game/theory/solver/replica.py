"""One Monte Carlo solution of eq:singleagent, by the method of Eissfeller and Opper.

Write D = 1 + C = L L^T and K = (1 + G)^-1. The noise is eta = K L z with z white, so Gaussian
integration by parts gives b = <s z^T> = sqrt(alpha) G K L = sqrt(alpha) (1 - K) L. Hence

    K L = L - b / sqrt(alpha),        K = 1 - b L^-1 / sqrt(alpha),

row by row. The noise needs no inverse of L, so a nearly singular D blurs G but not the dynamics.
Each new z is made orthogonal, within the sample, to all earlier s and z, as it would be in an
infinite one. That removes the sampling noise that frozen agents would add to b.

The other games have D = r + C, a factor in front of the update, and hooks (docs/games.md).
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from minority_game.engines.hooks import levels_of
from minority_game.machine.limits import compiler_is_off
from minority_game.machine.progress import Tick
from minority_game.parameters import SolverParameters
from minority_game.theory.solver.population import Population, RuledPopulation


class GrowingCholesky:
    """The Cholesky factor of a matrix that gains a row at a time and may be singular."""

    def __init__(self, capacity: int, tolerance: float) -> None:
        # A row that adds nothing new keeps a unit diagonal, so that solves stay defined.
        self._factor = np.eye(capacity)
        self._tolerance = tolerance
        self.pivots = np.zeros(capacity)

    def append(self, row: np.ndarray) -> np.ndarray:
        """Takes the matrix's next row, up to its diagonal, and returns the factor's."""
        n = len(row) - 1
        known = solve_triangular(self._factor[:n, :n], row[:n], lower=True, check_finite=False)
        known[self.pivots[:n] == 0] = 0
        self._factor[n, :n] = known
        if (new := row[n] - known @ known) > self._tolerance:
            self._factor[n, n] = self.pivots[n] = np.sqrt(new)
        return np.append(known, self.pivots[n])

    def divide(self, row: np.ndarray) -> np.ndarray:
        """row L^-1, for a row that is zero wherever a pivot is."""
        factor = self._factor[: len(row), : len(row)]
        return np.asarray(solve_triangular(factor, row, lower=True, trans="T", check_finite=False))


class Replica(NamedTuple):
    correlation: np.ndarray
    response: np.ndarray
    noise_covariance: np.ndarray
    volatility_matrix: np.ndarray
    mean_spins: np.ndarray
    phi: float
    # About how many samples tell the least distinct step apart from all earlier ones.
    thinnest_step: float


def solve_replica(
    parameters: SolverParameters, samples: int, source: np.random.Generator, tick: Tick
) -> Replica:
    steps, root_alpha = parameters.steps, np.sqrt(parameters.alpha)
    drawn = [
        rule.moments(v, parameters.alpha) for rule, v in parameters.variants.items() if rule.market
    ]
    (density, r), ((up, down), rate) = (*drawn, (0.5, 1.0))[0], levels_of(parameters)
    middle, half, rate_of_q = (up + down) / 2, (up - down) / 2, rate * density
    if parameters.needs <= {"market"} and not compiler_is_off():
        population = Population(samples, parameters, source)
    else:
        population = RuledPopulation(samples, parameters, source, rate_of_q * parameters.alpha)
    # One sample that flips adds about 4 / samples to a pivot's square; far less is rounding.
    history = GrowingCholesky(2 * steps, 1e-3 / samples)
    factor = GrowingCholesky(steps, 1e-3 / samples)
    correlation, kernel, colour = np.zeros((steps, steps)), np.eye(steps), np.zeros((steps, steps))
    push, shift = np.zeros(0), 0.0
    for t in range(steps):
        with_spin, with_noise = population.step(push, shift)
        means = population.mean_spins(t)
        row = half**2 * with_spin[::2] + middle * (middle + half * (means + means[t]))
        correlation[t, : t + 1] = correlation[: t + 1, t] = row
        b = half * history.append(with_spin[:-1])[1::2] * (factor.pivots[:t] > 0)
        history.append(with_noise)

        kernel[t, :t] = -factor.divide(b) / root_alpha
        colour[t, : t + 1] = factor.append(r + row)
        colour[t, :t] -= b / root_alpha

        push = np.zeros(2 * t + 2)
        push[1::2] = root_alpha * colour[t, : t + 1] * (history.pivots[1 : 2 * t + 2 : 2] > 0)
        push = history.divide(push)
        push[::2] -= half * parameters.alpha * kernel[t, : t + 1]
        push *= rate_of_q
        shift = -rate_of_q * middle * parameters.alpha * kernel[t].sum()
        tick(1)

    identity, covariance = np.eye(steps), colour @ colour.T
    return Replica(
        correlation=correlation,
        response=solve_triangular(kernel, identity, lower=True, check_finite=False) - identity,
        noise_covariance=covariance,
        volatility_matrix=density * covariance,  # eq:results_of_appendix
        mean_spins=middle + half * population.mean_spins(steps - 1),
        phi=population.frozen_share(parameters.measured),
        thinnest_step=float(factor.pivots[:-1].min() ** 2 * samples / 4),
    )
