"""Tests run files, tables and `init`: nothing is lost, and nothing foreign is read."""

import errno
import json
import re
from pathlib import Path

import pandas as pd
import pytest
from support import ROOT, cli

from minority_game import InputError, __version__
from minority_game.machine.atomic import write_atomically
from minority_game.pipeline.files.runs import read_records, read_runs, write_run
from minority_game.pipeline.files.tables import read_table, table_bytes
from minority_game.pipeline.jobs.kinds import ENSEMBLE, SIMULATE

JOBS = [SIMULATE.job(alpha=1, seed=seed) for seed in (1, 2)]
RUN, OTHER = (Path(job.path) for job in JOBS)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:50], "truncated"),
        (lambda text: "", "truncated"),
        (lambda text: '{"c": 0.5}', "not a run file"),
        (lambda text: OTHER.read_text(), "another run"),
        (lambda text: text.replace("0.25", "0.35"), "was changed"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 9'), "version 9"),
    ],
)
def test_a_bad_run_file_is_named(damage, message):
    for job in JOBS:
        write_run(Path(job.path), job.settings, {"c": 0.25}, "a source")
    assert read_runs([RUN]) == [{**JOBS[0].settings, "c": 0.25}]
    RUN.write_text(damage(RUN.read_text()))
    with pytest.raises(InputError, match=f"{RUN} .*{message}"):
        read_runs([OTHER, RUN])


def test_the_reader_drops_an_unused_variant_that_the_package_no_longer_has():
    job = ENSEMBLE.job(alpha=1, seeds=2)
    stored = {"runs": [{"c": 0.25, "removed": 0}, {"c": 0.5, "removed": 0}]}
    write_run(path := Path(job.path), job.settings | {"removed": 0}, stored, "a source")
    (record,) = read_records([path])
    assert record["settings"] == job.settings
    assert record["result"] == {"runs": [{"c": 0.25}, {"c": 0.5}]}
    assert json.loads(path.read_text())["result"] == stored


def test_a_full_disk_keeps_the_old_file(monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_atomically(Path("table"), b"old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="No space left on device: 'table'"):
        write_atomically(Path("table"), b"new")
    assert [(path.name, path.read_bytes()) for path in Path().iterdir()] == [("table", b"old")]


def test_a_table_carries_its_provenance():
    Path("t.parquet").write_bytes(table_bytes(pd.DataFrame({"x": [1.5]}), {"agents": 7}))
    about = {"format_version": 1, "package_version": __version__, "config": {"agents": 7}}
    assert read_table(Path("t.parquet")).attrs == pd.read_parquet("t.parquet").attrs == about


def test_a_users_own_table_is_read_and_a_broken_one_is_named():
    pd.DataFrame({"x": [1.5]}).to_parquet(path := Path("t.parquet"))
    assert list(read_table(path).x) == [1.5]
    path.write_bytes(path.read_bytes()[:20])
    with pytest.raises(InputError, match=r"t\.parquet cannot be read as Parquet"):
        read_table(path)


def test_init_copies_the_workflow_and_overwrites_nothing():
    cli("init", "my study")
    for name in ("Snakefile", "config/config.yaml", "profiles/slurm/config.yaml"):
        assert Path("my study", name).read_bytes() == (ROOT / name).read_bytes()
    for page in Path("my study").rglob("*.md"):
        text = page.read_text("utf-8")
        assert "./run" not in text
        assert all((page.parent / link).exists() for link in re.findall(r"\]\(([^)#]+)", text))
    assert "snakemake --cores 8" in Path("my study/README.md").read_text("utf-8")
    Path("my study/config/config.yaml").write_text("mine")
    Path("my study/Snakefile").unlink()
    done = cli("init", "my study", check=False)
    assert done.returncode == 2
    assert "config.yaml" in done.stderr
    assert Path("my study/config/config.yaml").read_text() == "mine"
    assert not Path("my study/Snakefile").exists()
