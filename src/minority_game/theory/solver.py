"""`dmft`: the paper's closed theory at N = infinity, with error bars from replicas."""

import warnings
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from minority_game import memory
from minority_game.errors import AccuracyWarning
from minority_game.parameters import SolverParameters, given
from minority_game.progress import progress_bar
from minority_game.theory.replica import Replica, solve_replica

_FEWEST_DISTINCT_SAMPLES = 25
_LARGEST_RELATIVE_ERROR = 0.05
# A replica of M samples is about as far from N = infinity as a market with p = alpha M.
# A nearly frozen state has a tiny sigma, which that noise inflates much sooner.
_SMALLEST_EQUIVALENT_P, _SMALLEST_WHEN_FROZEN = 100, 1000


@attrs.frozen(kw_only=True, eq=False)
class Solution:
    """Means over the replicas. `errors[name]` is the standard error of the attribute `name`.

    Matrices are indexed [t, t'] from t = 0. c, d, phi and sigma are taken over the same window
    as in `simulate`. `warnings` is empty unless part of the result cannot be trusted.
    """

    parameters: SolverParameters
    c: float
    d: float
    phi: float
    sigma: float
    sigma_t: np.ndarray = attrs.field(repr=False)
    correlation: np.ndarray = attrs.field(repr=False)
    response: np.ndarray = attrs.field(repr=False)
    noise_covariance: np.ndarray = attrs.field(repr=False)
    volatility_matrix: np.ndarray = attrs.field(repr=False)
    errors: dict[str, Any] = attrs.field(repr=False)
    warnings: tuple[str, ...]

    def as_dict(self, *, matrices: bool = True) -> dict[str, Any]:
        """The parameters, the results and their errors in one dictionary, ready for JSON."""
        flat = attrs.asdict(self.parameters)
        for name, error in self.errors.items():
            if matrices or np.ndim(error) < 2:
                flat[name] = np.asarray(getattr(self, name)).tolist()
                flat[f"{name}_error"] = np.asarray(error).tolist()
        return {**flat, "warnings": list(self.warnings)}


def _estimates(replica: Replica, window: slice) -> dict[str, Any]:
    late = replica.correlation[window, window]
    signs = (-1.0) ** np.arange(len(late))
    variance = np.diag(replica.noise_covariance) / 2
    return {
        "c": late.mean(),
        "d": signs @ late @ signs / late.size,
        "phi": replica.phi,
        "sigma": np.sqrt(variance[window].mean()),
        "sigma_t": np.sqrt(variance),
        "correlation": replica.correlation,
        "response": replica.response,
        "noise_covariance": replica.noise_covariance,
        "volatility_matrix": replica.noise_covariance / 2,  # eq:results_of_appendix
    }


def _doubts(
    parameters: SolverParameters, replicas: list[Replica], means: dict, errors: dict
) -> Iterator[str]:
    if min(replica.thinnest_step for replica in replicas) < _FEWEST_DISTINCT_SAMPLES:
        yield (
            "the response cannot be trusted: D = 1 + C is nearly singular, because almost all "
            "samples are frozen or oscillate (C and sigma do not depend on its inverse)"
        )
    smallest = _SMALLEST_WHEN_FROZEN if means["phi"] > 0.9 else _SMALLEST_EQUIVALENT_P
    if parameters.samples < (least := smallest * parameters.replicas / parameters.alpha):
        yield f"results may be biased beyond their error bars: use samples >= {least:.3g}"
    if errors["sigma"] > _LARGEST_RELATIVE_ERROR * means["sigma"]:
        yield "sigma cannot be trusted: the replicas disagree, as they do near the switch in q0"


def solve(parameters: SolverParameters) -> Solution:
    """`dmft` for checked parameters. It keeps its warnings in the result."""
    what = f"the solver with steps = {parameters.steps} and samples = {parameters.samples}"
    memory.require(parameters.bytes_needed, what)
    count = parameters.replicas
    seeds = np.random.SeedSequence(parameters.seed).spawn(count)
    with progress_bar(count * parameters.steps, "dmft") as tick:
        replicas = [
            solve_replica(
                parameters, (parameters.samples + k) // count, np.random.default_rng(seed), tick
            )
            for k, seed in enumerate(seeds)
        ]
    estimates = [_estimates(replica, parameters.measured) for replica in replicas]
    means, errors = {}, {}
    for name in estimates[0]:
        values = np.array([estimate[name] for estimate in estimates])
        mean, error = values.mean(axis=0), values.std(axis=0, ddof=1) / np.sqrt(count)
        means[name], errors[name] = (mean, error) if mean.ndim else (float(mean), float(error))
    doubts = tuple(_doubts(parameters, replicas, means, errors))
    return Solution(parameters=parameters, errors=errors, warnings=doubts, **means)


def dmft(
    *,
    alpha: float,
    q0: float | None = None,
    steps: int | None = None,
    samples: int | None = None,
    seed: int | None = None,
    burn_in: int | None = None,
    replicas: int | None = None,
) -> Solution:
    """Solves eq:singleagent with eq:noise_covariance and eq:finalCandG, for any alpha and q0.

    Args:
        alpha: p / N.
        q0: the initial valuation (0).
        steps: the result covers t = 0 to steps - 1 (100).
        samples: sample agents, shared among the replicas (400,000).
        seed: decides the noise (1).
        burn_in: the first step of the stationary window (half of `steps`).
        replicas: independent solutions, whose spread gives the error bars (8).

    Raises:
        InputError: a parameter is out of range.
        TooLargeError: the samples' histories would not fit in memory.

    Warns:
        AccuracyWarning: part of the result cannot be trusted.
    """
    size = given(steps=steps, samples=samples, burn_in=burn_in, replicas=replicas)
    solution = solve(SolverParameters(alpha=alpha, **given(q0=q0, seed=seed), **size))
    for doubt in solution.warnings:
        warnings.warn(doubt, AccuracyWarning, stacklevel=2)
    return solution
