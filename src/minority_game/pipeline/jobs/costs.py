"""What a job asks of the scheduler, from the same estimates that choose and refuse engines."""

import math
from typing import NamedTuple

from minority_game.engines.costs import is_batch, methods_for
from minority_game.machine.ram import INTERPRETER_BYTES, MIB
from minority_game.measure import recording
from minority_game.parameters import Parameters, SolverParameters

_SHORT_SECONDS = 60
_THREADS = 4
# The estimates come from one machine; a cluster's nodes may be much slower.
_TIME_MARGIN = 8
_SMALL_BYTES = 256 * MIB


class Cost(NamedTuple):
    seconds: float
    bytes: int
    threads: int = 1
    engine: tuple[str, int] | None = None  # the method and width that it needs compiled

    def times(self, runs: float) -> "Cost":
        return self._replace(seconds=runs * self.seconds)

    @property
    def is_short(self) -> bool:
        """Whether the job is better submitted to a cluster together with others."""
        return self.seconds < _SHORT_SECONDS

    @property
    def is_small(self) -> bool:
        """Whether the job may share a process with others."""
        return self.is_short and self.bytes < _SMALL_BYTES and self.threads == 1

    def mem_mb(self, attempt: int) -> int:
        return math.ceil((1.2 * self.bytes + INTERPRETER_BYTES) / MIB) * 2 ** (attempt - 1)

    def minutes(self, attempt: int) -> int:
        return math.ceil(1 + _TIME_MARGIN * self.seconds / 60) * 2 ** (attempt - 1)


def game_cost(run: Parameters, with_bids: bool = False) -> Cost:
    best = methods_for(run, _THREADS, frozenset({"bids"} if with_bids else ()))[0]
    threads = _THREADS if is_batch(run) and best.seconds > _SHORT_SECONDS else 1
    engine = (best.name, best.width) if best.is_compiled else None
    return Cost(best.seconds, best.bytes, threads, engine)


def recording_cost(run: Parameters, plays: int = 1) -> Cost:
    """A run with all its records, played that many times."""
    game = game_cost(run, with_bids=True)
    products = (run.agents + run.p) * run.steps * (2e-9 + 5e-11 * run.steps)
    recorded = recording.bytes_needed(("sigma_t", *recording.MATRICES), run)
    return game._replace(seconds=plays * game.seconds + products, bytes=game.bytes + recorded)


def solver_cost(run: SolverParameters) -> Cost:
    each = (6e-9 if run.is_plain else 3e-8) + 1.8e-10 * run.steps
    return Cost(run.samples * run.steps * each, run.bytes_needed)
