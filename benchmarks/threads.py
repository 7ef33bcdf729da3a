"""Compares what a second thread gains with what two runs that share nothing gain.

The second gain shows how much the machine's two cores can give at best. A run is one simulated
game of N agents, with p = alpha N values of the information and the initial bias q0.
"""

import statistics
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from harness import report, timed_call

_RUN = "simulate(agents=10**6, alpha=1e-4, steps=1000, threads={})"


def _rows() -> Iterator[list[object]]:
    """Yields five measurements of both gains, and then their medians.

    One gain is the speed-up of a run by a second thread. The other is that of two one-thread runs
    side by side over playing them in turn. `timed_call` runs each in a new process, and returns
    its seconds.
    """
    gains = []
    for number in range(1, 6):
        one_thread, two_threads = timed_call(_RUN.format(1)), timed_call(_RUN.format(2))
        with ThreadPoolExecutor(2) as pool:
            side_by_side = max(pool.map(timed_call, 2 * [_RUN.format(1)]))
        gains.append((one_thread / two_threads, 2 * one_thread / side_by_side))
        yield [number, one_thread, two_threads, *gains[-1]]
    yield ["median", "", "", *map(statistics.median, zip(*gains, strict=True))]


def threads() -> None:
    """Prints the speed-up of a large run by a second thread."""
    header = ["round", "1 thread (s)", "2 threads (s)", "gain", "gain of 2 separate runs"]
    report("Threads, N = 1e6, p = 100, q0 = 0", header, _rows())
