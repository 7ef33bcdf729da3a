"""`dmft`: the paper's closed theory at N = infinity, with error bars from replicas."""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from minority_game import storing
from minority_game.errors import AccuracyWarning
from minority_game.inputs.seeds import warn_of_none
from minority_game.inputs.values import refusal, unknown_name
from minority_game.machine import ram
from minority_game.machine.progress import progress_bar
from minority_game.moved import unpickle_with_defaults
from minority_game.parameters import SolverParameters, given
from minority_game.showing import Shown, settings_line
from minority_game.signatures import with_rules
from minority_game.theory.solver.replica import Replica, solve_replica
from minority_game.variants import VARIANTS

_FEWEST_DISTINCT_SAMPLES = 25
_LARGEST_RELATIVE_ERROR = 0.05
# A replica of M samples is about as far from N = infinity as a market with p = alpha M.
# A nearly frozen state has a tiny sigma, which that noise inflates much sooner.
_SMALLEST_EQUIVALENT_P, _SMALLEST_WHEN_FROZEN = 100, 1000


@unpickle_with_defaults
@attrs.frozen(kw_only=True, eq=False, repr=False)
class Solution(Shown):
    """What `dmft` returns: means over independent replicas of the solution at N = infinity.

    Attributes:
        parameters: the settings.
        c, d, phi, sigma, active: as in `Result`, and over the same window of steps.
        predictability: H, the mean of `volatility_matrix` over that window.
        sigma_t: the volatility in each step.
        correlation: C, the mean of s(t) s(t'), indexed [t, t'] from t = 0 like the next three.
        response: G, the response of s(t) to a small field on q in step t'.
        noise_covariance: Sigma, the covariance of the effective agent's noise.
        volatility_matrix: Xi, the covariance of the total bid A.
        errors: the standard error of each of these but H, by name.
        warnings: empty, unless part of the result cannot be trusted.

    Example:
        >>> solution = mg.dmft(alpha=1, steps=10, samples=20_000)
        >>> solution.correlation.shape, solution.errors["sigma"] < 0.02
        ((10, 10), True)
    """

    parameters: SolverParameters
    c: float
    d: float
    phi: float
    sigma: float
    sigma_t: np.ndarray
    correlation: np.ndarray
    response: np.ndarray
    noise_covariance: np.ndarray
    volatility_matrix: np.ndarray
    errors: dict[str, Any]
    warnings: tuple[str, ...]
    active: float = math.nan

    @property
    def predictability(self) -> float:
        window = self.parameters.measured
        return float(self.volatility_matrix[window, window].mean())

    def _shown(self) -> tuple[str, dict[str, Any]]:
        values = {name: getattr(self, name) for name in self.errors}
        for name, error in self.errors.items():
            if not np.ndim(error):
                values[name] = f"{values[name]:.4f} +- {error:.4f}"
        doubts = {f"warning {k}": text for k, text in enumerate(self.warnings, 1)}
        return settings_line(self.parameters), values | doubts

    def save(self, path: storing.File) -> None:
        """Writes an .npz file, which `minority_game.load` reads back."""
        arrays = {name: getattr(self, name) for name in self.errors}
        arrays |= {f"{name}_error": error for name, error in self.errors.items()}
        about = {"parameters": attrs.asdict(self.parameters), "warnings": self.warnings}
        storing.write(path, "Solution", about, arrays)

    @classmethod
    def _restored(cls, about: dict[str, Any], arrays: dict[str, Any]) -> "Solution":
        values = {name: array if array.ndim else array.item() for name, array in arrays.items()}
        names = [name for name in values if not name.endswith("_error")]
        errors = {name: values.pop(f"{name}_error") for name in names}
        run, doubts = SolverParameters(**about["parameters"]), tuple(about["warnings"])
        return cls(parameters=run, errors=errors, warnings=doubts, **values)

    def as_dict(self, *, matrices: bool = True) -> dict[str, Any]:
        """The parameters, the results and their errors in one dictionary, ready for JSON."""
        values = self._flat(matrices).items()
        return {name: x.tolist() if isinstance(x, np.ndarray) else x for name, x in values}

    def _flat(self, matrices: bool) -> dict[str, Any]:
        flat = attrs.asdict(self.parameters)
        for name, error in self.errors.items():
            if matrices or np.ndim(error) < 2:
                flat |= {name: getattr(self, name), f"{name}_error": error}
        return {**flat, "warnings": list(self.warnings)}


