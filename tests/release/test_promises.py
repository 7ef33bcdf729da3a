"""What a release accepted and stored keeps working. Add to `formats/`, and never edit it.

Commit 9fe2905 wrote `formats/v1`, and 405c7fa `formats/1.1.0`. A `program.json` is what the
`program.py` beside it printed there. Release 1.2.0 added the .npz files and the marks.
"""

import inspect
import io
import json
import os
import pickle
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

import attrs
import pandas as pd
import pytest
from support import ROOT, Tables, call, cli, snakemake, studies_from

import minority_game as mg
from minority_game.pipeline.files.runs import read_runs
from minority_game.pipeline.files.tables import read_table
from minority_game.pipeline.jobs import marks
from minority_game.pipeline.jobs.kinds import SIMULATE

FORMATS = ROOT / "tests" / "formats"
V1 = FORMATS / "v1"
BOTH = pytest.mark.parametrize("release", ["v1", "1.1.0"])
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


@BOTH
def test_a_released_program_prints_what_it_did(release):
    today = json.loads(call(sys.executable, FORMATS / release / "program.py").stdout)
    assert_contains(today, json.loads((FORMATS / release / "program.json").read_text()))


@BOTH
def test_released_pickles_open_with_the_new_fields_at_their_defaults(release):
    found = pickle.loads((FORMATS / release / "results.pickle").read_bytes())
    run, solution, above, below, first, trajectory = found
    today = mg.simulate(**RUN, record="sigma_t")
    assert attrs.evolve(run, predictability=today.predictability) == today
    assert run.as_dict()["sigma_t"] == today.sigma_t.tolist()
    assert solution.as_dict()["impact"] == 0 and "sigma" in repr(solution)
    assert (above.ergodic, below.ergodic, first.noise00) == (True, False, 2)
    assert trajectory.spins.tolist() == [[1], [-1], [1]]


def test_the_npz_files_of_format_1_open_and_the_game_carries_on():
    game, result, solution = (
        mg.load(FORMATS / f"1.2.0/{x}.npz") for x in ("game", "result", "solution")
    )
    rules = {"game": "online", "information": "history", "noise": 0.5}
    long = mg.Game(agents=31, memory=3, q0=0.1, seed=2, **rules).run(15, record=["wealth", "price"])
    later = game.run(5, record=["wealth", "price"])
    assert [*result.wealth.tolist(), *later.wealth.tolist()] == long.wealth.tolist()
    assert later.price[-1, -1] == long.price[-1, -1]
    assert solution.response == pytest.approx(mg.dmft(alpha=1, steps=4, samples=9000).response)


@pytest.mark.parametrize("release", ["v1", "1.2.0"])
def test_files_of_format_1_open_and_their_seed_plays_the_same_game(tmp_path, release):
    path = tmp_path / SIMULATE.job(**RUN).path
    path.parent.mkdir(parents=True)
    shutil.copy(FORMATS / release / "run.json", path)
    (stored,) = read_runs([path])
    assert read_table(V1 / "runs.parquet").iloc[0].to_dict().items() <= stored.items()
    assert stored.items() <= mg.simulate(**RUN).as_dict().items()


@BOTH
def test_a_config_of_format_1_gives_its_jobs(release):
    studies = studies_from(FORMATS / release / "config.yaml")
    assert len(studies.jobs_of("minority_game.studies.paper")) == 423 < len(studies.all_jobs())


def test_the_rules_study_and_runs_of_1_1_0_work_before_and_after_an_upgrade(tmp_path):
    with tarfile.open(FORMATS / "1.1.0/folder.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    before, own = Tables(tmp_path)["summary"], {"snakefile": tmp_path / "Snakefile"}
    runs = {path: path.read_bytes() for path in tmp_path.glob("results/runs/*/*")}
    released, last = own["snakefile"].read_text(), 'include: "workflow/rules/article.smk"\n'
    own["snakefile"].write_text(released.replace(last, f'{last}include: "own/sizes.smk"\n'))
    shell = os.environ | {"PYTHONPATH": str(tmp_path / "own")}
    snakemake(tmp_path, "sizes", "figures/fig1_correlation.png", env=shell, **own)
    assert set(Tables(tmp_path)["sizes"].agents) == {100, 200}
    own["snakefile"].write_text(released)
    cli("init", tmp_path)
    snakemake(tmp_path, "results/tables/summary.parquet", **own)
    assert own["snakefile"].read_bytes() == (ROOT / "Snakefile").read_bytes()
    assert runs == {path: path.read_bytes() for path in runs}
    pd.testing.assert_frame_equal(Tables(tmp_path)["summary"][before.columns], before)


def test_a_folder_of_format_1_carries_on_with_the_same_rows(tmp_path):
    with tarfile.open(V1 / "folder.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    before, config = Tables(tmp_path).pick("runs summary"), tmp_path / "config/config.yaml"
    own, points = config.read_bytes(), pd.read_csv(tmp_path / "figures/fig1_correlation.csv")
    refused = snakemake(tmp_path, "paper", snakefile=tmp_path / "Snakefile", check=False)
    assert "Run `minority-game init .` here" in refused.stdout + refused.stderr
    cli("init", tmp_path)
    assert config.read_bytes() == own
    assert (
        "Stale runs"
        not in snakemake(
            tmp_path, "figures/fig1_correlation.png", snakefile=tmp_path / "Snakefile"
        ).stderr
    )
    for then, now in zip(before, Tables(tmp_path).pick("runs summary"), strict=True):
        pd.testing.assert_frame_equal(now[then.columns], then)
    drawn = pd.read_csv(tmp_path / "figures/fig1_correlation.csv")
    drawn = drawn[~drawn.series.str.contains("ours")].reset_index(drop=True)
    pd.testing.assert_frame_equal(drawn, points)


@pytest.mark.parametrize("commit", ["9fe2905", "405c7fa"])
def test_every_table_column_claim_and_figure_of_a_release_is_still_there(tmp_path, commit):
    command = ["git", "archive", commit, "results", "figures"]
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
        "payoff record theta threads",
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


def test_the_runs_of_1_1_0_are_still_valid():
    """Take a kind out of this test only when its numbers are meant to change."""
    changed = {
        family: job.kind.name
        for family, job in marks.shipped_jobs(ROOT).items()
        if (released := marks.stored_mark(job, {"package_version": "1.1.0"}))
        and released != json.loads(marks.KNOWN.read_text())["families"][family]["mark"]
    }
    assert changed == {}
    assert marks.stored_mark(SIMULATE.job(alpha=1, temperature=0.37), {"package_version": "1.1.0"})


def test_a_provenance_record_keeps_the_fields_of_format_1():
    sample = json.loads((FORMATS / "1.2.0/record.json").read_text())
    today = json.loads((ROOT / "results/provenance/paper.runs.json").read_text())
    assert sample.keys() <= today.keys()
    assert sample["format_version"] == today["format_version"] == 1
