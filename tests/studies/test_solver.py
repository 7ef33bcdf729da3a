"""Figure 7, and the claims on the single-agent process."""

import pytest
from figure_check import check_figure, curve, means, vertical
from study_check import assert_same, jobs_of, rows_from, verdicts_around
from support import ROOT, Tables

import minority_game as mg
from minority_game.studies.solver import claims, figures, plan
from minority_game.studies.solver import tables as made


def test_figure_7(tables):
    dmft, label = tables["dmft"], "stationary formula"
    both = dmft[dmft.source == "simulation"].merge(
        dmft[dmft.source == "solver"], on=["alpha", "q0"], suffixes=("", "_n")
    )
    panels, long = ("main", "residual", "formula"), tables["runs"].query("alpha > 0.3374")
    expected = {(panel, "alpha_c"): vertical(tables, "alpha_c") for panel in panels}
    expected |= {(panel, "_zero"): [[0, 0], [1, 0]] for panel in panels[1:]}
    expected["main", label] = curve(tables, dmft.alpha, "sigma_approx")
    long = long.assign(formula=mg.theory.stationary(long.alpha).sigma_approx)
    gaps = means(long, "alpha", "100 * (formula / sigma - 1)")
    expected["formula", "formula against long runs"] = gaps
    for q0, own in both.groupby("q0"):
        played = f"simulation, q(0) = {q0:g}"
        expected["main", f"solver, q(0) = {q0:g}"] = means(own, "alpha", "sigma_n")
        expected["main", played] = means(own, "p / agents", "sigma")
        expected["residual", played] = means(own, "p / agents", "100 * (sigma / sigma_n - 1)")
    check_figure(figures.fig7_solver, tables, "dmft theory runs", expected)


def test_a_published_point_recomputes():
    jobs = [job for job in jobs_of(plan.runs) if (job.run.alpha, job.run.q0) == (1, 0)]
    assert_same(made.dmft(rows_from(jobs)), Tables(ROOT)["dmft"].query("alpha == 1 and q0 == 0"))


@pytest.mark.parametrize(
    ("change", "claim", "before", "after"),
    [
        (
            "dmft: sigma = sigma * (1 + 0.2 * (source == 'solver'))",
            "single_agent_large_alpha",
            "holds",
            "fails",
        ),
        (
            "dmft_ensembles: sigma = sigma * (1 + 0.12 * (source == 'solver') * (q0 - 0.5))",
            "single_agent_small_alpha",
            "holds",
            "approximate",
        ),
    ],
)
def test_a_changed_table_turns_the_verdict(change, claim, before, after):
    assert verdicts_around(claims.claims, "dmft dmft_ensembles", change, claim) == (before, after)
