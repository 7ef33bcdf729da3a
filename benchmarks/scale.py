"""Whole-process time and peak memory of large runs, and of the N = infinity solver."""

from collections.abc import Iterator

from harness import command_line, report

_HEADER = ["N", "p", "time (s)", "peak (MiB)", "ns per N p"]


def _growth(sizes: list[tuple[int, int]], steps: int) -> Iterator[list[object]]:
    command_line("simulate", agents=50_000, alpha=0.001)
    for agents, p in sizes:
        done = command_line("simulate", agents=agents, alpha=p / agents, steps=steps)
        yield [agents, p, done.seconds, round(done.peak_mib), 1e9 * done.seconds / (agents * p)]


def scale() -> None:
    sizes = [(n, n) for n in (5000, 10_000, 20_000, 40_000)]
    sizes += [(n, 100) for n in (250_000, 1_000_000)]
    report("Growth, 1000 steps", _HEADER, _growth(sizes, 1000))


def largest() -> None:
    """Needs 10 GiB."""
    report("A hundred million agents, 10 steps", _HEADER, _growth([(10**8, 100)], 10))


def solver() -> None:
    command_line("dmft", alpha=1, steps=2)
    runs = ((steps, command_line("dmft", alpha=1, steps=steps)) for steps in (100, 300))
    rows = ([steps, done.seconds, round(done.peak_mib)] for steps, done in runs)
    report("Solver, 400,000 samples", ["steps", "time (s)", "peak (MiB)"], rows)
