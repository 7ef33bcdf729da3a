"""Compares the paper's game with the NumPy baseline, and with the machine's memory bandwidth.

The paper's game is the standard batch minority game: N agents, p = alpha N values of the
information, and the initial valuation q0. Two compiled engines play it. The "bids" engine reads
rows of the N x p strategy matrix xi, and the "overlaps" engine rows of the N x N matrix xi xi^T.

The baseline plays the same game in plain NumPy, with that N x N matrix if it is `dense`. `seconds`
times one call, and `interleaved` returns each function's best time out of `rounds` calls. `python`
and `command_line` time a new process, and `report` prints a table.
"""

import statistics
from collections.abc import Iterator
from functools import partial

import baseline
import numpy as np
from harness import command_line, interleaved, python, report, seconds

import minority_game as mg
from minority_game.engines.building import set_up
from minority_game.engines.compiled.bids import BidsEngine
from minority_game.parameters import Parameters

ALPHAS = (0.0125, 0.1, 0.34, 1, 4)
RUN = {"agents": 4000, "seed": 1, "steps": 1000, "burn_in": 500}


def _is_dense_faster(alpha: float) -> bool:
    """Returns whether the baseline is faster when it is `dense`, from one run of each form."""
    forms = (
        partial(baseline.simulate, alpha=alpha, q0=0, dense=dense, **RUN) for dense in (False, True)
    )
    plain_seconds, dense_seconds = map(seconds, forms)
    return dense_seconds < plain_seconds


def _speed_rows() -> Iterator[list[object]]:
    """Yields the times of the baseline and of `simulate` for each alpha and q0, then the means.

    A row has alpha, q0, the two best times in this process, their ratio, and the two times as whole
    processes. The last rows have the geometric mean of the ratios for each q0.
    """
    ratios_by_q0: dict[int, list[float]] = {0: [], 1: []}
    mg.simulate(agents=50_000, alpha=0.001), mg.simulate(alpha=1)  # Each loads one engine.
    for alpha in ALPHAS:
        dense = _is_dense_faster(alpha)
        for q0, ratios in ratios_by_q0.items():
            run = {"alpha": alpha, "q0": q0, **RUN}
            mg.simulate(**run)
            pair = partial(baseline.simulate, dense=dense, **run), partial(mg.simulate, **run)
            slow, fast = interleaved(pair, rounds=3 if alpha >= 1 else 7)
            ratios.append(slow / fast)
            program = f"import baseline; baseline.simulate(dense={dense}, **{run})"
            flags = {name.replace("_", "-"): value for name, value in run.items()}
            processes = python("-c", program).seconds, command_line("simulate", **flags).seconds
            yield [alpha, q0, slow, fast, slow / fast, *processes]
    for q0, ratios in ratios_by_q0.items():
        yield ["geometric mean", q0, "", "", statistics.geometric_mean(ratios), "", ""]


def _bandwidth(size: int) -> float:
    """Returns the bytes per second at which one thread repeatedly reads `size` bytes."""
    array = np.ones(size // 4, np.float32)
    repeats = max(1, 2**27 // size)
    (best_seconds,) = interleaved([lambda: [array.max() for _ in range(repeats)]], rounds=7)
    return size * repeats / best_seconds


def _profile_row(
    alpha: float, q0: float, agents: int = RUN["agents"], steps: int = 1000
) -> list[object]:
    """Times one game, and returns its row of the report.

    It holds N, alpha, q0, the engine, the set-up seconds, the milliseconds of a step, the share of
    the matrix's rows that a step reads, the GB/s of that reading, and the machine's GB/s.
    """
    # The engine is the one chosen for a run of 1000 steps, however many `steps` are timed.
    run = Parameters(agents=agents, alpha=alpha, q0=q0, steps=1000)
    # `set_up` returns the strategies, and an engine at t = 0.
    (set_up_seconds,) = interleaved([partial(set_up, run)])
    play_seconds = min(seconds(partial(set_up(run)[1].advance, steps)) for _ in range(3))
    _, engine = set_up(run)
    by_bids, rows = isinstance(engine, BidsEngine), 0
    for _ in range(steps):
        engine.advance(1)
        # This counts the agents whom the step visited (bids), or who switched (overlaps).
        count = engine.state.step_plan[0]["visits"] if by_bids else engine.state.flipped[-1]
        rows += agents if count < 0 else int(count)  # A negative count stands for all rows.
    matrix = engine.state.xi if by_bids else engine.state.couplings.overlaps.matrix
    bytes_per_second = rows * matrix[0].nbytes / play_seconds
    return [
        agents,
        alpha,
        q0,
        "bids" if by_bids else "overlaps",
        set_up_seconds,
        play_seconds / steps * 1e3,
        f"{rows / steps / agents:.0%}",
        bytes_per_second / 1e9,
        _bandwidth(matrix.nbytes) / 1e9,
    ]


def speed() -> None:
    """Prints the time of the paper's game beside that of the NumPy baseline."""
    header = ["alpha", "q0", "baseline (s)", "engine (s)", "ratio"]
    report("Speed", [*header, "baseline process (s)", "engine process (s)"], _speed_rows())


def profile() -> None:
    """Prints where the time of the paper's game goes, and how near it comes to the bandwidth."""
    cases = [(alpha, q0) for alpha in ALPHAS for q0 in (0, 1)]
    # Two large games follow, with fewer steps, as (alpha, q0, agents, steps).
    cases += [(1e-4, 0, 10**6, 100), (1, 0, 40_000, 50)]
    header = ["N", "alpha", "q0", "method", "set-up (s)", "step (ms)", "rows read"]
    report("Profile", [*header, "GB/s", "machine GB/s"], (_profile_row(*case) for case in cases))
