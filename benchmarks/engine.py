"""The batch engine beside the NumPy baseline, and how near it comes to the machine's limits."""

import statistics
from collections.abc import Iterator
from functools import partial

import baseline
import numpy as np
from harness import command_line, interleaved, python, report, seconds

import minority_game as mg
from minority_game.engines.compiled.bids import BidsEngine
from minority_game.engines.methods import set_up
from minority_game.parameters import Parameters

ALPHAS = (0.0125, 0.1, 0.34, 1, 4)
RUN = {"agents": 4000, "seed": 1, "steps": 1000, "burn_in": 500}


def _faster_form(alpha: float) -> bool:
    """Whether the baseline is faster with its dense couplings, from a full run of each form."""
    forms = (partial(baseline.simulate, alpha=alpha, q0=0, dense=d, **RUN) for d in (False, True))
    plain, dense = map(seconds, forms)
    return dense < plain


def _speed() -> Iterator[list[object]]:
    ratios: dict[int, list[float]] = {0: [], 1: []}
    mg.simulate(agents=50_000, alpha=0.001), mg.simulate(alpha=1)  # loads both engines
    for alpha in ALPHAS:
        dense = _faster_form(alpha)
        for q0, own in ratios.items():
            run = {"alpha": alpha, "q0": q0, **RUN}
            mg.simulate(**run)
            pair = partial(baseline.simulate, dense=dense, **run), partial(mg.simulate, **run)
            slow, fast = interleaved(pair, 3 if alpha >= 1 else 7)
            own.append(slow / fast)
            program = f"import baseline; baseline.simulate(dense={dense}, **{run})"
            flags = {name.replace("_", "-"): value for name, value in run.items()}
            whole = python("-c", program).seconds, command_line("simulate", **flags).seconds
            yield [alpha, q0, slow, fast, slow / fast, *whole]
    for q0, own in ratios.items():
        yield ["geometric mean", q0, "", "", statistics.geometric_mean(own), "", ""]


def _bandwidth(size: int) -> float:
    """The bytes per second at which one thread reads an array of this size, again and again."""
    array = np.ones(size // 4, np.float32)
    repeats = max(1, 2**27 // size)
    return (
        size
        * repeats
        / min(seconds(lambda: [array.max() for _ in range(repeats)]) for _ in range(7))
    )


def _profile(
    alpha: float, q0: float, agents: int = RUN["agents"], steps: int = 1000
) -> list[object]:
    run = Parameters(agents=agents, alpha=alpha, q0=q0, steps=1000)
    (setting_up,) = interleaved([partial(set_up, run)])
    playing = min(seconds(partial(set_up(run)[1].advance, steps)) for _ in range(3))
    _, engine = set_up(run)
    by_bids, rows = isinstance(engine, BidsEngine), 0
    for _ in range(steps):
        engine.advance(1)
        count = engine.state.task[0]["visits"] if by_bids else engine.state.flipped[-1]
        rows += agents if count < 0 else int(count)
    matrix = engine.state.xi if by_bids else engine.state.couplings.overlaps.matrix
    moved = rows * matrix[0].nbytes / playing
    return [
        *(agents, alpha, q0, "bids" if by_bids else "overlaps", setting_up, playing / steps * 1e3),
        *(f"{rows / steps / agents:.0%}", moved / 1e9, _bandwidth(matrix.nbytes) / 1e9),
    ]


def speed() -> None:
    header = ["alpha", "q0", "baseline (s)", "engine (s)", "ratio"]
    report("Speed", [*header, "baseline process (s)", "engine process (s)"], _speed())


def profile() -> None:
    cases = [(alpha, q0) for alpha in ALPHAS for q0 in (0, 1)]
    cases += [(1e-4, 0, 10**6, 100), (1, 0, 40_000, 50)]
    header = ["N", "alpha", "q0", "method", "set-up (s)", "step (ms)", "rows read"]
    report("Profile", [*header, "GB/s", "machine GB/s"], (_profile(*case) for case in cases))
