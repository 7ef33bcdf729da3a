"""Runs the product as a user does."""

import subprocess
import sys
from pathlib import Path

import yaml

from minority_game.study.config import resolve
from minority_game.study.config_text import read_config
from minority_game.study.outputs import TABLES
from minority_game.tables.storage import read_table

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


def config_from(*layers):
    """The default config, overridden by files and dictionaries."""
    schema = yaml.safe_load((ROOT / "workflow" / "schemas" / "config.schema.yaml").read_text())
    layers = (ROOT / "config" / "config.yaml", *layers)
    return resolve([read_config(x) if isinstance(x, Path) else x for x in layers], schema)


def tables_in(folder):
    return {path.stem: read_table(path) for path in (folder / TABLES).glob("*.parquet")}
