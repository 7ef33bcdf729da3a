"""Figure 11, and the claims on the other games."""

import pytest
from figure_check import check_figure, curve, means, vertical
from study_check import check_runs, verdicts_around

from minority_game.studies.games import claims, figures, plan
from minority_game.studies.games import tables as made


def test_figure_11(tables):
    runs, expected = tables["game_runs"], {}
    online = "game == 'online' and information == 'random'"
    for panel, rows, key, label in (
        ("game", "information == 'random' and strategies == 2 and temperature == 0", "game", "{}"),
        ("information", f"{online} and temperature == 0", "information", "{}"),
        ("information", "information == 'history'", "agents", "history, N = {}"),
        ("strategies", "game == 'batch'", "strategies", "S = {}"),
        ("temperature", online, "temperature", "T = {:g}"),
    ):
        expected[panel, "alpha_c"] = vertical(tables, "alpha_c")
        for value, own in runs.query(rows).groupby(key):
            expected[panel, label.format(value)] = means(own, "p / agents", "sigma")
    expected["game", "on-line theory"] = curve(tables, runs.query(online).alpha, "sigma_online")
    for agents, own in tables["sign_runs"].groupby("agents"):
        expected["sign", f"N = {agents}"] = means(own, "p / agents", "sigma ** 2")
    expected["sign", "alpha_c"] = vertical(tables, "alpha_c")
    expected["sign", "random trading"] = [[0, 1], [1, 1]]
    check_figure(figures.fig11_games, tables, "games sign_runs theory", expected)


@pytest.mark.parametrize(
    ("jobs", "table"), [(plan.runs, made.game_runs), (plan.sign_runs, made.sign_runs)]
)
def test_the_published_runs_recompute(jobs, table):
    check_runs(jobs, table)


@pytest.mark.parametrize(
    ("change", "claim", "before", "after"),
    [
        ("game_runs: sigma = 1 + 0.01 * seed", "strategies_minimum_S=3", "holds", "fails"),
        ("sign_runs: sigma = sigma * agents", "sign_collapse", "holds", "fails"),
    ],
)
def test_a_changed_table_turns_the_verdict(change, claim, before, after):
    assert verdicts_around(
        claims.claims, "game_runs game_runs_more sign_runs crowded_runs", change, claim
    ) == (before, after)
