"""Time-resolved observables. They replay the game, so a run that asks for none pays nothing."""

import numpy as np

from minority_game.games.engine import BatchEngine, Engine
from minority_game.games.market import Market
from minority_game.observables import chunks, step_volatility
from minority_game.progress import Tick, progress_bar, silent

# Products are taken in float64, where they are exact, on about this many entries at a time.
_ENTRIES_AT_ONCE = 2**22


def bytes_needed(names: tuple[str, ...], agents: int, p: int, steps: int) -> int:
    matrices = len(set(names) - {"sigma_t"})
    size = 100 * steps if names else 0
    if matrices:
        size += steps * agents + 8 * (matrices + 2) * steps**2 + 24 * _ENTRIES_AT_ONCE
    return size + (24 * steps * p if "volatility_matrix" in names else 0)


def sigma_history(engine: Engine, steps: int, tick: Tick = silent) -> np.ndarray:
    pieces = [step_volatility(sums, *engine.market_size) for sums in chunks(engine, steps, tick)]
    return np.concatenate(pieces)


def spin_history(engine: BatchEngine, steps: int, tick: Tick = silent) -> np.ndarray:
    """The spins of the coming steps, as (steps, N)."""
    spins = np.empty((steps, engine.market_size[0]), np.int8)
    for row in spins:
        engine.advance(1)
        row[:] = engine.spins()
        tick(1)
    return spins


def _agent_blocks(agents: int, entries_each: int) -> list[slice]:
    size = max(1, _ENTRIES_AT_ONCE // entries_each)
    return [slice(first, first + size) for first in range(0, agents, size)]


def correlation(spins: np.ndarray) -> np.ndarray:
    """C(t, t'), eq:meaningof_C."""
    steps, agents = spins.shape
    total = np.zeros((steps, steps))
    for block in _agent_blocks(agents, steps):
        part = spins[:, block].astype(float)
        total += part @ part.T
    return total / agents


def volatility_matrix(market: Market, spins: np.ndarray) -> np.ndarray:
    """Xi(t, t'), eq:volatility_matrix: the covariance over mu of A(t) and A(t')."""
    bids = np.zeros((len(spins), market.p))
    for block in _agent_blocks(market.agents, max(market.p, len(spins))):
        first, second = market.signs(block)
        bids += (first + second).sum(axis=0) / 2 + spins[:, block] @ ((first - second) / 2)
    mean = bids.mean(axis=1)
    return (bids @ bids.T / market.p - np.outer(mean, mean)) / market.agents


def response(
    engine: BatchEngine, start: np.ndarray, steps: int, theta: float, source: np.random.Generator
) -> np.ndarray:
    """G(t, t'), eq:meaningof_K, by a central difference: two replays for each t'.

    Agent i gets the field +theta or -theta at random. Its effect on other agents then averages
    out, and what is left is each agent's response to its own field.
    """
    agents = len(start)
    kick = max(1, round(theta * agents))  # N q moves in whole numbers
    matrix = np.zeros((steps, steps))
    with progress_bar(steps * (steps - 1), "response") as tick:
        for moment in range(steps - 1):
            engine.restart(start)
            engine.advance(1)
            start = engine.valuations()
            signs = np.where(source.random(agents) < 0.5, 1, -1)
            for direction in (1, -1):
                engine.restart(start + direction * kick * signs)
                for t in range(moment + 1, steps):
                    engine.advance(1)
                    matrix[t, moment] += direction * int(engine.spins() @ signs)
                    tick(1)
    return matrix / (2 * kick)
