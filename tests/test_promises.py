"""What a release accepted and stored keeps working. Add to `formats/`, and never edit it.

Commit 9fe2905 wrote all of `formats/v1`; `program.json` is what `program.py` printed there.
"""

import inspect
import io
import json
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import pandas as pd
import pytest
from support import ROOT, Tables, call, cli, snakemake, studies_from

import minority_game as mg
from minority_game.pipeline.files.runs import read_runs
from minority_game.pipeline.files.tables import read_table
from minority_game.pipeline.jobs.kinds import SIMULATE

V1 = ROOT / "tests" / "formats" / "v1"
RUN = {"agents": 50, "alpha": 0.5, "steps": 20}


def assert_contains(today, released):
    if isinstance(released, dict):
        for key, value in released.items():
            assert_contains(today[key], value)
    elif isinstance(released, list):
        for pair in zip(today, released, strict=True):
            assert_contains(*pair)
    elif isinstance(released, float):
        assert today == pytest.approx(released, rel=1e-12, abs=1e-14)
    else:
        assert today == released


def test_a_program_of_the_first_release_prints_what_it_did():
    today = json.loads(call(sys.executable, V1 / "program.py").stdout)
    assert_contains(today, json.loads((V1 / "program.json").read_text()))


def test_files_of_format_1_open_and_their_seed_plays_the_same_game(tmp_path):
    path = tmp_path / SIMULATE.job(**RUN).path
    path.parent.mkdir(parents=True)
    shutil.copy(V1 / "run.json", path)
    (stored,) = read_runs([path])
    assert read_table(V1 / "runs.parquet").iloc[0].to_dict().items() <= stored.items()
    assert stored.items() <= mg.simulate(**RUN).as_dict().items()


def test_a_config_of_format_1_gives_its_jobs():
    assert len(studies_from(V1 / "config.yaml").jobs_of("minority_game.studies.paper")) == 423


def test_a_folder_of_format_1_carries_on_with_the_same_rows(tmp_path):
    with tarfile.open(V1 / "folder.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    before, config = Tables(tmp_path).pick("runs summary"), tmp_path / "config/config.yaml"
    own, points = config.read_bytes(), pd.read_csv(tmp_path / "figures/fig1_correlation.csv")
    refused = snakemake(tmp_path, "paper", snakefile=tmp_path / "Snakefile", check=False)
    assert "Run `minority-game init .` here" in refused.stdout + refused.stderr
    cli("init", tmp_path)
    assert config.read_bytes() == own
    snakemake(tmp_path, "paper", snakefile=tmp_path / "Snakefile")
    for then, now in zip(before, Tables(tmp_path).pick("runs summary"), strict=True):
        pd.testing.assert_frame_equal(now[then.columns], then)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "figures/fig1_correlation.csv"), points)


def test_every_table_column_claim_and_figure_of_the_release_is_still_there(tmp_path):
    command = ["git", "archive", "9fe2905", "results", "figures"]
    if (done := subprocess.run(command, cwd=ROOT, capture_output=True)).returncode:
        pytest.skip("this copy has no git history")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(tmp_path, filter="data")
    then, now = Tables(tmp_path), Tables(ROOT)
    for path in tmp_path.glob("results/tables/*"):
        assert set(then[path.stem]) <= set(now[path.stem]), path.stem
    assert set(then["claims"].claim) <= set(now["claims"].claim)
    assert all(Path(ROOT, "figures", path.name).exists() for path in tmp_path.glob("figures/*"))


def test_released_functions_keep_their_arguments():
    released = {
        mg.simulate: "agents alpha q0 seed steps burn_in game strategies information temperature "
        "record theta threads",
        mg.play: "strategies q0 steps threads",
        mg.dmft: "alpha q0 steps samples seed burn_in replicas",
        mg.theory.stationary: "alpha",
        mg.theory.first_steps: "alpha q0",
        mg.theory.transcendental_roots: "q0",
        mg.theory.volatile_state: "q0 width",
        mg.theory.sigma_high: "alpha phi0",
        mg.theory.sigma_low: "alpha kappa",
    }
    for function, names in released.items():
        assert set(names.split()) <= inspect.signature(function).parameters.keys()
