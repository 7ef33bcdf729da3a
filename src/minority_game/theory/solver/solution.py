"""This module holds `dmft`, which solves the paper's theory at N = infinity, and its result.

A replica is one independent Monte Carlo solution. The spread of the replicas gives the error bars.
A sample is one simulated agent. Its valuation q picks a strategy by the spin s = sgn(q), and it is
frozen if it never switches. alpha = p / N is the number of values of the information per agent. The
stationary window is the steps from the burn-in on. A variant is an option that changes the game.
"""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from minority_game import storing
from minority_game.errors import AccuracyWarning
from minority_game.inputs.seeds import warn_if_seed_is_none
from minority_game.inputs.values import refusal, unknown_name_error
from minority_game.machine import ram
from minority_game.machine.progress import progress_bar
from minority_game.parameters import SolverParameters, without_none
from minority_game.pickling import pickled_by_field
from minority_game.showing import PrintsAsTable, settings_line
from minority_game.signatures import with_variant_arguments
from minority_game.theory.solver.replica import Replica, solve_replica
from minority_game.variants import VARIANTS

# The solver warns beyond these limits.
_MIN_DISTINGUISHING_SAMPLES = 25
_MAX_RELATIVE_SIGMA_ERROR = 0.05
# A replica of M samples is about as far from N = infinity as a market with p = alpha M.
_MIN_EQUIVALENT_P = 100
# A nearly frozen state has a tiny sigma, which the noise of a finite replica inflates much sooner.
_MIN_EQUIVALENT_P_WHEN_FROZEN = 1000


