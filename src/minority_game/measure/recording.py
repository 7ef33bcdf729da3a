"""Time-resolved observables, taken down while the game is played once."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from minority_game.engines.base import BatchEngine, Engine, Tape
from minority_game.engines.start import Scale
from minority_game.inputs.values import choice, refusal
from minority_game.machine.progress import progress_bar
from minority_game.market import Market
from minority_game.measure.observables import step_volatility
from minority_game.measure.wealth import ENTRIES_AT_ONCE, batch_gains
from minority_game.parameters import Parameters

_BY_AGENT = ("spins", "valuations", "wealth")
MATRICES = ("correlation", "volatility_matrix", "response")
RECORDABLE = ("sigma_t", "attendance", "price", *_BY_AGENT, *MATRICES)
_NEED_BIDS = {"attendance", "price", "wealth", "volatility_matrix"}
_TAPE_ENTRIES = 2**16


def names_in(record: Any, run: Parameters) -> tuple[str, ...]:
    """A user's `record`, checked."""
    listed = record if isinstance(record, Iterable) and not isinstance(record, str) else [record]
    names = tuple(choice("record", name, RECORDABLE) for name in listed)
    for name in names:
        if name in MATRICES and not run.is_plain:
            others = ", ".join(RECORDABLE[: -len(MATRICES)])
            raise refusal("record", name, f"one of {others}, unless this is the paper's own game")
    return names


def needs_of(names: tuple[str, ...], run: Parameters) -> frozenset[str]:
    """What an engine must offer for these records. On-line, only it sees every choice."""
    wanted = {"bids": _NEED_BIDS & {*names}, "wealth": "wealth" in names and run.game == "online"}
    return frozenset(need for need, is_wanted in wanted.items() if is_wanted)


def bytes_needed(names: tuple[str, ...], run: Parameters) -> int:
    agents, p, steps, wanted = run.agents, run.p, run.steps, set(names)
    size = 200 * steps * ("sigma_t" in names) + 32 * steps * ("price" in names)
    size += (
        80 * max(_TAPE_ENTRIES, agents * ("valuations" in names), p) * bool(wanted - {"sigma_t"})
    )
    if matrices := len(wanted & {*MATRICES}):
        size += 8 * (matrices + 2) * steps**2 + 8 * ENTRIES_AT_ONCE + 64 * agents
    is_worked_out = "wealth" in names and run.game == "batch"
    if "wealth" in names:
        size += 40 * ENTRIES_AT_ONCE * is_worked_out + 3 * run.strategies * agents * p
    by_agent = 8 * len(wanted & {*_BY_AGENT}) + ("correlation" in names) + 9 * is_worked_out
    by_round = 8 * bool(wanted & _NEED_BIDS) + 16 * bool(wanted & _NEED_BIDS - {"attendance"})
    return size + steps * (agents * by_agent + p * by_round)


