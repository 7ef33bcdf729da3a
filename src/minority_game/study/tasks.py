"""What each kind of job computes."""

import math
from typing import Any

import attrs
import numpy as np

from minority_game.games import methods
from minority_game.games.engine import BatchEngine
from minority_game.games.market import draw
from minority_game.observables import measure
from minority_game.parameters import Parameters, SolverParameters
from minority_game.simulation import RECORDABLE, Result, simulate
from minority_game.study import switch
from minority_game.study.jobs import Job

LAGS = 20


def _transient(run: Parameters, threads: int) -> dict[str, Any]:
    # q moves by about sqrt(alpha) a step. At 0.3 of that, G_10 is biased by under 1 %.
    theta = 0.3 * math.sqrt(run.alpha)
    return simulate(**attrs.asdict(run), record=RECORDABLE, theta=theta, threads=threads).as_dict()


def _lags(run: Parameters, threads: int) -> dict[str, Any]:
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


def _limit(run: Parameters, threads: int) -> dict[str, Any]:
    """A run, and Lambda at its end: the spread of the part of q that does not oscillate.

    The paper takes that part to be independent of the oscillation, so `width` leaves out
    what is proportional to it. `width_total` does not.
    """
    _, engine = methods.set_up(run, threads)
    assert isinstance(engine, BatchEngine)
    observed, drift = measure(engine, run.burn_in, run.window)
    before = engine.valuations()
    engine.advance(1)
    after = engine.valuations()
    centre, swing = ((after + sign * before.astype(float)) / (2 * run.agents) for sign in (1, -1))
    (total, shared), (_, swinging) = np.cov(centre, swing, bias=True)
    return {
        **Result(parameters=run, drift=drift, **observed._asdict()).as_dict(),
        "width": math.sqrt(max(0, total - shared**2 / swinging) if swinging else total),
        "width_total": math.sqrt(total),
    }


def perform(job: Job, threads: int = 1) -> dict[str, Any]:
    run, settings = job.parameters, job.settings
    match job.kind:
        case "simulate":
            return simulate(**settings, threads=threads).as_dict()
        case "transient":
            return _transient(run, threads)
        case "lags":
            return _lags(run, threads)
        case "limit":
            return _limit(run, threads)
        case "switch":
            search = settings["short_steps"], settings["resolution"], settings["prepared"]
            return switch.simulated_switch(run, *search, threads)
        case "dmft":
            from minority_game.theory.solver import solve

            return solve(run).as_dict(matrices=settings["matrices"])
        case "dmft_switch":
            return switch.solved_switch(run, settings["resolution"])
    raise ValueError(f"no job of kind {job.kind}")


def compile_kernels(family: str) -> None:
    """Plays a tiny case of each method, so that the jobs find its kernels in the cache."""
    if family == "solver":
        from minority_game.theory.solver import solve

        solve(SolverParameters(alpha=1, steps=2, samples=1000))
    elif family == "rounds":
        simulate(agents=8, alpha=1, steps=2, game="online")
        simulate(agents=8, alpha=1, steps=2, strategies=3)
    else:
        for name, p in (("bids", 8), ("overlaps", 8), ("overlaps", 10_000)):
            engine = methods.batch_engine(draw(1, 8, p), [methods.Method(name, 0, 0)])
            engine.restart(np.zeros(8, np.int64))
            engine.advance(1)
            engine.valuations()
