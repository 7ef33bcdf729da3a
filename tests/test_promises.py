"""What a release accepted and stored keeps working. Add to `formats/`, and never edit it."""

import inspect
import shutil

from support import ROOT, config_from

import minority_game as mg
from minority_game.study.jobs import new_job
from minority_game.study.plan import jobs_by_table
from minority_game.study.runfiles import read_runs
from minority_game.tables.storage import read_table

V1 = ROOT / "tests" / "formats" / "v1"
RUN = {"agents": 50, "alpha": 0.5, "steps": 20}


def test_files_of_format_1_open_and_their_seed_plays_the_same_game(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    job = new_job("simulate", **RUN)
    job.path.parent.mkdir(parents=True)
    shutil.copy(V1 / "run.json", job.path)
    (stored,) = read_runs([job])
    assert read_table(V1 / "runs.parquet").iloc[0].to_dict() == stored
    assert stored.items() <= mg.simulate(**RUN).as_dict().items()


def test_a_config_of_format_1_gives_its_jobs():
    assert len(jobs_by_table(config_from(V1 / "config.yaml"))["runs"]) == 423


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
