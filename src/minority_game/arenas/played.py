"""What an arena returns."""

import functools
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

if TYPE_CHECKING:
    import pandas as pd


def table_of(columns: dict[str, dict[str, Any]]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(columns).rename_axis("group")


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Played:
    """The rounds of one `Arena.play`.

    Attributes:
        attendance: the sum of the bids in each round, with what came from outside.
        information: mu in each round.
        sigma: the spread of the attendance over sqrt(N), where N counts all agents.
        bids: by group, an array of shape (rounds, agents) if it was recorded. Otherwise None.
        start: the rounds that the arena had played before.
        groups: a pandas table with each group's `agents`, the share of rounds that an agent
            won (`success`), and its mean `gain` in a round.
    """

    attendance: np.ndarray
    information: np.ndarray
    sigma: float
    bids: dict[str, np.ndarray] | None
    start: int
    _columns: dict[str, dict[str, Any]]

    @functools.cached_property
    def groups(self) -> "pd.DataFrame":
        """Made on first use, as a loop of short plays would spend its time on it."""
        return table_of(self._columns)

    def _caption(self) -> str:
        end = self.start + len(self.attendance)
        return f"Rounds {self.start} to {end - 1}: sigma = {self.sigma:.4g}"

    def __repr__(self) -> str:
        return f"{self._caption()}\n{self.groups.to_string(float_format='{:.4g}'.format)}"

    def _repr_html_(self) -> str:
        return f"<p>{self._caption()}</p>{self.groups.to_html(float_format='{:.4g}'.format)}"
