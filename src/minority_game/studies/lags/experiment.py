"""What is measured from a run's spins and bids."""

import math
from typing import Any

import attrs
import numpy as np

from minority_game.engines.methods import market_of
from minority_game.parameters import Parameters
from minority_game.simulation import play, simulate

LAGS = 20


def lags(run: Parameters, threads: int) -> dict[str, Any]:
    """C(tau) in the window, and the volatility matrix between its first and last thirds."""
    matrices = ("correlation", "volatility_matrix")
    result = simulate(**attrs.asdict(run), record=matrices, threads=threads)
    window = slice(run.burn_in, run.burn_in + run.window)
    correlation, volatility = (getattr(result, name)[window, window] for name in matrices)
    third = max(2, run.window // 6 * 2)
    return {
        **attrs.evolve(result, correlation=None, volatility_matrix=None).as_dict(),
        "by_lag": [correlation.diagonal(lag).mean() for lag in range(min(LAGS + 1, run.window))],
        "xi_infinity": volatility[:third, -third:].mean(),
    }


def bids(run: Parameters, threads: int) -> dict[str, Any]:
    """<A> and <A^2> at the last step: from the bids, and by eq:average and eq:volatility."""
    signs = market_of(run).signs()
    first, second = signs[0], signs[1]
    spins = play(signs.swapaxes(0, 1), run.q0, run.steps, threads=threads).spins[-1]
    root_n = math.sqrt(run.agents)
    played = np.where(spins[:, None] > 0, first, second).sum(axis=0) / root_n
    omega = ((first + second) // 2).sum(axis=0) / root_n
    chosen = ((first - second) // 2 * spins[:, None].astype(np.int8)).sum(axis=0)  # sum_i s_i xi_i
    h_s, s_j_s = 2 * math.fsum(chosen * omega) / root_n, 2 * int(chosen @ chosen) / run.agents
    return {
        "p": run.p,
        "mean": played.mean(),
        "mean_formula": chosen.sum() / (run.p * root_n),
        "square": np.mean(played**2),
        "square_formula": 0.5 + (h_s + s_j_s / 2) / run.p,
    }
