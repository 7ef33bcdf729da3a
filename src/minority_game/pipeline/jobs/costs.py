"""What a job asks of the scheduler, from the same estimates that choose and refuse engines."""

import math
from typing import NamedTuple

from minority_game.measure import recording
from minority_game.games.methods import methods_for
from minority_game.machine.ram import INTERPRETER_BYTES, MIB
from minority_game.parameters import Parameters, SolverParameters

_SHORT_SECONDS = 60
_SECONDS_WORTH_THREADS = 5
_THREADS = 4
# The estimates come from one machine; a cluster's nodes may be much slower.
_TIME_MARGIN = 8
_SMALL_BYTES = 256 * MIB


class Cost(NamedTuple):
    seconds: float
    bytes: int
    threads: int = 1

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
    best = methods_for(run, _THREADS, with_bids)[0]
    is_large = run.is_plain and best.seconds > _SECONDS_WORTH_THREADS
    return Cost(best.seconds, best.bytes, _THREADS if is_large else 1)


def recording_cost(run: Parameters, plays: int = 1) -> Cost:
    """A run with all its records, played that many times."""
    game = game_cost(run, with_bids=True)
    products = (run.agents + run.p) * run.steps * (2e-9 + 5e-11 * run.steps)
    recorded = recording.bytes_needed(recording.RECORDABLE, run.agents, run.p, run.steps)
    return Cost(plays * game.seconds + products, game.bytes + recorded, game.threads)


def solver_cost(run: SolverParameters) -> Cost:
    return Cost(run.samples * run.steps * (4e-9 + 1.4e-10 * run.steps), run.bytes_needed)
