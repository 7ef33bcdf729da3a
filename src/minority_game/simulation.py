"""`simulate` and `play`: the library's two ways to run a game."""

from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from minority_game import recording
from minority_game.games import methods
from minority_game.games.engine import BatchEngine, Engine
from minority_game.games.market import FIELD_STREAM, Market, from_signs, stream
from minority_game.games.start import batch_start
from minority_game.observables import is_stationary, measure
from minority_game.parameters import MAX_STEPS, MAX_THREADS, Parameters, check_exact, given
from minority_game.progress import progress_bar
from minority_game.values import choice, integer, real, refusal

RECORDABLE = ("sigma_t", "correlation", "volatility_matrix", "response")


@attrs.frozen(kw_only=True)
class Result:
    """The observables of one run. The four arrays are None unless `record` named them."""

    parameters: Parameters
    c: float
    d: float
    phi: float
    sigma: float
    mean_bid: float
    drift: float | None  # how far the window's halves differ; None if it is too short to halve
    sigma_t: np.ndarray | None = attrs.field(default=None, eq=False, repr=False)
    correlation: np.ndarray | None = attrs.field(default=None, eq=False, repr=False)
    volatility_matrix: np.ndarray | None = attrs.field(default=None, eq=False, repr=False)
    response: np.ndarray | None = attrs.field(default=None, eq=False, repr=False)

    @property
    def stationary(self) -> bool:
        """Whether the two halves of the window agree."""
        return is_stationary(self.drift)

    def as_dict(self) -> dict[str, Any]:
        """The parameters and the results in one flat dictionary, ready for JSON."""
        numbers = ("c", "d", "phi", "sigma", "mean_bid", "drift", "stationary")
        arrays = {name: getattr(self, name) for name in RECORDABLE}
        return {
            **attrs.asdict(self.parameters),
            "p": self.parameters.p,
            **{name: getattr(self, name) for name in numbers},
            **{name: array.tolist() for name, array in arrays.items() if array is not None},
        }


@attrs.frozen(eq=False)
class Trajectory:
    """`spins[t, i]` is s_i(t), +1 or -1. Row 0 is the start."""

    spins: np.ndarray


def _recorded_names(record: Any, parameters: Parameters) -> tuple[str, ...]:
    listed = record if isinstance(record, Iterable) and not isinstance(record, str) else [record]
    names = tuple(choice("record", name, RECORDABLE) for name in listed)
    for name in names:
        if name != "sigma_t" and not parameters.is_plain:
            allowed = "sigma_t, unless this is the batch game with 2 strategies and no temperature"
            raise refusal("record", name, allowed)
    return names


def _record(
    names: tuple[str, ...], parameters: Parameters, market: Market, engine: Engine, theta: float
) -> dict[str, np.ndarray]:
    steps, arrays = parameters.steps, {}
    start = batch_start(parameters.q0, parameters.agents)
    if "sigma_t" in names:
        if isinstance(engine, BatchEngine):
            engine.restart(start)
        else:
            engine = methods.start_game(parameters, market, methods.methods_for(parameters), 1)
        with progress_bar(steps, "sigma(t)") as tick:
            arrays["sigma_t"] = recording.sigma_history(engine, steps, tick)
    if not isinstance(engine, BatchEngine):
        return arrays
    if {"correlation", "volatility_matrix"} & set(names):
        engine.restart(start)
        with progress_bar(steps, "spins") as tick:
            spins = recording.spin_history(engine, steps, tick)
        if "correlation" in names:
            arrays["correlation"] = recording.correlation(spins)
        if "volatility_matrix" in names:
            arrays["volatility_matrix"] = recording.volatility_matrix(market, spins)
    if "response" in names:
        source = stream(parameters.seed, market.agents, market.p, FIELD_STREAM)
        arrays["response"] = recording.response(engine, start, steps, theta, source)
    return arrays


def simulate(
    *,
    alpha: float,
    agents: int | None = None,
    q0: float | None = None,
    seed: int | None = None,
    steps: int | None = None,
    burn_in: int | None = None,
    game: str | None = None,
    strategies: int | None = None,
    information: str | None = None,
    temperature: float | None = None,
    record: str | Iterable[str] = (),
    theta: float = 0.05,
    threads: int = 1,
) -> Result:
    """Draws a market, plays it, and measures c, d, phi and sigma after the burn-in.

    Args:
        alpha: p / N. The game uses p = round(alpha N).
        agents: N (4000).
        q0: every agent's initial valuation (0, which is the paper's 0+).
        seed: with N and p, it decides the strategies (1).
        steps: how many steps to play (2000). On-line, a step is p rounds.
        burn_in: the first measured step (half of `steps`).
        game: "batch" (eq:batch, the default) or "online" (eq:online).
        strategies: S, the strategies per agent (2).
        information: "random" (the default) or "history" (on-line, p = 2^M).
        temperature: T of the thermal choice (0).
        record: any of "sigma_t", "correlation", "volatility_matrix" and "response".
        theta: the field that measures the response.
        threads: threads for a large run of eq:batch. They never change the result.

    Raises:
        InputError: a parameter is out of range, or the combination has no meaning.
        TooLargeError: the run would not fit in memory.
    """
    size = given(agents=agents, q0=q0, seed=seed, steps=steps, burn_in=burn_in)
    rules = given(
        game=game, strategies=strategies, information=information, temperature=temperature
    )
    run = Parameters(alpha=alpha, **size, **rules)
    names = _recorded_names(record, run)
    theta = real("theta", theta, 1e-9, 1e3)
    threads = integer("threads", threads, 1, MAX_THREADS)
    extra_bytes = recording.bytes_needed(names, run.agents, run.p, run.steps)

    market, engine = methods.set_up(run, threads, extra_bytes)
    with progress_bar(run.burn_in + run.window, "simulate") as tick:
        observed, drift = measure(engine, run.burn_in, run.window, run.game == "online", tick)
    arrays: dict[str, Any] = _record(names, run, market, engine, theta) if names else {}
    return Result(parameters=run, drift=drift, **observed._asdict(), **arrays)


def play(strategies: Any, q0: Any, steps: int, *, threads: int = 1) -> Trajectory:
    """Plays eq:batch on your own strategies and returns every spin.

    Args:
        strategies: an (N, 2, p) array of +1 and -1.
        q0: the initial valuation, one number or one per agent.
        steps: the number of rows of `.spins`.
        threads: as in `simulate`.
    """
    steps = integer("steps", steps, 1, MAX_STEPS)
    threads = integer("threads", threads, 1, MAX_THREADS)
    market = from_signs(strategies)
    start = batch_start(q0, market.agents)
    check_exact(market.agents, market.p, steps)
    usable = methods.affordable(
        methods.batch_methods(market.agents, market.p, steps, threads),
        extra_bytes=steps * market.agents,
        what=f"keeping steps = {steps} of {market.agents} agents",
    )
    engine = methods.batch_engine(market, usable, threads)
    engine.restart(start)
    with progress_bar(steps, "play") as tick:
        return Trajectory(recording.spin_history(engine, steps, tick))
