"""Figure 7, and the claims on the single-agent process."""

import pytest
from figure_check import check_figure, curve, means, vertical
from study_check import assert_same, jobs_of, rows_from, verdicts_around
from support import ROOT, Tables

from minority_game.studies.solver import claims, figures, plan
from minority_game.studies.solver import tables as made


def test_figure_7(tables):
    dmft, label = tables["dmft"], "paper's approximation"
    both = dmft[dmft.source == "simulation"].merge(
        dmft[dmft.source == "solver"], on=["alpha", "q0"], suffixes=("", "_n")
    )
    highest = both[both.q0 == both.q0.max()]
    expected = {(panel, "alpha_c"): vertical(tables, "alpha_c") for panel in ("main", "residual")}
    expected["residual", "_zero"] = [[0, 0], [1, 0]]
    expected["main", label] = curve(tables, dmft.alpha, "sigma_approx")
    expected["residual", label] = means(highest, "alpha", "100 * (sigma_approx_n / sigma_n - 1)")
    for q0, own in both.groupby("q0"):
        played = f"simulation, q(0) = {q0:g}"
        expected["main", f"solver, q(0) = {q0:g}"] = means(own, "alpha", "sigma_n")
        expected["main", played] = means(own, "p / agents", "sigma")
        expected["residual", played] = means(own, "p / agents", "100 * (sigma / sigma_n - 1)")
    check_figure(figures.fig7_solver, tables, "dmft theory", expected)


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
