"""Compares the cost model, which chooses engines and sizes cluster jobs, with this machine.

An engine is one implementation of the game. `engine_candidates` lists those that can play a game,
quickest first, with their estimated seconds. `dmft` is the solver of the theory at N = infinity.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

from harness import interleaved, report

import minority_game as mg
from minority_game.engines.catalogue import engine_candidates
from minority_game.engines.choice import forcing
from minority_game.parameters import Parameters, SolverParameters
from minority_game.pipeline.jobs.costs import solver_cost

_GAMES = [
    *({"agents": 4000, "alpha": alpha, "steps": 1000} for alpha in (0.0125, 0.1, 1, 16)),
    {"agents": 16_000, "alpha": 0.5, "steps": 1000},
    {"agents": 40_000, "alpha": 1, "steps": 40},
    *({"agents": 10**6, "alpha": 1e-4, "steps": 300, "q0": q0} for q0 in (0, 1)),
    {"agents": 1000, "alpha": 1, "steps": 1000, "game": "online"},
    {"agents": 400, "alpha": 1, "steps": 400, "game": "online", "temperature": 5},
    {"agents": 400, "alpha": 1, "steps": 400, "strategies": 3},
    {"agents": 2000, "alpha": 1, "steps": 400, "strategies": 3},
    {"agents": 1001, "alpha": 1, "steps": 400, "strategies": 8, "game": "online"},
]
_IN_NUMPY = [
    {"agents": agents, "alpha": alpha, "steps": 1000}
    for agents, alpha in ((100, 1), (4000, 0.05), (4000, 0.4))
]
_SOLVER = [{"alpha": 1, "steps": steps, "samples": 400_000} for steps in (30, 100, 300)]


def _row(
    function: Callable[..., object],
    settings: dict,
    engine: str,
    integer_width: int,
    estimate: float,
) -> list[object]:
    """Times `function(**settings)` on the named engine, and returns a row of the report.

    `estimate` is the cost model's time in seconds. `integer_width` is 1 or 2, for the narrow or the
    wide integers of an engine that has both. The measured time is the shorter of two calls. The
    solver has no engines, so for it the name only labels the row.
    """
    with forcing(engine, width=integer_width):
        (measured,) = interleaved([partial(function, **settings)], rounds=2)
    label = ", ".join(f"{name} {value}" for name, value in settings.items())
    return [label, engine, estimate, measured, measured / estimate]


def _rows() -> Iterator[list[object]]:
    """Yields a row for each game on its quickest engine, each game in NumPy, and each solution."""
    for settings in _GAMES:
        quickest = engine_candidates(Parameters(**settings))[0]
        yield _row(mg.simulate, settings, quickest.name, quickest.width, quickest.seconds)
    for settings in _IN_NUMPY:
        candidates = engine_candidates(Parameters(**settings))
        (in_numpy,) = (engine for engine in candidates if not engine.is_compiled)
        yield _row(mg.simulate, settings, in_numpy.name, integer_width=1, estimate=in_numpy.seconds)
    for settings in _SOLVER:
        estimate = solver_cost(SolverParameters(**settings)).seconds
        yield _row(mg.dmft, settings, engine="dmft", integer_width=1, estimate=estimate)


def costs() -> None:
    """Prints the estimated and the measured time of runs on each engine, and of the solver."""
    warnings.simplefilter("ignore", mg.AccuracyWarning)
    report("Costs", ["run", "method", "estimate (s)", "measured (s)", "ratio"], _rows())
