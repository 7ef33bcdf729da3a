"""Tests that exit status 0 means files that match the config, and that nothing reruns in vain."""

import json
import os
import shutil
import time

import pytest
from support import (
    FIGURE,
    QUICK,
    ROOT,
    TABLE,
    Tables,
    git,
    outputs,
    planned,
    snakemake,
    with_config,
)

from minority_game.pipeline.files.runs import write_run

OTHER = "--config", "agents=120"


@pytest.fixture
def clone(tiny_copy, tmp_path):
    """Returns a fresh clone of a project that has committed its results."""
    shutil.copy(ROOT / ".gitignore", tiny_copy)
    for command in (["init"], ["add", "."], ["commit", "-m", "Publish"]):
        git(tiny_copy, *command)
    git(tmp_path, "clone", tiny_copy, "clone")
    return tmp_path / "clone"


def test_a_second_call_does_nothing(quick_run):
    assert planned(quick_run, *QUICK) == {}


def test_a_new_seed_runs_only_its_own_jobs_and_new_steps_rerun_all(tiny_copy):
    assert planned(tiny_copy, "paper", "--config", "seeds=[1,2,3]")["simulate"] == 3
    assert planned(tiny_copy, "paper", "--config", "steps=50")["simulate"] == 6
    assert planned(tiny_copy, "paper", "--config", "agents=1e2") == {}


@pytest.mark.slow
def test_a_fresh_clone_plays_the_games_again_and_stays_clean(clone):
    snakemake(clone, "paper")
    assert len(list(clone.glob("results/runs/*/*.json"))) == 6
    assert git(clone, "status", "--porcelain") == ""


def test_one_figure_in_a_fresh_clone_follows_an_override(clone, tiny_run):
    snakemake(clone, FIGURE, *OTHER)
    assert set(Tables(clone)["summary"].agents) == {120}
    assert (clone / FIGURE).read_bytes() != (tiny_run / FIGURE).read_bytes()
    # The other figures are now older than their table, in content if not by the clock.
    assert "fig1_correlation" in planned(clone, "paper", *OTHER)


def test_a_checkout_does_not_pass_for_the_users_results(clone, tiny_run):
    snakemake(clone, TABLE, *OTHER)
    own = outputs(clone)
    git(clone, "checkout", ".")
    snakemake(clone, TABLE, *OTHER)
    assert outputs(clone) == own != outputs(tiny_run)


def test_one_alpha_fewer_is_seen_without_snakemakes_records(tiny_copy):
    shutil.rmtree(tiny_copy / ".snakemake")
    snakemake(tiny_copy, TABLE, "--config", "alpha_sweep={alpha: 0.1}")
    assert set(Tables(tiny_copy)["runs"].alpha) == {0.1}


def test_a_file_from_elsewhere_is_replaced_whatever_its_date(tiny_copy, tiny_run):
    shutil.copy(ROOT / FIGURE, tiny_copy / FIGURE)
    os.utime(tiny_copy / FIGURE, (time.time() + 3600,) * 2)
    snakemake(tiny_copy, FIGURE)
    assert outputs(tiny_copy) == outputs(tiny_run)


def test_an_edit_to_one_study_reruns_no_other(quick_run):
    jobs = planned(quick_run, *QUICK, "--config", "lags={steps: 120}")
    own = {"lags", "lags_table", "bids_table", "lags_claims"}
    assert jobs.keys() == {*own, "claims", "claims_page", "article"}


def test_a_bad_config_stops_before_any_job(tmp_path):
    done = snakemake(with_config(tmp_path, "agnets: 5", "utf-16"), check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].endswith("did you mean agents?")
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "results").exists()


def test_a_truncated_run_is_named_and_not_averaged(tiny_run, tiny_copy):
    victim = next(tiny_copy.glob("results/runs/*/*.json"))
    victim.write_text(victim.read_text()[:40])
    done = snakemake(tiny_copy, "paper", check=False)
    assert done.returncode != 0
    assert f"{victim.name} is truncated" in done.stderr
    victim.unlink()
    snakemake(tiny_copy, TABLE, victim.relative_to(tiny_copy))
    assert outputs(tiny_copy) == outputs(tiny_run)


def test_a_run_with_a_new_result_makes_its_table_stale(tiny_copy):
    path = next(tiny_copy.glob("results/runs/*/*.json"))
    record = json.loads(path.read_text())
    write_run(path, record["settings"], record["result"] | {"sigma": 9.0}, record["source"])
    assert "runs" in planned(tiny_copy, FIGURE)
