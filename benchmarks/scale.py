"""Whole-process time and peak memory of large runs, and of the N = infinity solver."""

from collections.abc import Iterator

from harness import command_line, report


def _large_runs() -> Iterator[list[object]]:
    for agents, alpha, q0 in ((10**6, 1e-4, 0), (10**6, 1e-4, 1), (40_000, 1, 0)):
        run = {"agents": agents, "alpha": alpha, "q0": q0, "steps": 1000}
        one, two = (command_line("simulate", **run, threads=count) for count in (1, 2))
        same = "yes" if one.output == two.output else "NO"
        peak = round(max(one.peak_mib, two.peak_mib))
        yield [agents, alpha, q0, one.seconds, peak, one.seconds / two.seconds, same]


def _growth() -> Iterator[list[object]]:
    sizes = [(n, n) for n in (5000, 10_000, 20_000, 40_000)]
    sizes += [(n, 100) for n in (125_000, 250_000, 500_000, 1_000_000)]
    for agents, p in sizes:
        done = command_line("simulate", agents=agents, alpha=p / agents, steps=1000)
        per_entry = 1e9 * done.seconds / (agents * p), 2**20 * done.peak_mib / (agents * p)
        yield [agents, p, done.seconds, round(done.peak_mib), *per_entry]


def scale() -> None:
    command_line("simulate", agents=50_000, alpha=0.001)
    header = ["N", "alpha", "q0", "time (s)", "peak (MiB)", "speed-up on 2 threads", "same result"]
    report("Large runs", header, _large_runs())
    header = ["N", "p", "time (s)", "peak (MiB)", "ns per N p", "bytes per N p"]
    report("Growth", header, _growth())


def solver() -> None:
    command_line("dmft", alpha=1, steps=2)
    runs = ((steps, command_line("dmft", alpha=1, steps=steps)) for steps in (100, 300))
    rows = ([steps, done.seconds, round(done.peak_mib)] for steps, done in runs)
    report("Solver, 400,000 samples", ["steps", "time (s)", "peak (MiB)"], rows)
