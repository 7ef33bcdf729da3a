"""Timing and reporting for the benchmarks. Import it before NumPy: it pins BLAS to one thread."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

for _library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"


def seconds(function: Callable[[], object]) -> float:
    began = time.perf_counter()
    function()
    return time.perf_counter() - began


def interleaved(functions: Sequence[Callable[[], object]], rounds: int = 3) -> list[float]:
    """Each function's median time. They take turns, so a drift in the machine hits all alike."""
    times = [[seconds(function) for function in functions] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


class Process(NamedTuple):
    seconds: float
    peak_mib: float
    output: str


def python(*arguments: object) -> Process:
    """Runs a new interpreter to its end, and reads its peak memory from the system."""
    began = time.perf_counter()
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=Path(__file__).parent
    ) as child:
        output = child.stdout.read().decode()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise RuntimeError(f"{command} failed:\n{output}")
    unit = 1 if sys.platform == "darwin" else 1024
    return Process(time.perf_counter() - began, usage.ru_maxrss * unit / 2**20, output)


def command_line(command: str, **options: object) -> Process:
    return python("-m", "minority_game", command, *(f"--{k}={v}" for k, v in options.items()))


def report(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, each row as soon as it is measured."""
    print(f"\n### {title}\n\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
