"""Draws a run's market and builds its engine. A compiled engine is first checked against NumPy.

`run` holds the settings of one simulation, and a market is one draw of all agents' strategies. An
engine is one implementation of the game. `candidates` name the usable ones, the best first, and
`width` is 1 for an engine's narrow integers, or 2 for those of twice the size. The paper's game is
the batch game with two strategies (eq:batch), and a `BatchEngine` plays only that. A variant is a
setting that departs from it, through functions that are called hooks. An agent's valuation q says
how much it prefers its first strategy. `threads` is the number that an engine may use.
"""

import functools
import threading

from minority_game.engines.agreement import require_agreement, trial_run
from minority_game.engines.base import BatchEngine, Engine
from minority_game.engines.catalogue import ENGINES, engine_candidates
from minority_game.engines.catalogue.declaration import BuildOptions, Candidate
from minority_game.engines.choice import note_loaded, usable_candidates
from minority_game.engines.start import ValuationScale
from minority_game.errors import HookError, InputError, SlowWarning, warn
from minority_game.machine import ram
from minority_game.market import VARIANT_STREAM, Market, draw, random_stream
from minority_game.parameters import Parameters

_trial_lock = threading.RLock()


def _build(name: str, market: Market, run: Parameters | None, options: BuildOptions) -> Engine:
    """Builds the engine of this name, or its fallback if its integers are too narrow.

    None in place of the run stands for the paper's game. The fallback is another engine, which the
    first one names. `options` holds the `width`, the `threads` and `build_paper_engine`'s
    `any_start`.
    """
    engine = ENGINES[name].build(market, run, options)
    if engine is None:
        fallback = ENGINES[name].fallback
        load_and_check_engine(run, fallback, width=1)
        return _build(fallback, market, run, options)
    return engine


def _in_numpy(run: Parameters) -> Candidate:
    """Returns the one NumPy engine that plays this run, with its cost."""
    (candidate,) = (candidate for candidate in engine_candidates(run) if not candidate.is_compiled)
    return candidate


@functools.cache
def _play_trial(trial: Parameters, name: str, width: int) -> str:
    """Plays a small run on a compiled engine and in NumPy, and raises InputError if they differ.

    `trial` holds that run's settings, and `name` is the compiled engine's. Returns the reason why
    a hook cannot be compiled, or "" if all is well.
    """
    market = market_of(trial)
    reference = _build(_in_numpy(trial).name, market, trial, BuildOptions())
    try:
        require_agreement(name, _build(name, market, trial, BuildOptions(width)), reference, trial)
    except HookError as error:
        return str(error)
    return ""


def load_and_check_engine(run: Parameters | None, name: str, width: int) -> str:
    """Loads an engine for this game, and raises InputError if it differs from NumPy.

    None in place of the run stands for the paper's game. The work is done once for each game.
    Returns the reason why a hook cannot be compiled, or "" if all is well.
    """
    if not ENGINES[name].is_compiled:
        return ""
    try:
        trial = trial_run(run)  # This is a small run with the same variants.
    except InputError:  # A user's variant need not work in so small a market.
        return ""
    with _trial_lock:
        return _play_trial(trial, name, width)


def build_paper_engine(
    market: Market, candidates: list[Candidate], threads: int = 1, any_start: bool = True
) -> BatchEngine:
    """Builds the first of the candidates for the paper's game.

    Its `restart` must still be given the initial valuations. Without `any_start`, it may save
    memory by taking only starts at which all agents prefer the same one of their two strategies.
    """
    chosen = candidates[0]
    load_and_check_engine(None, chosen.name, chosen.width)
    note_loaded(chosen)  # Later choices between engines then count no time for loading this one.
    engine = _build(chosen.name, market, None, BuildOptions(chosen.width, threads, any_start))
    assert isinstance(engine, BatchEngine), "the candidates must be those of the paper's game"
    return engine


def build_engine(
    run: Parameters, market: Market, candidates: list[Candidate], threads: int
) -> Engine:
    """Builds the first of the candidates, or NumPy's engine if a hook cannot be compiled.

    The engine's `resume` must still be given the initial valuations, or a saved state.
    """
    chosen = candidates[0]
    if reason := load_and_check_engine(run, chosen.name, chosen.width):
        warn(f"{reason}. This game is played in NumPy, which is far slower", SlowWarning)
        chosen = _in_numpy(run)
        ram.require(chosen.bytes, "playing this game in NumPy")
    note_loaded(chosen)
    return _build(chosen.name, market, run, BuildOptions(chosen.width, threads))


def market_of(run: Parameters, tables: Market | None = None) -> Market:
    """Returns a run's strategies, after any variant with a `market` hook has changed them.

    They are drawn from the run's seed, unless the user has given their own as `tables`. A hook may
    add background bids, of traders who never choose. That raises InputError if `run.model` is the
    default, "minority", which has no such traders.
    """
    market = tables or draw(run.seed, run.agents, run.p, run.strategies)
    new_rng = functools.partial(random_stream, run.seed, run.agents, run.p, VARIANT_STREAM)
    for variant, value in run.variants.items():
        if variant.market:
            market = variant.market(value, market, new_rng)
        if market.background is not None and run.model == "minority":
            raise InputError(
                f"{variant.name} adds background bids, which need a `model` of their own"
            )
    return market


def start_game(
    run: Parameters, market: Market, candidates: list[Candidate], threads: int
) -> Engine:
    """Builds the first of the candidates, and starts it from the run's initial valuation q0."""
    engine = build_engine(run, market, candidates, threads)
    # `start` converts q0 to the units in which the engine holds each agent's valuation.
    engine.resume({"q": ValuationScale(run).start(run.q0)})
    return engine


def set_up(run: Parameters, threads: int = 1) -> tuple[Market, Engine]:
    """Returns a run's market, and the quickest engine that fits in memory, started at t = 0."""
    candidates = usable_candidates(run, threads)
    market = market_of(run)
    return market, start_game(run, market, candidates, threads)


def set_up_batch(run: Parameters, threads: int = 1) -> tuple[Market, BatchEngine]:
    """Draws a market of the paper's game, and returns it with an engine that can be restarted."""
    market, engine = set_up(run, threads)
    assert isinstance(engine, BatchEngine), "only eq:batch can be restarted and nudged"
    return market, engine