def _mean_products(rows: np.ndarray) -> np.ndarray:
    """The mean over the columns of rows[t] rows[t']."""
    steps, columns = rows.shape
    total, size = np.zeros((steps, steps)), max(1, ENTRIES_AT_ONCE // steps)
    for first in range(0, columns, size):
        part = rows[:, first : first + size].astype(float)
        total += part @ part.T
    return total / columns


def _running(first: Any, values: np.ndarray) -> np.ndarray:
    """Sums from `first` on. Floats are added in one order, however the steps are cut into runs."""
    return np.cumsum(np.concatenate([[first], values]))


class Recorder:
    """Its `advance` stands in for the engine's, and keeps what `names` need of each step.

    `total` sums the bids of all earlier steps, and `wealth` is that after them.
    """

    def __init__(
        self,
        run: Parameters,
        engine: Engine,
        names: tuple[str, ...],
        q0: Any,
        total: Any,
        wealth: Any,
    ) -> None:
        self._run, self._engine, self._names, self._wealth_before = run, engine, names, wealth
        self.played, self.total, self._total_before = 0, total, total
        number = float if "real spins" in run.needs else np.int64
        if in_play := "wealth" in needs_of(names, run):
            engine.follow_wealth(wealth)
        spins = {"spins", "correlation"} & {*names} or ("wealth" in names and not in_play)
        narrow = "spins" not in names and number is not float

        def rows(is_wanted: object, columns: int, dtype: type) -> np.ndarray:
            return np.empty((run.steps if is_wanted else 0, columns), dtype)

        self._sums = rows({"sigma_t", "price"} & {*names}, 2, number)
        self._bids = rows(_NEED_BIDS & {*names} - ({"wealth"} if in_play else set()), run.p, number)
        self._spins = rows(spins, run.agents, np.int8 if narrow else number)
        self._valuations = rows("valuations" in names, run.agents, float)
        self._wealth = rows(in_play, run.agents, np.int64)
        scale = Scale(run)
        self._read = scale.reader(q0) if "valuations" in names else None
        self._lead_type = np.int64 if scale.is_whole else float

    def _taped(self, rows: slice) -> np.ndarray:
        valuations = self._valuations[rows]
        leads = np.empty(valuations.shape, self._lead_type)
        arrays = self._bids[rows], self._spins[rows], leads, self._wealth[rows]
        sums = self._engine.record(Tape(rows.stop - rows.start, *arrays))
        if self._read:
            valuations[:] = self._read(leads)
        return sums

    def advance(self, steps: int) -> np.ndarray:
        first, end = self.played, self.played + steps
        if set(self._names) <= {"sigma_t"}:
            sums = self._engine.advance(steps)
        else:
            size = max(1, _TAPE_ENTRIES // max(self._run.p, self._run.agents * bool(self._read)))
            pieces = (slice(t, min(t + size, end)) for t in range(first, end, size))
            sums = np.concatenate(list(map(self._taped, pieces)))
        if len(self._sums):
            self._sums[first:end] = sums
        self.played = end
        self.total = _running(self.total, sums[:, 0])[-1].item()
        return sums

    def arrays(self, market: Callable[[], Market]) -> dict[str, Any]:
        run, names = self._run, self._names
        kept = {"attendance": self._bids, "spins": self._spins, "valuations": self._valuations}
        arrays = {
            name: array
            for name, array in (kept | {"wealth": self._wealth}).items()
            if name in names
        }
        if "sigma_t" in names:
            arrays["sigma_t"] = step_volatility(self._sums, run.agents, run.p)
        if "price" in names:
            before = _running(self._total_before, self._sums[:, 0])[:-1, None]
            sums = before + np.cumsum(self._bids, axis=1)
            arrays["price"] = sums / math.sqrt(run.agents)
        if "wealth" in names and not len(self._wealth):
            gains = batch_gains(run, market(), self._spins, self._bids)
            gains = gains.astype(self._bids.dtype, copy=False)
            gains[0] += self._wealth_before
            arrays["wealth"] = np.cumsum(gains, axis=0, out=gains)
        if "correlation" in names:  # eq:meaningof_C
            arrays["correlation"] = _mean_products(self._spins)
        if "volatility_matrix" in names:  # eq:volatility_matrix
            mean = self._bids.mean(axis=1)
            products = _mean_products(self._bids) - np.outer(mean, mean)
            arrays["volatility_matrix"] = products / run.agents
        return arrays


def random_signs(agents: int, source: np.random.Generator) -> np.ndarray:
    """Each agent's field is +theta or -theta at random.

    Its effect on other agents then averages out, and what is left is each agent's response to
    its own field.
    """
    return np.where(source.random(agents) < 0.5, 1, -1)


def response(
    engine: BatchEngine, start: np.ndarray, steps: int, theta: float, source: np.random.Generator
) -> np.ndarray:
    """G(t, t'), eq:meaningof_K, by a central difference: two replays for each t'."""
    agents = len(start)
    kick = max(1, round(theta * agents))  # N q moves in whole numbers
    matrix = np.zeros((steps, steps))
    with progress_bar(steps * (steps - 1), "response") as tick:
        for moment in range(steps - 1):
            engine.restart(start)
            engine.advance(1)
            start, signs = engine.valuations(), random_signs(agents, source)
            for direction in (1, -1):
                engine.restart(start + direction * kick * signs)
                for t in range(moment + 1, steps):
                    engine.advance(1)
                    matrix[t, moment] += direction * int(engine.spins() @ signs)
                    tick(1)
    return matrix / (2 * kick)
