"""The committed tables, figures and page still follow from today's code and config."""

import re

import numpy as np
import pandas as pd
import pytest
from figure_check import check_figure
from support import ROOT, config_from, tables_in

from minority_game.claims.page import page
from minority_game.parameters import GAME_RULES
from minority_game.plots.build import figure_data
from minority_game.study.costs import cost_of
from minority_game.study.outputs import CLAIMS_PAGE, DERIVED_TABLES, FIGURE_TABLES, figure_path
from minority_game.study.plan import jobs_by_table
from minority_game.study.tasks import perform
from minority_game.tables.build import derive
from minority_game.tables.gathered import GATHER
from minority_game.tables.storage import read_table, write_table

STALE = "stale: run `./run snakemake --cores 8` and commit the result"
VARIATIONS = (*GAME_RULES, "prepared")
JOBS = jobs_by_table(config_from())


@pytest.fixture(scope="module")
def tables():
    return tables_in(ROOT)


def assert_same(fresh, saved):
    same = {"check_dtype": False, "rtol": 1e-7, "atol": 1e-9, "obj": STALE}
    pd.testing.assert_frame_equal(
        fresh.reset_index(drop=True), saved.reset_index(drop=True), **same
    )


def test_the_tables_come_from_the_default_config(tables):
    assert tables.keys() == {*JOBS, *DERIVED_TABLES}
    assert all(table.attrs["config"] == config_from() for table in tables.values()), STALE


@pytest.mark.parametrize(
    "name", ["runs", "critical", "lags", "onset", "limit_runs", "game_runs", "switch_runs"]
)
def test_some_runs_recompute(name, tables):
    """One quick job of each kind and variation, and a few more from all over the table."""
    quick = [i for i, job in enumerate(JOBS[name]) if cost_of(job).seconds < 8]
    kinds = {
        (JOBS[name][i].kind, *map(JOBS[name][i].settings.get, VARIATIONS)): i for i in quick[::-1]
    }
    cheap = [i for i in quick if cost_of(JOBS[name][i]).seconds < 0.5]
    picked = sorted({*kinds.values(), *cheap[:: len(cheap) // 5 + 1]})
    rows = [{**JOBS[name][i].settings, **perform(JOBS[name][i])} for i in picked]
    fresh = GATHER[name](rows)
    assert picked and len(tables[name]) == len(JOBS[name])
    assert_same(fresh, tables[name].iloc[picked])


@pytest.mark.parametrize("name", ["dmft", "transient"])
def test_a_solver_point_recomputes(name, tables, tmp_path):
    jobs = [job for job in JOBS[name] if (job.settings["alpha"], job.settings["q0"]) == (1, 0)]
    fresh = GATHER[name]([{**job.settings, **perform(job)} for job in jobs])
    write_table(tmp_path / "fresh.parquet", fresh, {})  # storing decides how a gap is spelt
    fresh = read_table(tmp_path / "fresh.parquet")
    assert_same(fresh, tables[name].query("alpha == 1 and q0 == 0"))


@pytest.mark.parametrize("name", DERIVED_TABLES)
def test_derived_tables_recompute(name, tables):
    assert_same(derive(name, {key: tables[key] for key in DERIVED_TABLES[name]}), tables[name])


@pytest.mark.parametrize("name", FIGURE_TABLES)
def test_figures_redraw(name, tables):
    assert_same(figure_data(name, ROOT), pd.read_csv(ROOT / figure_path(name, "csv")))
    check_figure(name, ROOT, tables)


def test_the_page_is_current(tables):
    assert page(tables) == (ROOT / CLAIMS_PAGE).read_text(encoding="utf-8"), STALE


@pytest.mark.parametrize("name", ["README.md", "docs/findings.md"])
def test_the_docs_quote_the_page(name):
    quoted = re.findall(r"-?[\d.]+ ± [\d.]*\d", (ROOT / name).read_text(encoding="utf-8"))
    published = (ROOT / CLAIMS_PAGE).read_text(encoding="utf-8")
    assert quoted
    assert [number for number in quoted if f"| {number} |" not in published] == []


def test_the_paper_scale_agrees_with_the_theory(tables):
    above = tables["summary"].query("alpha >= 0.5")
    theory = tables["theory"]
    assert len(above) >= 20
    for name in ("c", "phi"):
        expected = np.interp(above.p / above.agents, theory.alpha, theory[name])
        assert np.abs(above[name] - expected).max() < 0.015
