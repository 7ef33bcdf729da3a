"""This module measures a game's correlations in time, and the moments of its total bid.

`run` holds the settings of one game, which has N agents and p values of the information. The
`run.window` steps after the burn-in are measured. A spin s_i = +1 or -1 says which of its two
strategies agent i plays. A is the sum of all agents' bids over sqrt(N), and has one value for each
value of the information. `threads` is the number that the game may use.
"""

import math
from typing import Any

import attrs
import numpy as np

from minority_game.engines.building import market_of
from minority_game.parameters import Parameters
from minority_game.simulation import play, simulate

LARGEST_LAG = 20


def measure_time_correlations(run: Parameters, threads: int) -> dict[str, Any]:
    """Plays one game, and returns its settings, its observables and two correlations in time.

    `by_lag` lists C(tau), the mean of s_i(t) s_i(t + tau) in the measured window, from tau = 0 on.
    `xi_infinity` estimates the covariance of A at very distant times. It is the mean of the
    volatility matrix, which is that covariance for each pair of times, between the first and the
    last third of the window.
    """
    matrix_names = ("correlation", "volatility_matrix")
    result = simulate(**attrs.asdict(run), record=matrix_names, threads=threads)
    window = slice(run.burn_in, run.burn_in + run.window)
    correlation, volatility = (getattr(result, name)[window, window] for name in matrix_names)
    lags = range(min(LARGEST_LAG + 1, run.window))
    # In an even number of steps, an oscillation of period 2 cancels.
    third = max(2, run.window // 6 * 2)
    return {
        **attrs.evolve(result, correlation=None, volatility_matrix=None).as_dict(),
        "by_lag": [correlation.diagonal(lag).mean() for lag in lags],
        "xi_infinity": volatility[:third, -third:].mean(),
    }


def measure_bid_moments(run: Parameters, threads: int) -> dict[str, Any]:
    """Plays one game, and returns the means of A and A^2 in its last step, each in two ways.

    `mean` and `square` come from the bids. `mean_formula` and `square_formula` come from the spins,
    by the paper's eq:average and eq:volatility. These write a bid as omega_i + s_i xi_i, where
    omega_i is half the sum of the agent's two strategies and xi_i is half their difference. With
    Omega = sum_i omega_i / sqrt(N), the fields are h_i = 2 xi_i . Omega / sqrt(N) and the couplings
    are J_ij = 2 xi_i . xi_j / N. The formulas take Omega's mean as 0, and its mean square as 1/2.
    """
    tables = market_of(run).signs()  # Its axes are the strategy, the agent and the information.
    first_strategy, second_strategy = tables[0], tables[1]
    spins = play(tables.swapaxes(0, 1), run.q0, run.steps, threads=threads).spins[-1]
    sqrt_agents = math.sqrt(run.agents)
    bids = np.where(spins[:, None] > 0, first_strategy, second_strategy)
    total_bids = bids.sum(axis=0) / sqrt_agents

    total_omega = ((first_strategy + second_strategy) // 2).sum(axis=0) / sqrt_agents
    xi = (first_strategy - second_strategy) // 2
    sum_s_xi = (xi * spins[:, None].astype(np.int8)).sum(axis=0)
    field_term = 2 * math.fsum(sum_s_xi * total_omega) / sqrt_agents  # This is sum h_i s_i.
    coupling_term = 2 * int(sum_s_xi @ sum_s_xi) / run.agents  # This is sum s_i J_ij s_j.
    return {
        "p": run.p,
        "mean": total_bids.mean(),
        "mean_formula": sum_s_xi.sum() / (run.p * sqrt_agents),
        "square": np.mean(total_bids**2),
        "square_formula": 0.5 + (field_term + coupling_term / 2) / run.p,
    }
