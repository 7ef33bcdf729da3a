"""Keeps a game's engine from one run to the next, and builds another when that pays.

An engine is one implementation of the game, which plays its steps. All give the same result, but
differ in speed and memory. A run is one call of `Game.run`, and `run` holds its settings.
"""

from typing import Any, NamedTuple

import attrs

from minority_game.engines import building, choice
from minority_game.engines.base import Engine
from minority_game.market import Market
from minority_game.parameters import Parameters


class Position(NamedTuple):
    """Says where a game stands between two steps. It is replaced whole, and never changed.

    Attributes:
        time: the number of steps played.
        summed_bids: the sum of all bids so far, from which the price follows.
        snapshot: what an engine needs to resume from here: the scaled valuations as "q", and in
            some games the next information, the states of the random generators, and the step.
    """

    time: int
    summed_bids: Any
    snapshot: dict[str, Any]


class EngineKeeper:
    """Holds the engine of one game. `tables` are the user's own strategies, if there are any."""

    def __init__(self, tables: Market | None, threads: int) -> None:
        self.tables, self.threads = tables, threads
        self._kept: tuple[Engine, Position] | None = None
        self._engine_name = ""

    def keep(self, engine: Engine, position: Position) -> None:
        """Takes back the engine that `engine_at` handed out, which now stands at this position."""
        self._kept = engine, position

    def engine_at(
        self, position: Position, run: Parameters, extra_bytes: int, records: frozenset[str]
    ) -> Engine:
        """Returns an engine that stands at this position, and can record what the run asks for.

        The kept engine is used if it stands there, can record this, and no other is quicker even
        with its set-up. The keeper lets go of it, so one that an interrupt stops is never reused.

        `records` holds "bids" or "wealth" if the engine must report these as it plays, and
        `extra_bytes` is the size of the recorded arrays.
        """
        # A game that has been played for long will probably be played as long again.
        # The initial valuation q0 is a placeholder, since the engine resumes from the position.
        expected_run = attrs.evolve(run, q0=0, steps=max(2, run.steps, position.time), burn_in=0)
        # These are the engines that fit in memory, best first, with their estimated times.
        usable = choice.usable_candidates(expected_run, self.threads, extra_bytes, records)
        is_still_best = any(
            candidate.name == self._engine_name
            and candidate.seconds - candidate.set_up_seconds <= usable[0].seconds
            for candidate in usable
        )
        kept, self._kept = self._kept, None
        if kept and kept[1] is position and is_still_best:
            return kept[0]
        del kept  # This frees its arrays before the next engine takes its own.
        market = building.market_of(run, self.tables)
        engine = building.build_engine(expected_run, market, usable, self.threads)
        engine.resume(position.snapshot)
        self._engine_name = usable[0].name
        return engine
