"""`simulate` and `play`: the library's two ways to run a game."""

import math
from collections.abc import Iterable
from typing import Any

import attrs
import numpy as np

from minority_game import recording
from minority_game.games import methods
from minority_game.games.engine import BatchEngine, Engine
from minority_game.games.market import FIELD_STREAM, from_signs, stream
from minority_game.games.start import batch_start
from minority_game.observables import is_stationary, measure
from minority_game.parameters import MAX_STEPS, MAX_THREADS, Parameters, check_exact, given
from minority_game.progress import progress_bar
from minority_game.recording import FOR_EVERY_GAME, RECORDABLE
from minority_game.values import choice, integer, real, refusal


@attrs.frozen(kw_only=True)
class Result:
    """The observables of one run. The arrays are None unless `record` named them."""

    parameters: Parameters
    c: float
    d: float
    phi: float
    sigma: float
    mean_bid: float
    drift: float | None  # how far the window's halves differ; None if it is too short to halve
    predictability: float = math.nan  # H, in the units of sigma^2
    attendance: np.ndarray | None = attrs.field(default=None, eq=False, repr=False)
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
        numbers = ("c", "d", "phi", "sigma", "mean_bid", "drift", "stationary", "predictability")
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
        if name not in FOR_EVERY_GAME and not parameters.is_plain:
            plain = "the batch game with 2 strategies, a linear payoff and no temperature"
            raise refusal("record", name, f"sigma_t or attendance, unless this is {plain}")
    return names


def observe(run: Parameters, engine: Engine, names: tuple[str, ...] = ()) -> Result:
    """Plays a game that stands at t = 0, once, and takes down the records named."""
    recorder = recording.Recorder(engine, names, run.steps) if names else None
    with progress_bar(run.burn_in + run.window, "simulate") as tick:
        advance = recorder.advance if recorder else None
        found: Any = measure(engine, run.burn_in, run.window, run.game == "online", tick, advance)
    return Result(parameters=run, **(found | recorder.arrays() if recorder else found))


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
    payoff: str | None = None,
    record: str | Iterable[str] = (),
    theta: float = 0.05,
    threads: int = 1,
) -> Result:
    """Draws a market, plays it, and measures c, d, phi, sigma and H after the burn-in.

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
        payoff: "linear" (the default) scores a strategy by A, and "sign" by the sign of A.
        record: any of "attendance", "sigma_t", "correlation", "volatility_matrix" and "response".
        theta: the field that measures the response.
        threads: threads for a large run of eq:batch. They never change the result.

    Raises:
        InputError: a parameter is out of range, or the combination has no meaning.
        TooLargeError: the run would not fit in memory.
    """
    size = given(agents=agents, q0=q0, seed=seed, steps=steps, burn_in=burn_in)
    rules = given(game=game, strategies=strategies, information=information)
    rules |= given(temperature=temperature, payoff=payoff)
    run = Parameters(alpha=alpha, **size, **rules)
    names = _recorded_names(record, run)
    theta = real("theta", theta, 1e-9, 1e3)
    threads = integer("threads", threads, 1, MAX_THREADS)
    extra_bytes = recording.bytes_needed(names, run.agents, run.p, run.steps)

    usable = methods.usable_methods(run, threads, extra_bytes, recording.needs_bids(names))
    engine = methods.start_game(run, methods.market_of(run), usable, threads)
    result = observe(run, engine, names)
    if "response" in names and isinstance(engine, BatchEngine):
        start = batch_start(run.q0, run.agents)
        source = stream(run.seed, run.agents, run.p, FIELD_STREAM)
        response = recording.response(engine, start, run.steps, theta, source)
        return attrs.evolve(result, response=response)
    return result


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
        extra_bytes=8 * steps * market.agents,
        what=f"keeping steps = {steps} of {market.agents} agents",
    )
    engine = methods.batch_engine(market, usable, threads)
    engine.restart(start)
    spins = np.empty((steps, market.agents), np.int64)  # so that no product of them overflows
    with progress_bar(steps, "play") as tick:
        for row in spins:
            engine.advance(1)
            row[:] = engine.spins()
            tick(1)
    return Trajectory(spins)
