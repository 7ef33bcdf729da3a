"""The runs of earlier releases are kept if their numbers have not changed, and only then.

Each `runs.tar.gz` in `formats/` was written by its release. It has one run of each accepted kind on
config/quick.yaml, and that of 1.3.0 also has the runs of `jobs_with_variants`.
"""

import json
import os
import sys

import pytest
from releases import assert_contains, check_out, unpack_folder
from support import QUICK, call, edited_package, planned, studies_from

from minority_game.pipeline.files import release
from minority_game.pipeline.files.runs import read_records
from minority_game.pipeline.jobs.computing import compute
from minority_game.pipeline.jobs.kinds import DMFT, SIMULATE
from minority_game.studies.switch.plan import SWITCH

KINDS = {job.kind.name: job.kind for job in studies_from(QUICK[1]).all_jobs()}


def stored_runs(version, folder):
    """Unpacks a release's sample, and returns the job and the record of each run."""
    unpack_folder("v1" if version == "1.0.0" else version, folder, name="runs")
    records = read_records(sorted(folder.glob("results/runs/*/*")))
    return [(KINDS[record["kind"]].job(**record["settings"]), record) for record in records]


@pytest.mark.parametrize("version", release.TAKES)
def test_a_run_of_each_accepted_kind_plays_again_with_the_same_numbers(tmp_path, version):
    runs = stored_runs(version, tmp_path)
    assert {job.kind.name for job, _ in runs} == set(release.TAKES[version]["kinds"].split())
    for job, record in runs:
        assert record["package_version"] == version and (tmp_path / job.path).exists()
        assert release.accepts_stored_run(record, job), job.path
        result = compute(job.kind.function, job.run, 1, job.extras)
        assert_contains(json.loads(json.dumps(result)), record["result"])


@pytest.mark.slow
def test_the_workflow_keeps_the_runs_of_1_3_0_unless_todays_code_is_edited(tmp_path):
    paths = [job.path for job, _ in stored_runs("1.3.0", tmp_path)]
    assert planned(tmp_path, *paths) == {}
    shell = edited_package(
        tmp_path,
        ("variants/majority.py", "-1.0", "-2.0"),
        ("studies/limit/plan.py", ":play_from_uniform_start", ":play_from_oscillation"),
    )
    assert planned(tmp_path, *paths, env=shell) == {"simulate": 1, "dmft": 1, "limit": 1}


def test_a_run_that_an_edited_1_3_0_made_is_not_accepted():
    plain, noisy = SIMULATE.job(alpha=1), SIMULATE.job(alpha=1, noise=1)
    record = {"package_version": "1.3.0", "source": release.released_source("1.3.0", plain)}
    assert release.accepts_stored_run(record, plain)
    assert not release.accepts_stored_run(record, noisy)
    assert not release.accepts_stored_run(record | {"source": "0123456789abcdef"}, plain)


def test_no_run_is_accepted_from_an_unknown_release_or_if_its_numbers_have_changed():
    search = {"short_steps": 8, "resolution": 0.1, "prepared": False, "agents": 10**6}
    assert not release.accepts_runs_from("1.9.0", SIMULATE.job(alpha=1))
    assert not release.accepts_runs_from("1.0.0", DMFT.job(alpha=1, matrices=False))
    assert not release.accepts_runs_from("1.2.0", SIMULATE.job(alpha=1, model="spherical"))
    # Since 1.2.0, a bisection at alpha < 0.01 starts from a guess. A name spells alpha in two ways.
    for version in ("1.0.0", "1.1.0"):
        jobs = (SWITCH.job(alpha=alpha, **search) for alpha in (0.01, 0.005, 2.5e-5))
        assert [release.accepts_runs_from(version, job) for job in jobs] == [True, False, False]


@pytest.mark.slow
def test_the_manifest_of_1_3_0_gives_the_sources_that_its_own_code_gives(tmp_path):
    check_out("c6d2506", tmp_path, "src", "config")
    program = """import json, pathlib
from minority_game.pipeline.jobs.planning import all_studies
jobs = all_studies(pathlib.Path()).all_jobs()
print(json.dumps([(job.kind.name, job.settings, job.source) for job in jobs]))"""
    shell = os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    runs = json.loads(call(sys.executable, "-c", program, cwd=tmp_path, env=shell).stdout)
    assert len({source for *_, source in runs}) > 25
    for kind, settings, source in runs:
        assert release.released_source("1.3.0", KINDS[kind].job(**settings)) == source
