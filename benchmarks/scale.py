"""Measures the time and peak memory of whole processes: large runs, and the solver.

A run is one standard batch game (the paper's) of N agents, with p = alpha N values of the
information. The solver, `dmft`, computes the theory at N = infinity by Monte Carlo.

`command_line` runs a command of `minority-game` in a new process, and returns its time and memory.
A first, untimed command fills the kernel cache, so that the times do not include compiling.
"""

from collections.abc import Iterator

from harness import command_line, report

_HEADER = ["N", "p", "time (s)", "peak (MiB)", "ns per N p"]


def _rows(sizes: list[tuple[int, int]], steps: int) -> Iterator[list[object]]:
    """Yields the time and the peak memory of a run of the paper's game for each (N, p)."""
    command_line("simulate", agents=50_000, alpha=0.001)  # This fills the kernel cache.
    for agents, p in sizes:
        process = command_line("simulate", agents=agents, alpha=p / agents, steps=steps)
        yield [
            agents,
            p,
            process.seconds,
            round(process.peak_mib),
            1e9 * process.seconds / (agents * p),
        ]


def scale() -> None:
    """Prints how time and memory grow with N, at alpha = 1 and at p = 100."""
    sizes = [(n, n) for n in (5000, 10_000, 20_000, 40_000)]
    sizes += [(n, 100) for n in (250_000, 1_000_000)]
    report("Growth, 1000 steps", _HEADER, _rows(sizes, steps=1000))


def largest() -> None:
    """Prints the time and memory of a hundred million agents, for which it needs 10 GiB."""
    report("A hundred million agents, 10 steps", _HEADER, _rows([(10**8, 100)], steps=10))


def solver() -> None:
    """Prints the time and memory of the N = infinity solver for 100 and 300 steps."""
    command_line("dmft", alpha=1, steps=2)  # This fills the kernel cache.
    runs = ((steps, command_line("dmft", alpha=1, steps=steps)) for steps in (100, 300))
    rows = ([steps, process.seconds, round(process.peak_mib)] for steps, process in runs)
    report("Solver, 400,000 samples", ["steps", "time (s)", "peak (MiB)"], rows)
