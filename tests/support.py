"""Runs the product as a user does."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


def call(*command, check=True, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert not check or done.returncode == 0, done.stderr[-4000:]
    return done


def cli(*arguments, **options):
    return call(sys.executable, "-m", "minority_game", *arguments, **options)


def snakemake_command(folder, *arguments):
    place = ["--snakefile", ROOT / "Snakefile", "--directory", folder, "--cores", 4]
    return list(map(str, [sys.executable, "-m", "snakemake", *arguments, *place]))


def snakemake(folder, *arguments, **options):
    return call(*snakemake_command(folder, *arguments), **options)
