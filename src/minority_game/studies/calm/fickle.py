"""The game of the calm state's p fickle agents, whose cost does not depend on alpha.

docs/theory.md derives it. Its strategies are rounded to whole numbers, so every product is exact
and a seed gives the same run on any machine.
"""

import math
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from minority_game.market import stream
from minority_game.studies.calm.settings import SmallGame
from minority_game.theory.calm_state import calm

_GRAIN = 256
_STEPS_APART = 5


def strategies_and_means(run: SmallGame) -> tuple[np.ndarray, np.ndarray]:
    """Each agent's xi, and the mean spin that the frozen agents ask of it."""
    state, source = calm(run.alpha), stream(run.seed, run.p, run.p, 0)
    w = math.sqrt((1 + state.c) / run.alpha)
    low, high = (ndtr((edge - state.h) / w) for edge in (-1, 1))
    means = state.h + w * ndtri(low + (high - low) * source.random(run.p))
    xi = ndtri(source.random((run.p, run.p)).clip(1e-300)) / math.sqrt(2)
    xi[:, 0] = -state.h / (math.sqrt(2) * w)  # what it takes to sit at q = 0
    return xi, means


def volatility(run: SmallGame, threads: int) -> dict[str, Any]:
    """`scaled_variance` is sigma^2 / alpha, over the second half of the steps.

    `g` is 2 P(0), from the agents within half a step's move of q = 0, as in the full game.
    """
    xi, means = strategies_and_means(run)
    xi = np.rint(_GRAIN * xi)
    target = np.rint(np.rint(2**16 * means) @ xi / 2**16)
    q, squares, sizes = np.zeros(run.p), [], []
    for t in range(run.steps):
        bids = np.where(q >= 0, 1.0, -1.0) @ xi - target
        q -= xi @ bids
        squares.append(float(bids @ bids))
        if t >= run.steps // 2 and t % _STEPS_APART == (run.steps - 1) % _STEPS_APART:
            sizes.append(np.abs(q))
    late = squares[run.steps // 2 :]
    scaled = math.fsum(late) / len(late) / (_GRAIN * run.p) ** 2
    reach = run.p * math.sqrt(scaled / 2) or 1.0  # in N q, of which our q is _GRAIN^2 / 2
    near = np.count_nonzero(np.array(sizes) < reach * _GRAIN**2 / 2) / len(sizes)
    return {"scaled_variance": scaled, "g": near / reach}
