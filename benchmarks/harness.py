"""Times and reports for the benchmarks. Import it before NumPy: it pins BLAS to one thread."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

for _library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"

ROOT = Path(__file__).parents[1]


def seconds(function: Callable[[], object]) -> float:
    """Returns the wall-clock time of one call."""
    began = time.perf_counter()
    function()
    return time.perf_counter() - began


def interleaved(functions: Sequence[Callable[[], object]], rounds: int = 3) -> list[float]:
    """Returns each function's shortest time in seconds, out of `rounds` calls.

    The functions take turns, so that noise hits all alike.
    """
    times = [[seconds(function) for function in functions] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


class Process(NamedTuple):
    """Holds the wall-clock time, the peak memory and the output of a process that has ended."""

    seconds: float
    peak_mib: float
    output: str


# A child inherits its parent's peak memory, so a small process in between does the measuring.
_METER = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(f"\\n{time.perf_counter() - began} {usage.ru_maxrss}", end="")
sys.exit(status != 0)
"""


def python(*arguments: object, using: object = sys.executable) -> Process:
    """Runs the interpreter `using` on these arguments, and returns its time, memory and output."""
    command = [sys.executable, "-S", "-c", _METER, str(using), *map(str, arguments)]
    process = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parent)
    if process.returncode:
        raise RuntimeError(f"{arguments} failed:\n{process.stderr}")
    output, _, meter = process.stdout.rpartition("\n")
    elapsed, peak = map(float, meter.split())
    return Process(elapsed, peak / (2**20 if sys.platform == "darwin" else 2**10), output)


_TIMED = """
import time, warnings, minority_game as mg
warnings.simplefilter("ignore")
mg.simulate(agents=50000, alpha=0.001), mg.simulate(agents=4000, alpha=1)
began = time.perf_counter()
mg.{}
print(time.perf_counter() - began)
"""


def timed_call(call: str, using: object = sys.executable) -> float:
    """Returns the seconds of `minority_game.<call>` in a new interpreter, `using`.

    `call` is source text, such as "simulate(alpha=1)". Two untimed runs come first, to load the
    compiled code of the standard batch game.
    """
    return float(python("-c", _TIMED.format(call), using=using).output)


def command_line(command: str, **options: object) -> Process:
    """Runs `minority-game <command>` with these options, and returns its time and memory."""
    flags = (f"--{name}={value}" for name, value in options.items())
    return python("-m", "minority_game", command, *flags)


def report(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table, each row as soon as it is measured."""
    print(f"\n### {title}\n\n| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
