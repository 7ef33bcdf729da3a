"""Runs the product as a user does."""

import contextlib
import functools
import itertools
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from minority_game.pipeline.files.tables import read_table
from minority_game.pipeline.jobs.planning import all_studies

ROOT = Path(__file__).parents[1]
QUICK = "--configfile", ROOT / "config" / "quick.yaml"
STUDIES = sorted(path.parent.name for path in ROOT.glob("src/minority_game/studies/*/plan.py"))
TABLE, FIGURE = "results/tables/runs.parquet", "figures/fig3_volatility.png"
LAUNCH = sys.executable, "-P", "-m", "minority_game.pipeline.execution.launch"
TINY = """
agents: 100
steps: 40
burn_in: 20
seeds: [1, 2]
alpha_sweep: {alpha: [0.1, 1], q0: 0}
q0_sweep: {alpha: 0.1, q0: [0, 0.1]}
"""


def call(*command, check=True, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert not check or done.returncode == 0, done.stderr[-4000:]
    return done


def cli(*arguments, **options):
    return call(sys.executable, "-m", "minority_game", *arguments, **options)


def snakemake_command(folder, *arguments, snakefile=ROOT / "Snakefile"):
    """What `bash run snakemake` starts."""
    # One core starts the fewest workers. The tests themselves run side by side.
    place = ["--cores=1", "--snakefile", snakefile, "--directory", folder]
    return list(map(str, [*LAUNCH, *place, *arguments]))


@functools.cache
def _forker():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-P", ROOT / "tests/forker.py"], **pipes)


def snakemake(folder, *arguments, snakefile=ROOT / "Snakefile", check=True, **options):
    """With `options`, such as another environment, it gets an interpreter of its own."""
    command = snakemake_command(folder, *arguments, snakefile=snakefile)
    if options:
        return call(*command, check=check, **options)
    with tempfile.NamedTemporaryFile("r") as out, tempfile.NamedTemporaryFile("r") as err:
        request = command[len(LAUNCH) :], [out.name, err.name]
        print(json.dumps(request), file=_forker().stdin, flush=True)
        status = int(_forker().stdout.readline())
        done = subprocess.CompletedProcess(command, status, out.read(), err.read())
    assert not check or status == 0, done.stderr[-4000:]
    return done


def planned(folder, *arguments, **options):
    """The jobs that a call would run, counted by rule."""
    done = snakemake(folder, *arguments, "--dry-run", "--quiet=rules", **options)
    counts = re.findall(r"^(\w+) +(\d+)$", done.stdout + done.stderr, re.M)
    targets = "total", "all", "paper", "sweeps"
    return {rule: int(count) for rule, count in counts if rule not in targets}


def with_config(folder, text=TINY, encoding="utf-8"):
    (folder / "config").mkdir(parents=True, exist_ok=True)
    (folder / "config" / "config.yaml").write_text(text, encoding)
    return folder


def outputs(folder):
    files = [*folder.glob("results/tables/*"), *folder.glob("figures/*")]
    return {path.name: path.read_bytes() for path in files if path.suffix != ".partial"}


def runs_in(folder):
    return {path.name: path.read_bytes() for path in folder.glob("results/runs/*/*")}


def assert_like(folder, other, *names):
    """These files, and all other tables and figures that `folder` has, are the same bytes."""
    own = outputs(folder)
    assert {Path(name).name for name in names} <= own.keys()
    assert own.items() <= outputs(other).items()


def allow_interrupt():
    """A background shell starts its children deaf to Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def interrupt(call, at):
    """Raises Ctrl-C inside `call`, at the start or end of a function with this number, from 0.

    Returns how many such starts and ends there were, which exceeds `at` if the call got that far.
    """
    events = itertools.count()

    def profile(frame, event, argument):
        if event in ("call", "return", "c_return") and next(events) == at:
            raise KeyboardInterrupt

    with contextlib.suppress(KeyboardInterrupt):
        sys.setprofile(profile)
        try:
            call()
        finally:
            sys.setprofile(None)
    return next(events)


def wait_for(folder, pattern, process):
    while not any(folder.glob(pattern)):
        assert process.poll() is None, f"the workflow ended before it made {pattern}"
        time.sleep(0.002)


def studies_from(*layers):
    """All studies under the default config, overridden by files and dictionaries."""
    return all_studies(ROOT, *layers)


def edited_package(folder, *edits):
    """An environment that imports a copy of the package, after edits (file, old text, new text)."""
    package = shutil.copytree(ROOT / "src/minority_game", folder / "source/minority_game")
    for name, old, new in edits:
        text = (package / name).read_text("utf-8")
        assert old in text, f"{name} no longer has {old!r}"
        (package / name).write_text(text.replace(old, new, 1), "utf-8")
    return {**os.environ, "PYTHONPATH": str(package.parent)}


def git(folder, *arguments):
    identity = "-c", "user.name=test", "-c", "user.email=test@example.org"
    return call("git", *identity, "-c", "commit.gpgsign=false", *arguments, cwd=folder).stdout


def python(program, **options):
    return call(sys.executable, "-c", program, **options)


class Tables(dict):
    """A folder's tables, read on first use."""

    def __init__(self, folder):
        self.folder = folder

    def __missing__(self, name):
        self[name] = read_table(self.folder / "results" / "tables" / f"{name}.parquet")
        return self[name]

    def pick(self, names):
        return [self[name] for name in names.split()]
