"""Defines the results that a game returns.

The observables are the numbers that every run measures. `OBSERVABLE_FIELDS` maps their names to
their attrs fields, and the window is the steps over which they are measured.
"""

import math
from typing import Any, ClassVar

import attrs
import numpy as np

from minority_game import storing
from minority_game.measure.observables import OBSERVABLE_FIELDS, Observables, is_stationary
from minority_game.measure.recording import RECORDABLE
from minority_game.parameters import (
    Parameters,
    nan_to_none,
    parse_settings,
    settings_to_store,
    with_run_length,
)
from minority_game.pickling import pickled_by_field
from minority_game.showing import PrintsAsTable, settings_line


def _without_nan(values: dict[str, Any]) -> dict[str, Any]:
    """Returns the values with None in place of NaN, which JSON lacks."""
    return {name: nan_to_none(value) for name, value in values.items()}


def _parameters_first(_: type, fields: list[Any]) -> list[Any]:
    """Orders the attrs fields of `Result`, in which the inherited observables would come first."""
    return sorted(fields, key=lambda field: field.name != "parameters")


@pickled_by_field
@attrs.frozen(kw_only=True, repr=False, field_transformer=_parameters_first)
class Result(Observables, PrintsAsTable):
    """Holds the observables of one run, measured over its steps from `burn_in` on.

    An agent's spin s is +1 while it plays its first strategy and -1 for its second, and m is
    its time mean. A is the sum of the N agents' bids over sqrt(N), and the information takes p
    values. An observable that the model lacks is NaN, as all are after a single step.

    Attributes:
        parameters: the settings, with `p`.
        c: the persistent correlation, the mean of m^2 over the agents. It is 1 if nobody ever
            switches, and 0 if everybody plays both strategies equally often.
        d: the oscillating correlation, which is c for (-1)^t s.
        phi: the share of agents who never switch. With `noise`, it counts those whose valuation
            keeps its sign. It is NaN in the spherical game, whose spins are continuous.
        sigma: the volatility, the spread of A. It is 1 for agents who toss coins.
        predictability: H, the mean square of the part of A that the information predicts.
        mean_bid: the mean of A.
        active: the share of agents who trade, in the grand canonical game, where they may stay
            out. Otherwise NaN.
        drift: the largest change between the two halves of the window: of c, d or phi, or the
            relative one of sigma. It is None if the window is too short to halve.
        stationary: whether the drift is 0.03 at most. It is False if the drift is None.
        start: the steps that the game had played before this run.

    These arrays are None unless `record` named them. They have one row for each step.

        sigma_t: the volatility within each step.
        attendance: the sum of the bids in each of the step's p rounds.
        price: the log price after each round, which is the running sum of A.
        spins: what each agent played. On-line, it is the step's first round. With more than
            two strategies, it is the number of the strategy, counted from 0.
        valuations: the q that chose them: half the first strategy's lead over its best rival.
        wealth: each agent's wealth after the step. In every round, an agent gains minus its
            bid times the attendance.
        correlation, volatility_matrix, response: the spins' correlation C, the covariance Xi of A,
            and the spins' response G to a small field on q. They are indexed [t, t'].

    Example:
        >>> run = mg.simulate(agents=200, alpha=1, steps=200, record="spins")
        >>> run.spins.shape, run.phi == (run.spins[100:] == run.spins[100]).all(axis=0).mean()
        ((200, 200), np.True_)
    """

    _meanings: ClassVar[dict[str, str]] = {
        name: field.metadata["meaning"] for name, field in OBSERVABLE_FIELDS.items()
    }

    parameters: Parameters
    attendance: np.ndarray | None = attrs.field(default=None, eq=False)
    sigma_t: np.ndarray | None = attrs.field(default=None, eq=False)
    correlation: np.ndarray | None = attrs.field(default=None, eq=False)
    volatility_matrix: np.ndarray | None = attrs.field(default=None, eq=False)
    response: np.ndarray | None = attrs.field(default=None, eq=False)
    price: np.ndarray | None = attrs.field(default=None, eq=False)
    spins: np.ndarray | None = attrs.field(default=None, eq=False)
    valuations: np.ndarray | None = attrs.field(default=None, eq=False)
    wealth: np.ndarray | None = attrs.field(default=None, eq=False)
    start: int = attrs.field(default=0, eq=False)

    @property
    def stationary(self) -> bool:
        """Returns whether the observables agree between the two halves of the measured steps."""
        return is_stationary(self.drift)

    def _numbers(self) -> dict[str, Any]:
        """Returns the observables by name, with `stationary` after `drift`.

        One that is marked "hides_nan", as `active` is, is left out where it is NaN.
        """
        numbers = {}
        for name, field in OBSERVABLE_FIELDS.items():
            value = getattr(self, name)
            if not (field.metadata["hides_nan"] and math.isnan(value)):
                numbers[name] = value
            if name == "drift":
                numbers["stationary"] = self.stationary
        return numbers

    def _scalars(self) -> dict[str, Any]:
        """Returns the settings, p and the observables in one dictionary, with None for NaN."""
        flat = {**attrs.asdict(self.parameters), "p": self.parameters.p, **self._numbers()}
        return _without_nan(flat)

    def _arrays(self) -> dict[str, np.ndarray]:
        """Returns the arrays that were recorded, by name."""
        return {name: array for name in RECORDABLE if (array := getattr(self, name)) is not None}

    def as_dict(self) -> dict[str, Any]:
        """Returns the parameters and the results in one flat dictionary, for JSON or pandas."""
        return self._scalars() | {name: array.tolist() for name, array in self._arrays().items()}

    def _caption_and_values(self) -> tuple[str, dict[str, Any]]:
        """Returns the settings as a caption, and the results as rows, for printing."""
        return settings_line(self.parameters), self._numbers() | self._arrays()

    def save(self, path: storing.File) -> None:
        """Writes an .npz file, which `minority_game.load` reads back."""
        numbers = {name: getattr(self, name) for name in OBSERVABLE_FIELDS}
        settings = _without_nan(settings_to_store(self.parameters))
        metadata = {"parameters": settings, **_without_nan(numbers)}
        metadata |= {"start": self.start} if self.start else {}
        storing.write(path, "Result", metadata, self._arrays(), self.parameters.format_version)

    @classmethod
    def _restored(cls, metadata: dict[str, Any], arrays: dict[str, Any]) -> "Result":
        """Rebuilds a result from what `save` wrote.

        `metadata` holds the settings under "parameters", the observables with None for NaN, and
        `start` unless it is 0. `arrays` holds the recorded arrays by name.
        """
        settings, drift = metadata.pop("parameters"), metadata.pop("drift")
        steps, burn_in, q0 = (settings.pop(name) for name in ("steps", "burn_in", "q0"))
        # The length and q0 are set afterwards, as `parse_settings` refuses a single step, and the
        # q0 of None that stands for agents who started from different valuations.
        parameters = with_run_length(parse_settings({**settings, "steps": 2}), steps, burn_in, q0)
        numbers: Any = {
            name: math.nan if value is None else value for name, value in metadata.items()
        }
        return cls(parameters=parameters, drift=drift, **numbers, **arrays)


@pickled_by_field
@attrs.frozen(eq=False)
class Trajectory:
    """Holds the spins that `play` returns.

    Attributes:
        spins: `spins[t, i]` is +1 if agent i plays its first strategy in step t, and else -1.

    Example:
        >>> mg.play([[[1, 1], [-1, 1]]], q0=0, steps=3).spins.tolist()
        [[1], [-1], [1]]
    """

    spins: np.ndarray
