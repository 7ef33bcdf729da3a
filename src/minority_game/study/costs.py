"""What a job asks of the scheduler, from the same estimates that choose and refuse engines."""

import math
from typing import NamedTuple

from minority_game import recording
from minority_game.games.methods import methods_for
from minority_game.memory import INTERPRETER_BYTES, MIB
from minority_game.simulation import RECORDABLE
from minority_game.study.jobs import SOLVER_KINDS, Job

_SHORT_SECONDS = 60
_SECONDS_WORTH_THREADS = 5
_THREADS = 4
# A bisection plays about this many full-length runs.
_RUNS_PER_SEARCH = {"switch": 6, "dmft_switch": 12}
# The estimates come from one machine; a cluster's nodes may be much slower.
_TIME_MARGIN = 8


class Cost(NamedTuple):
    seconds: float
    bytes: int
    threads: int

    @property
    def is_short(self) -> bool:
        """Whether the job is better submitted to a cluster together with others."""
        return self.seconds < _SHORT_SECONDS

    def mem_mb(self, attempt: int) -> int:
        return math.ceil((1.2 * self.bytes + INTERPRETER_BYTES) / MIB) * 2 ** (attempt - 1)

    def minutes(self, attempt: int) -> int:
        return math.ceil(1 + _TIME_MARGIN * self.seconds / 60) * 2 ** (attempt - 1)


def cost_of(job: Job) -> Cost:
    run, repeats = job.parameters, _RUNS_PER_SEARCH.get(job.kind, 1)
    if job.kind in SOLVER_KINDS:
        return Cost(5e-10 * repeats * run.samples * run.steps**2, run.bytes_needed, 1)
    best = methods_for(run, _THREADS)[0]
    is_large = run.is_plain and repeats * best.seconds > _SECONDS_WORTH_THREADS
    threads = _THREADS if is_large else 1
    if job.kind not in ("transient", "lags"):
        return Cost(repeats * best.seconds, best.bytes, threads)
    replays = run.steps if job.kind == "transient" else 2
    products = run.agents * (run.p + run.steps) * (5e-9 + 1e-10 * run.steps)
    recorded = recording.bytes_needed(RECORDABLE, run.agents, run.p, run.steps)
    return Cost(replays * best.seconds + products, best.bytes + recorded, threads)
