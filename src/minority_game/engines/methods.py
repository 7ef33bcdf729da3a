"""Sets up the engine of a method."""

import functools
import threading

import numpy as np

from minority_game.engines.agreement import require_agreement, trial_of
from minority_game.engines.base import BatchEngine, Engine
from minority_game.engines.choice import note_loaded, usable_methods
from minority_game.engines.costs import Method, is_batch, methods_for
from minority_game.engines.general import NumpyEngine
from minority_game.engines.reference import ReferenceEngine
from minority_game.engines.start import Scale
from minority_game.errors import HookError, InputError, SlowWarning, warn
from minority_game.machine import ram
from minority_game.market import VARIANT_STREAM, Market, draw, stream
from minority_game.parameters import Parameters

_checking = threading.RLock()


def _overlap_type(width: int) -> type:
    return np.int8 if width == 1 else np.int16


def _papers(market: Market, name: str, width: int, threads: int, any_start: bool) -> BatchEngine:
    if name == "numpy":
        return ReferenceEngine(market)
    if name == "overlaps":
        from minority_game.engines.compiled.gram import OverlapsTooWideError
        from minority_game.engines.compiled.overlaps import OverlapsEngine

        try:
            return OverlapsEngine(market, threads, _overlap_type(width), any_start)
        except OverlapsTooWideError:
            make_ready(None, "bids", 1)  # the bids hold any market, in less memory
    from minority_game.engines.compiled.bids import BidsEngine

    return BidsEngine(market, threads)


def _built(run: Parameters, market: Market, name: str, width: int, threads: int = 1) -> Engine:
    if is_batch(run):
        return _papers(market, name, width, threads, any_start=True)
    if name == "numpy rules":
        return NumpyEngine(market, run)
    if name == "online":
        from minority_game.engines.online import OnlineEngine

        return OnlineEngine(market, run, is_wide=width > 1)
    if name == "rounds":
        from minority_game.engines.compiled.rounds import RoundsEngine

        return RoundsEngine(market, run)
    from minority_game.engines.compiled import fields, gram

    if name == "field by overlaps":
        try:
            return fields.FieldByOverlaps(market, run, threads, _overlap_type(width))
        except gram.OverlapsTooWideError:
            make_ready(run, "field by bids", 1)
    return fields.FieldByBids(market, run)


@functools.cache
def _checked(trial: Parameters, name: str, width: int) -> str:
    market = market_of(trial)
    oracle = _built(trial, market, "numpy" if is_batch(trial) else "numpy rules", 1)
    try:
        require_agreement(name, _built(trial, market, name, width), oracle, trial)
    except HookError as error:
        return str(error)
    return ""


def make_ready(run: Parameters | None, name: str, width: int) -> str:
    """Loads a method for this game, once, and refuses it if it differs from NumPy.

    Returns why it cannot be compiled, or "".
    """
    if name.startswith("numpy"):
        return ""
    try:
        trial = trial_of(run)
    except InputError:  # a user's variant need not work in so small a market
        return ""
    with _checking:
        return _checked(trial, name, width)


def batch_engine(
    market: Market, methods: list[Method], threads: int = 1, any_start: bool = True
) -> BatchEngine:
    """An engine by the first method that suits this market. It still needs a `restart`.

    Without `any_start`, it may save memory by taking only starts with all agents on one side.
    """
    make_ready(None, methods[0].name, methods[0].width)
    note_loaded(methods[0])
    return _papers(market, methods[0].name, methods[0].width, threads, any_start)


def engine_of(run: Parameters, market: Market, methods: list[Method], threads: int) -> Engine:
    """An engine by the first of the methods. It still needs to `resume` from somewhere."""
    method = methods[0]
    if fault := make_ready(run, method.name, method.width):
        warn(f"{fault}. This game is played in NumPy, which is far slower", SlowWarning)
        (method,) = (one for one in methods_for(run) if not one.is_compiled)
        ram.require(method.bytes, "playing this game in NumPy")
    note_loaded(method)
    return _built(run, market, method.name, method.width, threads)


def market_of(run: Parameters, own: Market | None = None) -> Market:
    """The run's market, from its seed or from the user's own strategies."""
    market = own or draw(run.seed, run.agents, run.p, run.strategies)
    source = functools.partial(stream, run.seed, run.agents, run.p, VARIANT_STREAM)
    for rule, value in run.variants.items():
        market = rule.market(value, market, source) if rule.market else market
        if market.background is not None and run.model == "minority":
            raise InputError(f"{rule.name} adds background bids, which need a `model` of their own")
    return market


def start_game(run: Parameters, market: Market, methods: list[Method], threads: int) -> Engine:
    """The run's engine, at t = 0."""
    engine = engine_of(run, market, methods, threads)
    engine.resume({"q": Scale(run).start(run.q0)})
    return engine


def set_up(run: Parameters, threads: int = 1) -> tuple[Market, Engine]:
    """Checks the memory, draws the market and starts the game."""
    methods, market = usable_methods(run, threads), market_of(run)
    return market, start_game(run, market, methods, threads)


def set_up_batch(run: Parameters, threads: int = 1) -> tuple[Market, BatchEngine]:
    """`set_up` for the paper's own game."""
    market, engine = set_up(run, threads)
    assert isinstance(engine, BatchEngine), "only eq:batch can be restarted and nudged"
    return market, engine