def _estimates(replica: Replica, run: SolverParameters) -> dict[str, Any]:
    window = run.measured
    late = replica.correlation[window, window]
    signs = (-1.0) ** np.arange(len(late))
    variance = np.diag(replica.volatility_matrix)
    return {
        "c": late.mean(),
        "d": signs @ late @ signs / late.size,
        "phi": replica.phi,
        "sigma": np.sqrt(variance[window].mean()),
        "sigma_t": np.sqrt(variance),
        "correlation": replica.correlation,
        "response": replica.response,
        "noise_covariance": replica.noise_covariance,
        "volatility_matrix": replica.volatility_matrix,
    } | ({"active": replica.mean_spins[window].mean()} if "other spins" in run.needs else {})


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
    ram.require(parameters.bytes_needed, what)
    count = parameters.replicas
    seeds = np.random.SeedSequence(parameters.seed).spawn(count)
    with progress_bar(count * parameters.steps, "dmft") as tick:
        replicas = [
            solve_replica(
                parameters, (parameters.samples + k) // count, np.random.default_rng(seed), tick
            )
            for k, seed in enumerate(seeds)
        ]
    estimates = [_estimates(replica, parameters) for replica in replicas]
    means, errors = {}, {}
    for name in estimates[0]:
        values = np.array([estimate[name] for estimate in estimates])
        mean, error = values.mean(axis=0), values.std(axis=0, ddof=1) / np.sqrt(count)
        means[name], errors[name] = (mean, error) if mean.ndim else (float(mean), float(error))
    doubts = tuple(_doubts(parameters, replicas, means, errors))
    return Solution(parameters=parameters, errors=errors, warnings=doubts, **means)


def _solved_rules(rules: dict[str, Any]) -> dict[str, Any]:
    """The solver takes every rule of the game at its default, and refuses the rest by name."""
    known = attrs.fields_dict(SolverParameters)
    for name, value in rules.items():
        if name not in VARIANTS:
            raise unknown_name(name, "setting of the solver", known)
        if name not in known and (rule := VARIANTS[name]).read(name, value) != rule.default:
            raise refusal(name, value, f"{rule.default}, as the solver has no theory for it")
    return {name: value for name, value in rules.items() if name in known}


@with_rules(SolverParameters)
def dmft(
    *,
    alpha: float,
    q0: float = 0.0,
    steps: int = 100,
    samples: int = 400_000,
    seed: Any = 1,
    burn_in: int | None = None,
    replicas: int = 8,
    **rules: Any,
) -> Solution:
    """Solves the batch game at N = infinity, by dynamical mean-field theory.

    The game then reduces to one agent with a memory and a coloured noise, the paper's
    equation 17 (eq:singleagent). This samples that process, for any alpha and any start.

    Args:
        alpha: p / N.
        q0: the initial valuation.
        steps: the result covers t = 0 to steps - 1.
        samples: sample agents, shared among the replicas.
        seed: decides the noise. It may be a NumPy Generator or SeedSequence.
        burn_in: the first step of the stationary window. None means half of `steps`.
        replicas: independent solutions, whose spread gives the error bars.
        {rules}

    Raises:
        InputError: a setting is out of range, or the solver does not cover that game.
        TooLargeError: the samples' histories would not fit in memory.

    Warns:
        AccuracyWarning: part of the result cannot be trusted.

    Example:
        >>> round(mg.dmft(alpha=2, steps=40, samples=40_000).sigma, 1)
        0.8
    """
    warn_of_none(seed)
    size = given(steps=steps, samples=samples, burn_in=burn_in, replicas=replicas)
    size |= _solved_rules(given(**rules))
    solution = solve(SolverParameters(alpha=alpha, **given(q0=q0, seed=seed), **size))
    for doubt in solution.warnings:
        warnings.warn(doubt, AccuracyWarning, stacklevel=2)
    return solution
