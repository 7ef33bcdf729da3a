"""Compares the other batch games with their NumPy forms, and their memory with the paper's.

The paper's game is the standard batch game, the first of `GAMES`. Each of N agents plays the spin
s = sgn(q) of its valuation q, and c is the mean square of the time mean of s. For each of the
p = alpha N values of the information, the total bid is omega + s . xi. xi is half the difference of
an agent's two strategies, and omega is the part of the total bid that no choice changes.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from harness import command_line, interleaved, report

import minority_game as mg

RUN = {"agents": 4000, "alpha": 1, "steps": 1000}
# `impact` is the share of its own bid that an agent discounts. `temperature` and `noise` blur q by
# adding and by multiplying. `similarity` is the chance that two strategies agree on a bid,
# `majority` the share of agents who join the majority, `forgetting` the share of q that is lost in
# a step, and `threshold` a fee on q for each round.
GAMES = [
    {},
    *({"impact": 0.2}, {"temperature": 1}, {"noise": 1}, {"similarity": 0.25}),
    *({"majority": 0.25}, {"forgetting": 0.01}),
    {"model": "grand_canonical", "threshold": 0.1},
]


def numpy_form(agents: int, alpha: float, steps: int, dense: bool, **game: float) -> float:
    """Plays a variant of the batch game in float32, and returns c over the run's second half.

    `game` is an item of `GAMES`. With a "model", an agent has one strategy and may stay out, with
    s = 0. `dense` builds the N x N overlaps xi xi^T first.
    """
    p, rng, f32 = round(alpha * agents), np.random.default_rng(1), np.float32
    may_stay_out = "model" in game
    signs = 2 * rng.integers(0, 2, (agents, p), dtype=np.int8) - 1
    if may_stay_out:
        xi, omega = signs.astype(f32), (2 * rng.binomial(p, 0.5, p) - p).astype(f32)
    else:
        differ = rng.random((agents, p), dtype=f32) >= game.get("similarity", 0.5)
        xi, omega = (signs * differ).astype(f32), (signs * ~differ).sum(axis=0).astype(f32)
    if dense:
        overlaps, bias = xi @ xi.T, xi @ omega
    rate = np.where(np.arange(agents) < game.get("majority", 0) * agents, -2, 2) / (
        1 + may_stay_out
    )
    self_coupling = game.get("impact", 0) * np.einsum("ij,ij->i", xi, xi)
    q, summed_spins = np.zeros(agents), np.zeros(agents)
    for t in range(steps):
        perceived_q = q
        if "temperature" in game:
            perceived_q = q + agents * game["temperature"] * rng.logistic(0, 0.5, agents)
        if "noise" in game:
            perceived_q = (q + 0.5) * (1 + game["noise"] * rng.standard_normal(agents))
        s = np.where(perceived_q >= 0, f32(1), f32(may_stay_out - 1))
        field = bias + overlaps @ s if dense else xi @ (omega + s @ xi)
        q *= 1 - game.get("forgetting", 0)
        q -= rate * (field - self_coupling * s) + p * game.get("threshold", 0)
        if 2 * t >= steps:
            summed_spins += s
    return float(np.mean((summed_spins / (steps // 2)) ** 2))


def _rows() -> Iterator[list[object]]:
    """Yields each game's times and peak memory, after checking that both forms give the same c.

    The two draw different strategies, so c agrees only roughly. `interleaved` gives each function's
    best time in seconds out of `rounds` calls. The memory is that of a new process for the game.
    """
    paper_game_peak = 0.0
    for game in GAMES:
        engine = partial(mg.simulate, **RUN, **game)
        c = engine().c
        if abs(numpy_form(**RUN, dense=True, **game) - c) > 0.04:
            raise RuntimeError(f"the NumPy form of {game} is another game")
        forms = [partial(numpy_form, **RUN, dense=dense, **game) for dense in (False, True)]
        *slow, fast = interleaved([*forms, engine], rounds=2 if not game else 1)
        peak = command_line("simulate", **RUN, **game).peak_mib
        paper_game_peak = paper_game_peak or peak
        name = ", ".join(f"{key} {value}" for key, value in game.items()) or "the paper's"
        yield [name, min(slow), fast, min(slow) / fast, peak / paper_game_peak]


def family() -> None:
    """Prints the time of each batch variant beside NumPy's, and its memory."""
    header = ["game", "NumPy (s)", "engine (s)", "ratio", "memory over the paper's game's"]
    report("The family, N = 4000, alpha = 1, 1000 steps", header, _rows())
