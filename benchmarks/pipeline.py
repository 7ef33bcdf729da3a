"""Where the time of `snakemake --cores 8 paper` goes."""

import json
import resource
import tempfile
import time
from pathlib import Path

from harness import python, report

import minority_game as mg

SNAKEFILE = Path(__file__).parents[1] / "Snakefile"


def _cpu_of(*arguments: object) -> float:
    def so_far() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = so_far()
    python(*arguments)
    return so_far() - before


def pipeline() -> None:
    """Runs the target, then repeats each part alone. The rest is Snakemake's own share."""
    with tempfile.TemporaryDirectory() as folder:
        command = ["-m", "snakemake", "paper", "--cores=8", "-s", SNAKEFILE, "-d", folder]
        began = time.perf_counter()
        total = _cpu_of(*command)
        wall = time.perf_counter() - began
        files = Path(folder, "results/runs").rglob("*.json")
        runs = [json.loads(path.read_text())["settings"] for path in files]
        one_job = _cpu_of(*command, "--forcerun=table", "--dry-run")
        late = _cpu_of(*command, "--forcerun=table") - one_job

    def cpu_in_process(settings: dict) -> float:
        began = time.process_time()
        mg.simulate(**settings)
        return time.process_time() - began

    short = {"alpha": 0.1, "steps": 200}
    cpu_in_process(short)
    simulating = sum(map(cpu_in_process, runs))
    flags = [f"--{name}={value}" for name, value in short.items()]
    whole = sum(_cpu_of("-m", "minority_game", "simulate", *flags) for _ in range(10)) / 10
    starting = len(runs) * (whole - cpu_in_process(short))
    parts = {"start-up of the jobs": starting, "simulation": simulating, "tables and plots": late}
    parts["Snakemake, and contention"] = total - sum(parts.values())
    rows = ([name, round(cpu), f"{cpu / total:.0%}"] for name, cpu in parts.items())
    report(f"Pipeline: {len(runs)} runs in {wall:.0f} s", ["part", "CPU (s)", "share"], rows)
