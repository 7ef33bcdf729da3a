"""Figure 13, the game of the fickle agents, and our claims on the calm state."""

import numpy as np
import pytest
from figure_check import check_figure, means
from study_check import check_runs, first_market, jobs_of, rows_from, verdicts_around
from support import ROOT, Tables

import minority_game as mg
from minority_game.studies.calm import claims, fickle, figures, plan
from minority_game.studies.calm import tables as made


def test_the_small_game_is_its_rule_written_in_floats():
    run = plan.SmallGame(alpha=1e-4, p=150, steps=1500)
    xi, m = fickle.draw_fickle_agents(run)
    assert np.abs(m).max() < 1
    assert xi[0, 0] ** 2 == pytest.approx(np.log(1 / (np.pi * 1e-4)) / 2, rel=0.01)
    q, squares = np.zeros(run.p), []
    for _ in range(run.steps):
        a = (np.where(q >= 0, 1, -1) - m) @ xi
        q -= xi @ a
        squares.append(a @ a / run.p**2)
    found = fickle.measure_volatility(run, 1)["scaled_variance"]
    assert found == pytest.approx(np.mean(squares[750:]), rel=0.05)


def test_figure_13(tables):
    expected, both = {("kappa", "limit of large q(0)"): [[0, 1], [1, 1]]}, tables["calm_volatility"]
    for alpha, own in tables["calm_runs"].groupby("alpha"):
        label, limit = f"alpha = {alpha:g}", mg.theory.calm(alpha).c
        expected["c", label] = means(own, "q0", "c")
        expected["kappa", label] = means(own, "q0", "(1 - phi) / alpha")
        expected["c", f"_limit, {label}"] = [[own.q0.min(), limit], [own.q0.max(), limit]]
    small, p = both.query("source == 'small'"), both.attrs["config"]["calm"]["small"]["p"]
    for label, own in (("small game", small[small.p == p]), ("full game", both.query("q0 > 0"))):
        expected["law", label] = means(own, "-log(alpha)", "scaled_variance")[::-1]
    ends = -np.log([small.alpha.min(), small.alpha.max()])
    expected["law", "(2 + L) / 6"] = np.column_stack([ends, (2 + ends - np.log(np.pi)) / 6])
    expected["law", "the paper's law"] = [[end, 0.5] for end in ends]
    for alpha, own in small.groupby("alpha"):
        if own.p.nunique() > 1:
            label, law = f"small game, alpha = {alpha:g}", (2 - np.log(np.pi * alpha)) / 6
            expected["size", label] = means(own, "p", "scaled_variance")
            expected["size", f"_law, {label}"] = [[own.p.min(), law], [own.p.max(), law]]
    check_figure(figures.fig13_calm, tables, "calm_runs calm_volatility", expected)


def test_a_sample_of_the_published_runs_recomputes():
    check_runs(plan.approach, made.calm_runs)
    (row,) = rows_from([first_market(jobs_of(plan.small)[0])])
    assert row["scaled_variance"] == Tables(ROOT)["calm_volatility"].scaled_variance[0]


@pytest.mark.parametrize(
    ("change", "claim", "after"),
    [
        ("calm_runs: c = c - 0.04", "calm_c", "approximate"),
        ("calm_volatility: scaled_variance = 1.6 + 0.01 * seed", "calm_grows", "fails"),
        ("calm_volatility: scaled_variance = scaled_variance * p", "calm_small_game", "fails"),
    ],
)
def test_a_changed_table_turns_the_verdict(change, claim, after):
    names = "calm_runs calm_volatility"
    assert verdicts_around(claims.claims, names, change, claim) == ("holds", after)
