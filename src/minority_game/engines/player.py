"""Keeps an engine for a game that is played in several runs."""

from typing import Any, NamedTuple

import attrs

from minority_game.engines import choice, methods
from minority_game.engines.base import Engine
from minority_game.market import Market
from minority_game.parameters import Parameters


class Position(NamedTuple):
    """Where a game stands between two steps. It is replaced whole, and never changed."""

    time: int
    total: Any  # the sum of all bids so far
    state: dict[str, Any]  # of `Engine.snapshot`


class Player:
    def __init__(self, own: Market | None, threads: int) -> None:
        self.own, self.threads = own, threads
        self._engine: Engine | None = None
        self._method = ""

    def forget(self) -> None:
        """For when the engine no longer stands at the game's position."""
        self._engine = None

    def engine_at(
        self, position: Position, run: Parameters, extra_bytes: int, records: frozenset[str]
    ) -> Engine:
        """The engine at hand, unless another repays its set-up or this one lacks a record."""
        horizon = attrs.evolve(run, q0=0, steps=max(2, run.steps, position.time), burn_in=0)
        usable = choice.usable_methods(horizon, self.threads, extra_bytes, records)
        held = [m.seconds - m.set_up_seconds for m in usable if m.name == self._method]
        if self._engine is None or not held or held[0] > usable[0].seconds:
            self._engine = None  # frees its arrays first
            engine = methods.engine_of(
                horizon, methods.market_of(run, self.own), usable, self.threads
            )
            engine.resume(position.state)
            self._engine, self._method = engine, usable[0].name
        return self._engine
