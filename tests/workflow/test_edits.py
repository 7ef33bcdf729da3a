"""An edit that changes a number replays its runs, and one that changes none costs no simulation."""

import json
import shutil

import pytest
from study_check import STALE
from support import FIGURE, QUICK, ROOT, TABLE, Tables, edited_package, planned, snakemake

from minority_game.pipeline.jobs import computing, marks
from minority_game.pipeline.jobs.kinds import SIMULATE

SIGMA = "measure/observables.py", "sigma=math.sqrt(", "sigma=2 * math.sqrt("


def test_comments_docstrings_and_the_version_rerun_nothing(quick_run, tmp_path):
    shell = edited_package(
        tmp_path,
        ("errors.py", "class InputError", "# New.\nclass InputError"),
        ("games/fast/bids.py", '"""The batch game', '"""Our batch game'),
        ("plot/draw.py", '"""Draws', '"""\n\nDraws'),
        ("studies/article/manuscript/main.typ", "#import", "// New.\n#import"),
        ("version.py", '"1.', '"7.'),
    )
    assert planned(quick_run, *QUICK, env=shell) == {}


def test_an_edit_to_a_figure_a_claim_or_a_plan_reruns_just_what_it_decides(quick_run, tmp_path):
    shell = edited_package(
        tmp_path,
        ("studies/critical/figures.py", "2.8", "2.9"),
        ("studies/limit/claims.py", "0.05", "0.04"),
        ("studies/lags/plan.py", "steps=20", "steps=22"),
    )
    own = {"fig12_predictability", "limit_claims", "bids", "bids_table", "lags_claims"}
    assert planned(quick_run, *QUICK, env=shell).keys() == own | {
        "claims",
        "claims_page",
        "article",
    }


@pytest.mark.slow
def test_a_changed_number_replays_the_runs_even_without_snakemakes_records(tiny_copy, tmp_path):
    before, shell = Tables(tiny_copy)["runs"], edited_package(tmp_path, SIGMA)
    shutil.rmtree(tiny_copy / ".snakemake")
    done = snakemake(tiny_copy, TABLE, "--config", "seeds=[1,2,3]", env=shell)
    assert "Stale runs (6): the code now gives other numbers" in done.stderr
    assert list(Tables(tiny_copy)["runs"].query("seed < 3").sigma) == list(2 * before.sigma)


@pytest.mark.slow
def test_a_changed_number_reaches_a_published_figure_whose_runs_are_absent(tiny_copy, tmp_path):
    shutil.rmtree(tiny_copy / "results/runs")
    assert planned(tiny_copy, FIGURE) == {}
    jobs = planned(tiny_copy, FIGURE, env=edited_package(tmp_path, SIGMA))
    assert (jobs["simulate"], jobs["fig3_volatility"]) == (6, 1)


@pytest.mark.slow
def test_an_edit_to_the_solver_spares_the_games_and_a_refactoring_spares_all(quick_run, tmp_path):
    shell = edited_package(
        tmp_path,
        ("theory/replica.py", "means[t]))", "means[t])) * 1 + 1e-4"),
        ("games/reference.py", "self._q -= 2 * (", "self._q += -2 * ("),
    )
    jobs = planned(quick_run, *QUICK, "results/tables/dmft.parquet", FIGURE, env=shell)
    assert jobs == {"dmft": 4, "dmft_table": 1}


@pytest.mark.slow
def test_broken_code_costs_no_stored_run(tiny_copy, tmp_path):
    shell = edited_package(tmp_path, (*SIGMA[:2], "sigma=maths.sqrt("))
    done = snakemake(tiny_copy, "paper", env=shell, check=False)
    assert done.returncode == 1
    assert "name 'maths' is not defined" in done.stderr
    assert len(list(tiny_copy.glob("results/runs/*/*"))) == 6


@pytest.mark.parametrize("broken", ["numpy", "bids", "overlaps 1", "overlaps 2"])
def test_the_probes_see_a_fault_in_any_one_engine(broken, monkeypatch):
    def faulty(market, usable, *rest, **options):
        if broken in (usable[0].name, f"{usable[0].name} {usable[0].width}"):
            market = draw(9, market.agents, market.p)
        return engine(market, usable, *rest, **options)

    from minority_game.games.methods import batch_engine as engine
    from minority_game.games.methods import draw

    job = SIMULATE.job(alpha=1)
    monkeypatch.setattr("minority_game.games.methods.batch_engine", faulty)
    found = computing.probe(**marks.probes_of(job) | {"shared_function": ""})
    assert found != json.loads(marks.KNOWN.read_text())["families"][marks.family_of(job)]["mark"]


def test_the_shipped_marks_are_those_of_this_source():
    known = json.loads(marks.KNOWN.read_text())["families"]
    sources = {family: marks.source_of(job) for family, job in marks.shipped_jobs(ROOT).items()}
    advice = "run `bash run python -m minority_game.pipeline.jobs.marks` and commit the result"
    assert {family: entry["source"] for family, entry in known.items()} == sources, advice


@pytest.mark.slow
def test_the_shipped_marks_are_what_the_probes_give():
    known = json.loads(marks.KNOWN.read_text())["families"]
    for family, job in marks.shipped_jobs(ROOT).items():
        assert computing.probe(**marks.probes_of(job)) == known[family]["mark"], (family, STALE)
