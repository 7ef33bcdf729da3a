"""Today's code beside the first release, commit 9fe2905, which runs in its own environment."""

import functools
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil
from harness import python, report, timed_call

ROOT, COMMIT = Path(__file__).parents[1], "9fe2905"
_SCRATCH = tempfile.TemporaryDirectory()
_MILLION = "simulate(agents=10**6, alpha=1e-4, steps=1000, q0={}, threads={})"
_CALLS = {
    "N = 1e6, p = 100, q0 = 0, 1000 steps": _MILLION.format(0, 1),
    "the same on 2 threads": _MILLION.format(0, 2),
    "q0 = 1, one thread": _MILLION.format(1, 1),
    "dmft, alpha = 0.0032, 64 steps, 2e6 samples": "dmft(alpha=0.0032, steps=64, samples=2e6)",
}


@functools.cache
def _release() -> Path:
    folder = Path(_SCRATCH.name)
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    subprocess.run([folder / "run", "true"], check=True)
    return folder


def _calls() -> Iterator[list[object]]:
    interpreters = [root / ".venv/bin/python" for root in (_release(), ROOT)]
    for name, call in _CALLS.items():
        rounds = [[timed_call(call, own) for own in interpreters] for _ in range(3)]
        then, now = map(min, zip(*rounds, strict=True))
        yield [name, then, now, then / now]
    run = "-m", "minority_game", "simulate", "--agents=1e7", "--alpha=1e-5", "--steps=20"
    then, now = (python(*run, using=own).peak_mib * 2**20 / 1e7 for own in interpreters)
    yield ["peak bytes an agent, N = 1e7, p = 100", then, now, then / now]


def engines() -> None:
    report("Beside the first release: best of 3 (s)", ["work", COMMIT, "today", "ratio"], _calls())


def _memory(process: psutil.Process) -> int:
    """Of the whole tree. Pages that processes share are divided among them."""
    total = 0
    with suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                total += member.memory_full_info().pss
    return total


def _workflow(root: Path, *arguments: str) -> tuple[float, float, set[str]]:
    """From an empty folder: the seconds, the peak MiB, and the names of the run files."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        command = [root / "run", "snakemake", *arguments, "--cores=8", "--directory", folder]
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=root, stdout=log, stderr=log)
        while process.poll() is None:
            peak = max(peak, _memory(process))
            with suppress(psutil.TimeoutExpired):
                process.wait(1)
        took = time.perf_counter() - began
        if process.returncode:
            log.seek(0)
            raise RuntimeError(log.read()[-3000:].decode(errors="replace"))
        return took, peak / 2**20, {path.name for path in Path(folder).glob("results/runs/*/*")}


@functools.cache
def _compile_kernels() -> None:
    for root in (_release(), ROOT):
        _workflow(root, "--configfile", "config/quick.yaml")


def _beside(name: str, released: list[str], today: list[str]) -> None:
    _compile_kernels()
    (then, then_mib, runs), (now, now_mib, made) = (
        _workflow(_release(), *released),
        _workflow(ROOT, *today),
    )
    if runs - made:
        raise RuntimeError(f"today's workflow left out {len(runs - made)} runs")
    header = ["runs", f"{COMMIT} (s)", "today (s)", "ratio", f"{COMMIT} (MiB)", "today (MiB)"]
    row = [len(runs), round(then), round(now), then / now, round(then_mib), round(now_mib)]
    report(name, header, [row])


def paper() -> None:
    _beside("The target paper", ["paper"], ["paper"])


def studies() -> None:
    """The release's runs, tables and figures. The verdicts and two figures need new runs too."""
    files = [*_release().glob("results/tables/*"), *_release().glob("figures/*.png")]
    kept = [path for path in files if not path.name.startswith(("claims", "fig9", "fig11"))]
    targets = [str(path.relative_to(_release())) for path in kept]
    _beside("The release's studies", ["all"], targets)


def groups() -> None:
    """The overhead of cluster groups: small runs, through a scheduler that is only a shell."""
    arguments = ["paper", "--config", "agents=400", "seeds=1", "alpha_sweep={alpha: 1}"]
    arguments += ["--executor=cluster-generic", "--cluster-generic-submit-cmd=bash", "--jobs=1"]
    arguments += ["--group-components=short=40", "--seconds-between-status-checks=1"]
    _beside("In cluster groups", arguments, arguments)
