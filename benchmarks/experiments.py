"""Times the user's own experiments, in the library and in the workflow.

An experiment is a function of the user's, and a run is one call of it. `report` prints a Markdown
table, and `python` runs a new interpreter and returns its time, its peak memory and its output.
"""

import json
import tempfile
from pathlib import Path

from harness import python, report

from workflow import Usage, from_empty_folder

_RUN_COUNTS = 200, 2000
_ROUNDS = 3
# The first sweep of a process also pays for the imports and for the start of the workers.
_TIMED_SWEEP = """
import time, pandas, minority_game as mg

def count(seed):
    return {{"total": sum(k % 7 for k in range({loops}))}}

for _ in range({sweeps}):
    began = time.perf_counter()
    mg.sweep(count, seed=range({runs}), threads={threads})
    print(time.perf_counter() - began)
"""


def _in_library(runs: int, threads: int, loops: int = 0, sweeps: int = 1) -> list[float]:
    """Returns the best seconds of each of that many sweeps in one process, and then its peak MiB.

    Each run adds up `loops` numbers.
    """
    program = _TIMED_SWEEP.format(runs=runs, threads=threads, loops=loops, sweeps=sweeps)
    processes = [python("-c", program) for _ in range(_ROUNDS)]
    figures = ([*map(float, process.output.split()), process.peak_mib] for process in processes)
    return [min(column) for column in zip(*figures, strict=True)]


def _in_workflow(entry: dict[str, object], runs: int) -> Usage:
    """Returns what the workflow uses for the table of an entry of `sweeps` with that many seeds."""
    sweeps = {"timed": entry | {"seed": {"from": 1, "to": runs}}}
    arguments = "results/sweeps/timed.parquet", "--config", f"sweeps={json.dumps(sweeps)}"
    return min(from_empty_folder(*arguments) for _ in range(_ROUNDS))


def experiments() -> None:
    """Prints the gain from a second core, and the cost of trivial runs at two sizes of sweep."""
    _, seconds, _ = _in_library(runs=1, threads=1, loops=10**7, sweeps=2)
    loops_per_second = round(10**7 / seconds)
    alone, in_two = (_in_library(16, threads, loops_per_second)[0] for threads in (1, 2))
    header = ["threads=1 (s)", "threads=2 (s)", "ratio"]
    report("16 runs of a second of pure Python", header, [[alone, in_two, in_two / alone]])

    rows = []
    for runs in _RUN_COUNTS:
        for threads in (1, 2):
            first, later, peak_mib = _in_library(runs, threads, sweeps=2)
            rows.append([runs, threads, first, later, 1000 * later / runs, round(peak_mib)])
    header = ["runs", "threads", "first sweep (s)", "a later one (s)", "its run (ms)", "peak (MiB)"]
    report("Trivial runs in the library", header, rows)

    rows = []
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "trivial.py")).write_text("def run(seed): return {'value': seed}")
        for runs in _RUN_COUNTS:
            own = _in_workflow({"experiment": f"{file}:run"}, runs)
            game = _in_workflow({"agents": 8, "alpha": 1, "steps": 4}, runs)
            ratio = own.seconds / game.seconds
            rows.append([runs, own.seconds, game.seconds, ratio, own.peak_mib, game.peak_mib])
    header = ["runs", "experiment (s)", "simulate (s)", "ratio", "its peak (MiB)", "simulate's"]
    report("Trivial runs in the workflow", header, rows)
