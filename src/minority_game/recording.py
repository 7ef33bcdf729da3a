"""Time-resolved observables, taken down while the game is played once."""

import numpy as np

from minority_game.games.engine import BatchEngine, Engine
from minority_game.observables import step_volatility
from minority_game.progress import progress_bar

FOR_EVERY_GAME = ("sigma_t", "attendance")
RECORDABLE = (*FOR_EVERY_GAME, "correlation", "volatility_matrix", "response")
# Products are taken in float64, where they are exact, on about this many entries at a time.
_ENTRIES_AT_ONCE = 2**22


def needs_bids(names: tuple[str, ...]) -> bool:
    return "attendance" in names or "volatility_matrix" in names


def bytes_needed(names: tuple[str, ...], agents: int, p: int, steps: int) -> int:
    matrices = len(set(names) - set(FOR_EVERY_GAME))
    size = 200 * steps if "sigma_t" in names else 16 * steps if names else 0
    if matrices:
        size += 8 * (matrices + 2) * steps**2 + 8 * _ENTRIES_AT_ONCE + 64 * agents
    size += steps * agents * ("correlation" in names)
    return size + 8 * steps * p * (needs_bids(names) + ("volatility_matrix" in names))


def _mean_products(rows: np.ndarray) -> np.ndarray:
    """The mean over the columns of rows[t] rows[t']."""
    steps, columns = rows.shape
    total, size = np.zeros((steps, steps)), max(1, _ENTRIES_AT_ONCE // steps)
    for first in range(0, columns, size):
        part = rows[:, first : first + size].astype(float)
        total += part @ part.T
    return total / columns


class Recorder:
    """Its `advance` stands in for the engine's, and keeps what `names` need of each step."""

    def __init__(self, engine: Engine, names: tuple[str, ...], steps: int) -> None:
        agents, p = engine.market_size
        self._engine, self._names = engine, names
        self._sums = np.empty((steps, 2), np.int64)
        self._bids = np.empty((steps if needs_bids(names) else 0, p), np.int64)
        self._spins = np.empty((steps if "correlation" in names else 0, agents), np.int8)

    def advance(self, steps: int) -> np.ndarray:
        engine, first = self._engine, self._engine.time
        sums = self._sums[first : first + steps]
        if not len(self._bids) and not len(self._spins):
            sums[:] = engine.advance(steps)
            return sums
        for t in range(first, first + steps):
            self._sums[t] = engine.advance(1)[0]
            if len(self._bids):
                self._bids[t] = engine.attendance()
            if len(self._spins) and isinstance(engine, BatchEngine):
                self._spins[t] = engine.spins()
        return sums

    def arrays(self) -> dict[str, np.ndarray]:
        """Plays the step that an even window may have left, and returns the records."""
        self.advance(len(self._sums) - self._engine.time)
        agents, p = self._engine.market_size
        arrays = {}
        if "sigma_t" in self._names:
            arrays["sigma_t"] = step_volatility(self._sums, agents, p)
        if "attendance" in self._names:
            arrays["attendance"] = self._bids
        if "correlation" in self._names:  # eq:meaningof_C
            arrays["correlation"] = _mean_products(self._spins)
        if "volatility_matrix" in self._names:  # eq:volatility_matrix
            mean = self._bids.mean(axis=1)
            arrays["volatility_matrix"] = (
                _mean_products(self._bids) - np.outer(mean, mean)
            ) / agents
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
