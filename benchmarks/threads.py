"""What a second thread gains, beside what the machine gives two runs that share nothing."""

import statistics
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from harness import report, timed_call

_RUN = "simulate(agents=10**6, alpha=1e-4, steps=1000, threads={})"


def _rounds() -> Iterator[list[object]]:
    gains = []
    for turn in range(1, 6):
        one, two = timed_call(_RUN.format(1)), timed_call(_RUN.format(2))
        with ThreadPoolExecutor(2) as pool:
            apart = max(pool.map(timed_call, 2 * [_RUN.format(1)]))
        gains.append((one / two, 2 * one / apart))
        yield [turn, one, two, *gains[-1]]
    yield ["median", "", "", *map(statistics.median, zip(*gains, strict=True))]


def threads() -> None:
    header = ["round", "1 thread (s)", "2 threads (s)", "gain", "gain of 2 separate runs"]
    report("Threads, N = 1e6, p = 100, q0 = 0", header, _rounds())
