"""The cost model, which chooses the engines and sizes the cluster jobs, beside this machine."""

import warnings
from collections.abc import Iterator
from functools import partial

from harness import interleaved, report

import minority_game as mg
from minority_game.engines.choice import forcing
from minority_game.engines.costs import methods_for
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
    {"agents": n, "alpha": a, "steps": 1000} for n, a in ((100, 1), (4000, 0.05), (4000, 0.4))
]
_SOLVER = [{"alpha": 1, "steps": steps, "samples": 400_000} for steps in (30, 100, 300)]


def _rows() -> Iterator[list[object]]:
    best = [(run, methods_for(Parameters(**run))[0]) for run in _GAMES]
    cases = [(mg.simulate, run, one.name, one.width, one.seconds) for run, one in best]
    for run in _IN_NUMPY:
        (one,) = (one for one in methods_for(Parameters(**run)) if not one.is_compiled)
        cases.append((mg.simulate, run, one.name, 1, one.seconds))
    cases += [(mg.dmft, run, "dmft", 1, solver_cost(SolverParameters(**run))[0]) for run in _SOLVER]
    for function, run, method, width, estimate in cases:
        with forcing(method, width):
            (took,) = interleaved([partial(function, **run)], 2)
        settings = ", ".join(f"{name} {value}" for name, value in run.items())
        yield [settings, method, estimate, took, took / estimate]


def costs() -> None:
    warnings.simplefilter("ignore", mg.AccuracyWarning)
    report("Costs", ["run", "method", "estimate (s)", "measured (s)", "ratio"], _rows())
