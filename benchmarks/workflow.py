"""Times the workflow and the tests, as multiples of the target `paper` in the same run.

The workflow is Snakemake's, and its target `paper` reproduces the paper's figures. A checkout's
script `run` runs a command in its Python environment. `report` prints a Markdown table.
"""

import resource
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
from harness import ROOT, report


class Usage(NamedTuple):
    """Holds what a command used, and the number of lines that it printed."""

    seconds: float
    cpu_seconds: float
    peak_mib: int
    lines: int
    seconds_to_figures: float  # This is the time until figures 1 to 6 were on disk.


def _tree_memory(pid: int) -> int:
    """Returns the bytes of a process and its descendants. Shared pages are divided among them."""
    total = 0
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += member.memory_full_info().pss
    return total


def _cpu_seconds() -> float:
    """Returns the user and system time of all child processes that have ended."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def measure(*command: object, root: Path = ROOT, folder: str = "") -> Usage:
    """Runs a command in the environment of the checkout `root`, and returns what it used.

    `folder` is where the command writes its `figures` folder, whose files are timed.
    """
    with tempfile.TemporaryFile() as log:
        began, cpu_before, peak = time.time(), _cpu_seconds(), 0
        process = subprocess.Popen([root / "run", *command], cwd=root, stdout=log, stderr=log)
        while process.poll() is None:
            peak = max(peak, _tree_memory(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(2)
        elapsed = time.time() - began
        log.seek(0)
        output = log.read().decode(errors="replace")
    if process.returncode:
        raise RuntimeError(output[-3000:])
    written = [path.stat().st_mtime for path in Path(folder).glob("figures/fig[1-6]_*.png")]
    to_figures = max(written, default=began) - began
    return Usage(elapsed, _cpu_seconds() - cpu_before, peak >> 20, output.count("\n"), to_figures)


def from_empty_folder(*arguments: str, root: Path = ROOT) -> Usage:
    """Runs the workflow of the checkout `root` with these arguments, in a new empty folder."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["snakemake", *arguments, "--cores=8", "--directory", folder]
        return measure(*command, root=root, folder=folder)


def workflow() -> None:
    """Prints the time and memory of the target `paper`, of the default target and of the tests."""
    from_empty_folder("--configfile", "config/quick.yaml")  # This compiles the kernels.
    paper, default, tests = from_empty_folder("paper"), from_empty_folder(), measure("pytest")
    usages = {"paper": paper, "the default target": default, "pytest": tests}
    rows = [
        [name, round(usage.seconds), usage.seconds / paper.seconds, usage.peak_mib, usage.lines]
        for name, usage in usages.items()
    ]
    first = default.seconds_to_figures
    rows.insert(2, ["its figures 1 to 6", round(first), first / paper.seconds, "", ""])
    report("The workflow", ["work", "time (s)", "times paper", "peak (MiB)", "lines"], rows)


def groups() -> None:
    """Prints the CPU time of tiny runs as local jobs, and bundled into cluster jobs of 40.

    A plain shell stands in for the cluster's scheduler.
    """
    # These settings make the games so small that mostly the overhead of their jobs is timed.
    runs = ["results/tables/runs.parquet", "--config", "agents=400", "seeds=1"]
    runs += ["alpha_sweep={alpha: 1}"]
    cluster = ["--executor=cluster-generic", "--cluster-generic-submit-cmd=bash", "--jobs=1"]
    cluster += ["--group-components=short=40", "--seconds-between-status-checks=1"]
    local, grouped = (from_empty_folder(*runs, *flags).cpu_seconds for flags in ([], cluster))
    header = ["local (CPU s)", "in groups (CPU s)", "ratio"]
    report("Tiny runs in cluster groups", header, [[local, grouped, grouped / local]])
