"""Compares the on-line game with a NumPy loop that is vectorised over agents.

Each round draws one of p = alpha N values mu of the information, and a step is p rounds. Each of N
agents plays the spin sgn(q) of its valuation q, and the total bid is omega[mu] + xi[mu] . spins.
c is the mean square of the spins' time means, and sigma is the volatility.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from harness import command_line, interleaved, report

import minority_game as mg


def numpy_loop(agents: int, alpha: float, steps: int) -> tuple[float, float]:
    """Plays the on-line game, and returns c and sigma over the second half of the rounds."""
    p, rng = round(alpha * agents), np.random.default_rng(1)
    first, second = rng.integers(0, 2, (2, p, agents), dtype=np.int8)
    xi, omega = (first - second).astype(np.float32), (first + second - 1).sum(axis=1).tolist()
    q, summed_spins = np.zeros(agents, np.float32), np.zeros(agents, np.float32)
    spins, unit = np.empty_like(q), np.float32(1)
    rounds, bids = steps * p, []
    for t, mu in enumerate(rng.integers(p, size=rounds).tolist()):
        row = xi[mu]
        np.copysign(unit, q, out=spins)
        bid = omega[mu] + float(row @ spins)
        q -= bid * row
        if 2 * t >= rounds:
            summed_spins += spins
            bids.append(bid)
    return float(np.mean((summed_spins / len(bids)) ** 2)), float(np.std(bids) / agents**0.5)


def _rows() -> Iterator[list[object]]:
    """Yields a row for each alpha: both times, their ratio, and a short and a long run's memory.

    `interleaved` calls the functions in turn, `rounds` times, and gives each one's shortest time in
    seconds. `command_line` runs `minority-game simulate` in a new process, and measures it.
    """
    for alpha in (0.1, 1):
        run = {"agents": 1000, "alpha": alpha, "steps": 200}
        compiled = partial(mg.simulate, game="online", **run)
        mg.simulate(game="online", **run | {"steps": 2000})  # This loads the engine.
        slow, fast = interleaved([partial(numpy_loop, **run), compiled], rounds=5)
        flags = {"agents": 1000, "alpha": alpha, "game": "online"}
        peaks = (round(command_line("simulate", **flags, steps=n).peak_mib) for n in (200, 20_000))
        yield [alpha, slow, fast, slow / fast, *peaks]


def online() -> None:
    """Prints the on-line game's time beside NumPy's, and shows that its memory does not grow."""
    header = [
        "alpha",
        "NumPy (s)",
        "engine (s)",
        "ratio",
        "peak (MiB)",
        "with 100 times the rounds",
    ]
    report("On-line game, N = 1000, 200 steps", header, _rows())
