"""This module lets runs on the same market draw and prepare it once, also from several threads.

A market is one draw of all agents' strategies, and `run` holds the settings of one simulation. An
engine plays the game on a market. Those of the paper's batch game can *fork*: the copy shares the
arrays prepared from the strategies, and starts from valuations of its own.

`uses_paper_engines(run)` is true for that game, however its two strategies per agent are drawn. A
run's *candidates* are the engines that can play it, best first, with their estimated times.
"""

import threading
from typing import Any

from minority_game.engines import building, choice
from minority_game.engines.base import BatchEngine, Engine
from minority_game.engines.catalogue import engine_candidates, uses_paper_engines
from minority_game.engines.start import batch_start
from minority_game.market import Market
from minority_game.parameters import Parameters


def market_key(run: Parameters) -> tuple[Any, ...]:
    """Returns the settings that decide the strategies. Runs with equal keys share a market.

    They include each variant (a departure from the paper's game) that changes the drawn strategies.
    """
    market_variants = [
        (variant.name, value) for variant, value in run.variants.items() if variant.market
    ]
    return run.agents, run.p, run.seed, run.strategies, *market_variants


class SharedMarket:
    """Starts engines for several runs on one market.

    The first run that needs the strategies or a prepared batch engine makes them, and the others
    wait for it. With `keep_strategies`, the strategies stay in memory. Otherwise each engine that
    reads them draws them again.
    """

    def __init__(self, keep_strategies: bool = False) -> None:
        self._lock = threading.Lock()
        self._keep_strategies = keep_strategies
        self._market: Market | None = None
        self._batch_engine: BatchEngine | None = None  # Each batch run gets a fork of this.
        self._batch_engine_is_numpy = False

    def _get_market(self, run: Parameters) -> Market:
        """Returns the market, which is set up at the first call. The caller holds the lock."""
        if self._market is None:
            market = building.market_of(run)
            if self._keep_strategies:
                blocks = list(market.blocks())
                market = market._replace(blocks=lambda: iter(blocks))
            self._market = market
        return self._market

    def start(self, run: Parameters) -> Engine:
        """Returns an engine for the run, at t = 0, that plays on one thread.

        A run of the paper's game gets a fork of the shared engine, at its initial valuation q0. Any
        other run gets a new engine on the shared market.
        """
        with self._lock:
            # NumPy may have suited an earlier run, while this one repays loading a compiled engine.
            if uses_paper_engines(run) and (
                self._batch_engine is None or self._batch_engine_is_numpy
            ):
                candidates = choice.usable_candidates(run)
                prefers_numpy = candidates[0].name == "numpy"
                if self._batch_engine is None or not prefers_numpy:
                    # All agents start from the same q0, so `any_start=False` can save memory.
                    self._batch_engine = building.build_paper_engine(
                        self._get_market(run), candidates, any_start=False
                    )
                    self._batch_engine_is_numpy = prefers_numpy
            if uses_paper_engines(run) and self._batch_engine is not None:
                return self._batch_engine.fork(batch_start(run.q0, run.agents))
            candidates = choice.usable_candidates(run)
            market = self._get_market(run)
        return building.start_game(run, market, candidates, threads=1)

    @property
    def engine_bytes(self) -> int:
        """Returns the size of the prepared batch engine's shared arrays, or 0 if there is none."""
        return self._batch_engine.shared_bytes if self._batch_engine else 0


class MarketCache:
    """Keeps prepared markets for runs that come in no known order, within a budget of bytes.

    It follows Cao and Irani's GreedyDual-Size: it evicts the market that saves the least set-up
    time per byte. Each eviction raises the priority of the markets that are used after it, so
    that no market stays for ever.
    """

    def __init__(self, budget: int) -> None:
        self._budget_bytes = budget
        self._last_evicted_priority = 0.0
        self._lock = threading.Lock()
        self._markets: dict[tuple[Any, ...], SharedMarket] = {}
        self._priorities: dict[tuple[Any, ...], float] = {}

    def start(self, run: Parameters) -> Engine:
        """Returns an engine for the run at t = 0, and evicts markets until the budget is met."""
        key = market_key(run)
        with self._lock:
            market = self._markets.setdefault(key, SharedMarket())
        engine = market.start(run)
        seconds_saved = engine_candidates(run)[0].set_up_seconds
        with self._lock:
            if self._markets.get(key) is market:  # Another thread may have evicted it meanwhile.
                seconds_per_byte = seconds_saved / max(1, market.engine_bytes)
                self._priorities[key] = self._last_evicted_priority + seconds_per_byte
            while self._cached_bytes() > self._budget_bytes:
                evicted_key = min(self._priorities, key=self._priorities.__getitem__)
                self._last_evicted_priority = self._priorities.pop(evicted_key)
                del self._markets[evicted_key]
        return engine

    def _cached_bytes(self) -> int:
        """Returns the size of the shared arrays of all markets that have been given a priority."""
        return sum(self._markets[key].engine_bytes for key in self._priorities)
