"""`mg.plot` draws the data that it is given, into the axes that it is given."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.figure import Figure

import minority_game as mg


def lines_of(table, **options):
    given = Figure().subplots()
    assert mg.plot.sweep(table, ax=given, **options) is given
    return {line.get_gid(): line.get_xydata() for line in given.lines}


def test_a_sweep_shows_means_errors_and_the_theory_only_above_alpha_c():
    table = mg.sweep(agents=[50, 100], alpha=[0.1, 1, 2], seed=range(3), steps=20)
    lines, by_alpha = lines_of(table, y="c"), table.query("agents == 50").groupby("alpha").c
    assert list(lines) == ["N = 50", "N = 100", "theory"]
    assert lines["N = 50"][:, 1] == pytest.approx(by_alpha.mean().to_numpy())
    alpha, c = lines["theory"].T
    assert mg.theory.alpha_c() < alpha.min() < 0.35
    assert c == pytest.approx(mg.theory.stationary(alpha).c)
    bars = mg.plot.sweep(table, "c", ax=Figure().subplots()).collections[0].get_segments()
    assert np.diff(np.array(bars)[..., 1]).ravel() == pytest.approx(2 * by_alpha.sem().to_numpy())


def test_each_game_gets_its_own_theory_or_none():
    size = {"agents": 30, "steps": 4}
    lines = lines_of(mg.sweep(alpha=[2, 4], noise=[0, 1], majority=[0, 0.5], **size))
    theories = [label for label in lines if label.startswith("theory")]
    assert theories == ["theory, f = 0, T' = 0", "theory, f = 0, T' = 1"]
    alpha, sigma = lines[theories[1]].T
    assert sigma == pytest.approx(mg.theory.stationary(alpha, noise=1).sigma_approx)
    table = mg.sweep(alpha=1, threshold=[0, 0.5], model="grand_canonical", **size)
    threshold, active = lines_of(table, y="active")["theory"].T
    assert active == pytest.approx(mg.theory.grand_canonical(1, threshold=threshold).active)
    assert list(lines_of(table)) == ["simulation"]


def test_the_classic_curve_has_one_series_for_each_n():
    table = mg.sweep(agents=[31, 51], memory=[2, 3, 4], steps=4, game="online", payoff="sign")
    assert {k: len(points) for k, points in lines_of(table).items()} == {"N = 31": 3, "N = 51": 3}


def test_records_are_drawn_as_they_are_and_no_style_changes():
    names, before = ["attendance", "valuations", "response"], mpl.rcParams.copy()
    run, axes = mg.simulate(agents=30, p=4, steps=6, record=names), Figure().subplots(3)
    (line,) = mg.plot.attendance(run, rounds=5, ax=axes[0]).lines
    assert line.get_xydata().tolist() == [[k, run.attendance.flat[k]] for k in range(19, 24)]
    (line,) = mg.plot.valuations(run, agents=[7], ax=axes[1]).lines
    assert np.array_equal(line.get_ydata(), run.valuations[:, 7])
    (image,) = mg.plot.matrix(run, "response", ax=axes[2]).images
    assert np.array_equal(image.get_array(), run.response)
    assert dict.items(mpl.rcParams) == dict.items(before)
    with pytest.raises(mg.InputError, match='record="correlation"'):
        mg.plot.matrix(run)
