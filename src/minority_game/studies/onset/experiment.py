"""Watches who switches first."""

from typing import Any

import numpy as np

from minority_game.engines.methods import set_up_batch
from minority_game.parameters import Parameters


def thaw(run: Parameters, threads: int) -> dict[str, Any]:
    """C_20, C_21, the share of agents who ever switch, and when half of those have."""
    _, engine = set_up_batch(run, threads)
    first: list[np.ndarray] = []
    ever, shares = np.zeros(run.agents, bool), []
    for t in range(run.steps):
        engine.advance(1)
        spins = engine.spins()
        if t < 3:
            first.append(spins)
        ever |= spins != first[0]
        shares.append(np.count_nonzero(ever) / run.agents)
    half = int(np.searchsorted(shares, shares[-1] / 2))
    between = slice(max(0, half - 1), half + 1)
    return {
        "p": run.p,
        "c20": float(np.mean(first[2] * first[0])),
        "c21": float(np.mean(first[2] * first[1])),
        "share": shares[-1],
        "half_time": float(np.interp(shares[-1] / 2, shares[between], range(run.steps)[between])),
    }
