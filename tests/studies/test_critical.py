"""Figure 12, and the measurement of alpha_c."""

import numpy as np
import pytest
from figure_check import check_figure, curve, means, vertical
from study_check import check_runs, verdicts_around
from support import ROOT, Tables

from minority_game import theory
from minority_game.studies.critical import claims, figures, plan
from minority_game.studies.critical import tables as made


def stretched(alpha, zero):
    return theory.stationary(alpha * theory.alpha_c() / zero).predictability


def test_figure_12(tables):
    runs, zero = tables["predictability"], tables["alpha_c"].value[0]
    wanted = runs.attrs["config"]["critical"]["predictability"]["fitted"]
    alpha, mean = means(runs[runs.alpha.isin(wanted)], "p / agents", "predictability").T
    near = tables["theory"].query(f"0.9 * alpha_c <= alpha <= {1.06 * alpha.max()}")
    x = np.linspace(zero, alpha.max(), 30)
    shape = stretched(alpha, zero) ** 0.5
    height = tables["alpha_c"].height[0]
    assert height == pytest.approx(shape @ mean**0.5 / (shape @ shape), rel=1e-4)
    expected = {
        ("main", "simulation"): means(runs, "p / agents", "predictability"),
        ("main", "theory"): curve(tables, runs.alpha, "predictability"),
        ("root", "simulation"): np.column_stack([alpha, mean**0.5]),
        ("root", "theory"): means(near, "alpha", "predictability ** 0.5"),
        ("root", "fitted curve"): np.column_stack([x, stretched(x, zero) ** 0.5 * height]),
        **{(panel, "alpha_c"): vertical(tables, "alpha_c") for panel in ("main", "root")},
    }
    check_figure(figures.fig12_predictability, tables, "predictability alpha_c theory", expected)


@pytest.mark.parametrize("zero", [0.25, 0.36])
def test_the_fit_finds_a_zero_that_is_not_the_theorys(zero):
    runs = Tables(ROOT)["predictability"]
    runs["predictability"] = 0.8 * stretched(runs.alpha, zero)
    assert made.alpha_c(runs).value[0] == pytest.approx(zero)


def test_the_published_alpha_c_has_no_bias_and_an_error_under_0_004():
    fit = Tables(ROOT)["alpha_c"].iloc[0]
    assert fit["error"] < 0.004
    assert fit["bias"] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("jobs", "table"), [(plan.runs, made.critical), (plan.predictability, made.predictability)]
)
def test_a_sample_of_the_published_runs_recomputes(jobs, table):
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
