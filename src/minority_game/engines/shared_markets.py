"""Lets runs that play the same market draw and prepare it once, also from several threads."""

import threading
from typing import Any

from minority_game.engines import choice, methods
from minority_game.engines.base import BatchEngine, Engine
from minority_game.engines.costs import is_batch, methods_for
from minority_game.engines.start import batch_start
from minority_game.market import Market
from minority_game.parameters import Parameters


def market_key(run: Parameters) -> tuple[Any, ...]:
    drawn = [(rule.name, value) for rule, value in run.variants.items() if rule.market]
    return run.agents, run.p, run.seed, run.strategies, *drawn


class SharedMarket:
    """The first run that needs a part makes it, and the others wait for that."""

    def __init__(self, keep_strategies: bool = False) -> None:
        self._lock = threading.Lock()
        self._keep_strategies = keep_strategies
        self._market: Market | None = None
        self._prepared: BatchEngine | None = None
        self._in_numpy = False  # then a later run may find a compiled engine worth its start

    def _drawn(self, run: Parameters) -> Market:
        if self._market is None:
            market = methods.market_of(run)
            if self._keep_strategies:
                blocks = list(market.blocks())
                market = market._replace(blocks=lambda: iter(blocks))
            self._market = market
        return self._market

    def start(self, run: Parameters) -> Engine:
        """The run's engine, at t = 0 and on one thread."""
        with self._lock:
            if is_batch(run) and (self._prepared is None or self._in_numpy):
                usable = choice.usable_methods(run)
                if self._prepared is None or usable[0].name != "numpy":
                    self._prepared = methods.batch_engine(self._drawn(run), usable, any_start=False)
                    self._in_numpy = usable[0].name == "numpy"
            if is_batch(run) and self._prepared is not None:
                return self._prepared.fork(batch_start(run.q0, run.agents))
            usable, market = choice.usable_methods(run), self._drawn(run)
        return methods.start_game(run, market, usable, 1)

    @property
    def bytes_held(self) -> int:
        return self._prepared.shared_bytes if self._prepared else 0


class MarketCache:
    """Keeps prepared markets for runs that come in no known order, within a budget of bytes.

    It drops the one that saves least time per byte. Each drop raises the worth of those used
    after it, so that no market stays for ever (Cao and Irani's GreedyDual-Size).
    """

    def __init__(self, budget: int) -> None:
        self._budget, self._floor = budget, 0.0
        self._lock = threading.Lock()
        self._markets: dict[tuple[Any, ...], SharedMarket] = {}
        self._worth: dict[tuple[Any, ...], float] = {}

    def start(self, run: Parameters) -> Engine:
        key = market_key(run)
        with self._lock:
            market = self._markets.setdefault(key, SharedMarket())
        engine = market.start(run)
        saved = methods_for(run)[0].set_up_seconds
        with self._lock:
            if self._markets.get(key) is market:
                self._worth[key] = self._floor + saved / max(1, market.bytes_held)
            while sum(self._markets[held].bytes_held for held in self._worth) > self._budget:
                least = min(self._worth, key=self._worth.__getitem__)
                self._floor = self._worth.pop(least)
                del self._markets[least]
        return engine
