"""Figure 12, and the measurement of alpha_c."""

import numpy as np
import pytest
from figure_check import check_figure, curve, means, vertical
from study_check import check_runs, verdicts_around
from support import ROOT, Tables

from minority_game.studies.critical import claims, figures, plan
from minority_game.studies.critical import tables as made


def test_figure_12(tables):
    runs, zero = tables["predictability"], tables["alpha_c"].value[0]
    wanted = runs.attrs["config"]["critical"]["predictability"]["fitted"]
    alpha, mean = means(runs[runs.alpha.isin(wanted)], "p / agents", "predictability").T
    near = tables["theory"].query(f"0.9 * alpha_c <= alpha <= {1.06 * alpha.max()}")
    x = np.linspace(zero, alpha.max(), 30)
    parabola = np.polynomial.Polynomial.fit(alpha, mean**0.5, 2)
    assert parabola(zero) == pytest.approx(0, abs=1e-9)
    expected = {
        ("main", "simulation"): means(runs, "p / agents", "predictability"),
        ("main", "theory"): curve(tables, runs.alpha, "predictability"),
        ("root", "simulation"): np.column_stack([alpha, mean**0.5]),
        ("root", "theory"): means(near, "alpha", "predictability ** 0.5"),
        ("root", "fitted parabola"): np.column_stack([x, parabola(x)]),
        **{(panel, "alpha_c"): vertical(tables, "alpha_c") for panel in ("main", "root")},
    }
    check_figure(figures.fig12_predictability, tables, "predictability alpha_c theory", expected)


def test_the_fit_finds_a_known_zero():
    runs = Tables(ROOT)["predictability"]
    runs["predictability"] = runs.eval("((alpha - 0.3) * (2 - alpha)) ** 2")
    assert made.alpha_c(runs).value[0] == pytest.approx(0.3)


def test_the_published_alpha_c_has_an_error_under_0_004():
    fit = Tables(ROOT)["alpha_c"].iloc[0]
    assert fit["error"] < 0.004
    assert fit["bias"] == pytest.approx(-0.002, abs=0.001)


@pytest.mark.parametrize(
    ("jobs", "table"), [(plan.runs, made.critical), (plan.predictability, made.predictability)]
)
def test_the_published_runs_recompute(jobs, table):
    check_runs(jobs, table)


@pytest.mark.parametrize(
    ("change", "claim", "before", "after"),
    [
        ("alpha_c: value = value + 0.023", "alpha_c", "holds", "approximate"),
        ("predictability: phi = phi - 0.02", "fickle_at_alpha_c", "holds", "approximate"),
    ],
)
def test_a_changed_table_turns_the_verdict(change, claim, before, after):
    assert verdicts_around(
        claims.claims, "critical critical_more predictability alpha_c", change, claim
    ) == (before, after)