@pickled_by_field
@attrs.frozen(kw_only=True, eq=False, repr=False)
class Solution(PrintsAsTable):
    """Holds what `dmft` returns: means over independent replicas of the solution at N = infinity.

    Attributes:
        parameters: the settings.
        c, d: the persistent and the oscillating part of C in the stationary window.
        phi: the share of agents who are frozen in that window.
        sigma: the volatility in that window.
        active: the share of agents who trade, in the grand canonical game, where they may stay
            out. Otherwise NaN.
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
        """Returns H, the mean of `volatility_matrix` over the stationary window."""
        window = self.parameters.measured
        return float(self.volatility_matrix[window, window].mean())

    def _caption_and_values(self) -> tuple[str, dict[str, Any]]:
        """Returns the settings as a caption, and the results, errors and warnings as its rows."""
        values = {name: getattr(self, name) for name in self.errors}
        for name, error in self.errors.items():
            if not np.ndim(error):
                values[name] = f"{values[name]:.4f} +- {error:.4f}"
        warning_rows = {f"warning {number}": text for number, text in enumerate(self.warnings, 1)}
        return settings_line(self.parameters), values | warning_rows

    def save(self, path: storing.File) -> None:
        """Writes an .npz file, which `minority_game.load` reads back."""
        arrays = {name: getattr(self, name) for name in self.errors}
        arrays |= {f"{name}_error": error for name, error in self.errors.items()}
        metadata = {"parameters": attrs.asdict(self.parameters), "warnings": self.warnings}
        storing.write(path, kind="Solution", metadata=metadata, arrays=arrays)

    @classmethod
    def _restored(cls, metadata: dict[str, Any], arrays: dict[str, Any]) -> "Solution":
        """Rebuilds a solution from the metadata and the arrays that `save` wrote."""
        values = {name: array if array.ndim else array.item() for name, array in arrays.items()}
        observables = [name for name in values if not name.endswith("_error")]
        errors = {name: values.pop(f"{name}_error") for name in observables}
        return cls(
            parameters=SolverParameters(**metadata["parameters"]),
            errors=errors,
            warnings=tuple(metadata["warnings"]),
            **values,
        )

    def as_dict(self, *, matrices: bool = True) -> dict[str, Any]:
        """Returns the parameters, the results and their errors as one dictionary, ready for JSON.

        With `matrices=False`, the results that depend on two times are left out.
        """
        return {
            name: value.tolist() if isinstance(value, np.ndarray) else value
            for name, value in self._as_dict_of_arrays(matrices).items()
        }

    def _as_dict_of_arrays(self, matrices: bool) -> dict[str, Any]:
        """Returns the dictionary of `as_dict`, but with NumPy arrays in place of lists."""
        entries = attrs.asdict(self.parameters)
        for name, error in self.errors.items():
            if matrices or np.ndim(error) < 2:
                entries |= {name: getattr(self, name), f"{name}_error": error}
        return {**entries, "warnings": list(self.warnings)}


def _measure_observables(replica: Replica, parameters: SolverParameters) -> dict[str, Any]:
    """Returns one replica's value of each observable, under the field names of `Solution`.

    Over the stationary window, c is the mean of C(t, t'), d is the mean of (-1)^(t - t') C(t, t'),
    and sigma^2 is the mean of the diagonal of the volatility matrix.
    """
    window = parameters.measured
    late_correlation = replica.correlation[window, window]
    alternating_signs = (-1.0) ** np.arange(len(late_correlation))
    variance_by_step = np.diag(replica.volatility_matrix)
    observables = {
        "c": late_correlation.mean(),
        "d": alternating_signs @ late_correlation @ alternating_signs / late_correlation.size,
        "phi": replica.phi,
        "sigma": np.sqrt(variance_by_step[window].mean()),
        "sigma_t": np.sqrt(variance_by_step),
        "correlation": replica.correlation,
        "response": replica.response,
        "noise_covariance": replica.noise_covariance,
        "volatility_matrix": replica.volatility_matrix,
    }
    if parameters.has_one_strategy:  # In the grand canonical game, a spin of 1 is a trade.
        observables["active"] = replica.mean_spins[window].mean()
    return observables


def _accuracy_warnings(
    parameters: SolverParameters,
    replicas: list[Replica],
    means: dict[str, Any],
    errors: dict[str, Any],
) -> Iterator[str]:
    """Yields a message for each reason to distrust the result.

    `means` and `errors` hold each observable's mean over the replicas, and its standard error.
    A replica's `distinguishing_samples` is about how many samples tell its least distinct step from
    all earlier ones. If they are few, the response is poorly determined. "The switch in q0" is the
    initial valuation at which the game changes from an oscillating to a nearly frozen state.
    """
    if min(replica.distinguishing_samples for replica in replicas) < _MIN_DISTINGUISHING_SAMPLES:
        yield (
            "the response cannot be trusted: D = 1 + C is nearly singular, because almost all "
            "samples are frozen or oscillate (C and sigma do not depend on its inverse)"
        )
    min_equivalent_p = _MIN_EQUIVALENT_P_WHEN_FROZEN if means["phi"] > 0.9 else _MIN_EQUIVALENT_P
    min_samples = min_equivalent_p * parameters.replicas / parameters.alpha
    if parameters.samples < min_samples:
        yield f"results may be biased beyond their error bars: use samples >= {min_samples:.3g}"
    if errors["sigma"] > _MAX_RELATIVE_SIGMA_ERROR * means["sigma"]:
        yield "sigma cannot be trusted: the replicas disagree, as they do near the switch in q0"


def solve(parameters: SolverParameters) -> Solution:
    """Solves each replica, and returns the means over the replicas with their standard errors.

    This is `dmft` for parameters that are already checked. It stores its warnings in the result,
    and does not raise them. Raises TooLargeError if the samples would not fit in memory.
    """
    description = f"the solver with steps = {parameters.steps} and samples = {parameters.samples}"
    ram.require(parameters.bytes_needed, description)
    replica_count = parameters.replicas
    seeds = np.random.SeedSequence(parameters.seed).spawn(replica_count)
    replicas = []
    with progress_bar(replica_count * parameters.steps, label="dmft") as advance_progress:
        for index, seed in enumerate(seeds):
            # These shares add up to `parameters.samples`, and differ by at most 1.
            samples = (parameters.samples + index) // replica_count
            rng = np.random.default_rng(seed)
            replicas.append(solve_replica(parameters, samples, rng, advance_progress))
    estimates = [_measure_observables(replica, parameters) for replica in replicas]
    means, errors = {}, {}
    for name in estimates[0]:
        values = np.array([estimate[name] for estimate in estimates])
        mean = values.mean(axis=0)
        error = values.std(axis=0, ddof=1) / np.sqrt(replica_count)
        means[name], errors[name] = (mean, error) if mean.ndim else (float(mean), float(error))
    messages = tuple(_accuracy_warnings(parameters, replicas, means, errors))
    return Solution(parameters=parameters, errors=errors, warnings=messages, **means)


def _select_solvable_variants(variants: dict[str, Any]) -> dict[str, Any]:
    """Returns those of the variants' values, by name, that the solver has a theory for.

    Any other variant of the game is accepted at its default only. Another value, or an unknown
    name, raises InputError.
    """
    solver_fields = attrs.fields_dict(SolverParameters)
    for name, value in variants.items():
        if name not in VARIANTS:
            raise unknown_name_error(name, "setting of the solver", solver_fields)
        variant = VARIANTS[name]
        if name not in solver_fields and variant.read(name, value) != variant.default:
            raise refusal(name, value, f"{variant.default}, as the solver has no theory for it")
    return {name: value for name, value in variants.items() if name in solver_fields}


@with_variant_arguments(SolverParameters)
def dmft(
    *,
    alpha: float,
    q0: float = 0.0,
    steps: int = 100,
    samples: int = 400_000,
    seed: Any = 1,
    burn_in: int | None = None,
    replicas: int = 8,
    **variants: Any,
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
        {variants}

    Raises:
        InputError: a setting is out of range, or the solver does not cover that game.
        TooLargeError: the samples' histories would not fit in memory.

    Warns:
        AccuracyWarning: part of the result cannot be trusted.

    Example:
        >>> round(mg.dmft(alpha=2, steps=40, samples=40_000).sigma, 1)
        0.8
    """
    warn_if_seed_is_none(seed)
    settings = without_none(q0=q0, seed=seed)
    settings |= without_none(steps=steps, samples=samples, burn_in=burn_in, replicas=replicas)
    settings |= _select_solvable_variants(without_none(**variants))
    solution = solve(SolverParameters(alpha=alpha, **settings))
    for message in solution.warnings:
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return solution
