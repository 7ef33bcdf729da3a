"""The workflow and the tests, as multiples of the target `paper` in the same run."""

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
    seconds: float
    cpu_seconds: float
    peak_mib: int
    lines: int
    to_figures: float  # until figures 1 to 6 were on disk


def _memory(pid: int) -> int:
    """Of the whole tree. Pages that processes share are divided among them."""
    total = 0
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += member.memory_full_info().pss
    return total


def _cpu_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def measure(*command: object, root: Path = ROOT, folder: str = "") -> Usage:
    with tempfile.TemporaryFile() as log:
        began, before, peak = time.time(), _cpu_seconds(), 0
        process = subprocess.Popen([root / "run", *command], cwd=root, stdout=log, stderr=log)
        while process.poll() is None:
            peak = max(peak, _memory(process.pid))
            with suppress(subprocess.TimeoutExpired):
                process.wait(2)
        took = time.time() - began
        log.seek(0)
        output = log.read().decode(errors="replace")
    if process.returncode:
        raise RuntimeError(output[-3000:])
    written = [path.stat().st_mtime for path in Path(folder).glob("figures/fig[1-6]_*.png")]
    first = max(written, default=began) - began
    return Usage(took, _cpu_seconds() - before, peak >> 20, output.count("\n"), first)


def from_empty_folder(*arguments: str, root: Path = ROOT) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        command = ["snakemake", *arguments, "--cores=8", "--directory", folder]
        return measure(*command, root=root, folder=folder)


def workflow() -> None:
    from_empty_folder("--configfile", "config/quick.yaml")  # compiles the kernels
    paper, default, tests = from_empty_folder("paper"), from_empty_folder(), measure("pytest")
    works = {"paper": paper, "the default target": default, "pytest": tests}
    rows = [
        [name, round(used.seconds), used.seconds / paper.seconds, used.peak_mib, used.lines]
        for name, used in works.items()
    ]
    first = default.to_figures
    rows.insert(2, ["its figures 1 to 6", round(first), first / paper.seconds, "", ""])
    report("The workflow", ["work", "time (s)", "times paper", "peak (MiB)", "lines"], rows)


def groups() -> None:
    """The overhead of cluster groups: small runs, through a scheduler that is only a shell."""
    runs = ["results/tables/runs.parquet", "--config", "agents=400", "seeds=1"]
    runs += ["alpha_sweep={alpha: 1}"]
    cluster = ["--executor=cluster-generic", "--cluster-generic-submit-cmd=bash", "--jobs=1"]
    cluster += ["--group-components=short=40", "--seconds-between-status-checks=1"]
    local, grouped = (from_empty_folder(*runs, *more).cpu_seconds for more in ([], cluster))
    header = ["local (CPU s)", "in groups (CPU s)", "ratio"]
    report("Tiny runs in cluster groups", header, [[local, grouped, grouped / local]])
