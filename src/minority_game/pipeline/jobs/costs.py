"""Estimates the time, memory and threads that a job asks of the scheduler.

`run` holds the settings of one game or solution of the theory: its `steps`, and for a game the
number of `agents` (N) and of the values of their information (p). An engine is one implementation
of the game. A game's estimates are those by which the library chooses and refuses engines.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from minority_game.engines.catalogue import engine_candidates, uses_paper_engines
from minority_game.engines.edits import describe_edits
from minority_game.machine.ram import INTERPRETER_BYTES, MIB
from minority_game.measure import recording
from minority_game.parameters import Parameters, SolverParameters

_SHORT_JOB_SECONDS = 60
_SMALL_JOB_BYTES = 256 * MIB
_THREADS_OF_LONG_JOB = 4
# The estimates come from one machine, and a cluster's nodes may be much slower.
_TIME_MARGIN = 8
_MEMORY_MARGIN = 1.2
# Beside the worker, a job of the Slurm plugin holds two Snakemakes of 167 MiB each, and `srun`.
_SNAKEMAKE_BYTES = 350 * MIB


class Cost(NamedTuple):
    """Holds an estimate of what one job needs.

    Attributes:
        seconds: The running time.
        bytes: The peak memory, without that of Python itself.
        threads: The number of threads to ask for.
        engine: The name of the compiled engine that plays the job and the width of its integers
            (1 for narrow and 2 for wide ones), so that it can be compiled beforehand. It is None
            if the job needs no such engine.
        resources: What to ask of a cluster in place of the estimate: "runtime" in minutes and
            "mem_mb" in MiB, or one of them, or none.
    """

    seconds: float
    bytes: int
    threads: int = 1
    engine: tuple[str, int] | None = None
    resources: Mapping[str, int] = {}

    def times(self, runs: float) -> "Cost":
        """Returns the cost of that many such runs in a row, which need no more memory than one."""
        return self._replace(seconds=runs * self.seconds)

    @property
    def is_short(self) -> bool:
        """Returns whether the job is so short that a cluster should get it together with others.

        A job with a `runtime` of its own is not, because its estimate may be wrong or missing.
        """
        return self.seconds < _SHORT_JOB_SECONDS and "runtime" not in self.resources

    @property
    def is_small(self) -> bool:
        """Returns whether the job needs so little that it may share a process with others."""
        is_quick = self.seconds < _SHORT_JOB_SECONDS
        return is_quick and self.bytes < _SMALL_JOB_BYTES and self.threads == 1

    def mem_mb(self, attempt: int) -> int:
        """Returns the MiB to ask for. They double with each `attempt`, which counts from 1."""
        needed = _MEMORY_MARGIN * self.bytes + INTERPRETER_BYTES + _SNAKEMAKE_BYTES
        return self.resources.get("mem_mb", math.ceil(needed / MIB)) * 2 ** (attempt - 1)

    def minutes(self, attempt: int) -> int:
        """Returns the time limit to ask for. It doubles with each `attempt`, counted from 1."""
        needed = math.ceil(1 + _TIME_MARGIN * self.seconds / 60)
        return self.resources.get("runtime", needed) * 2 ** (attempt - 1)


def game_cost(run: Parameters, with_bids: bool = False) -> Cost:
    """Returns the cost of playing one game on the fastest engine that can play it.

    With `with_bids`, only engines that can report the sum of the agents' bids in each round are
    considered. A game gets several threads only if it is long and follows the rules of the paper's
    batch game, however its strategies are drawn.
    """
    record_needs = frozenset({"bids"} if with_bids else ())
    candidates = engine_candidates(run, _THREADS_OF_LONG_JOB, record_needs)
    if describe_edits():  # An edit to a NumPy engine has turned the compiled ones off.
        candidates = [candidate for candidate in candidates if not candidate.is_compiled]
    fastest = candidates[0]
    is_long_batch_game = uses_paper_engines(run) and fastest.seconds > _SHORT_JOB_SECONDS
    threads = _THREADS_OF_LONG_JOB if is_long_batch_game else 1
    engine = (fastest.name, fastest.width) if fastest.is_compiled else None
    return Cost(fastest.seconds, fastest.bytes, threads, engine)


def recording_cost(run: Parameters, plays: int = 1) -> Cost:
    """Returns the cost of a game that records its volatility sigma(t) and its two-time matrices.

    These are the correlation, the volatility matrix and the response, each of size steps x steps.
    `plays` says how often the game is played. The response costs about one play for each step.
    """
    game = game_cost(run, with_bids=True)
    # The time to form the matrices has one part that grows like steps, and one like steps^2.
    matrix_seconds = (run.agents + run.p) * run.steps * (2e-9 + 5e-11 * run.steps)
    record_bytes = recording.bytes_needed(("sigma_t", *recording.MATRICES), run)
    return game._replace(
        seconds=plays * game.seconds + matrix_seconds, bytes=game.bytes + record_bytes
    )


def solver_cost(run: SolverParameters) -> Cost:
    """Returns the cost of solving the dynamical mean-field theory, which holds at N = infinity.

    The solver follows `run.samples` sample agents. It is quicker if `run.is_plain`, which means
    that no setting modifies the paper's game.
    """
    # A step of one sample takes a fixed time, and some more for its sum over the earlier steps.
    seconds_per_sample_step = (6e-9 if run.is_plain else 3e-8) + 1.8e-10 * run.steps
    return Cost(run.samples * run.steps * seconds_per_sample_step, run.bytes_needed)
