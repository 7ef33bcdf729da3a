"""The figures of a quick run, and proof that their check can fail."""

import io

import numpy as np
import pandas as pd
import pytest
from figure_check import check_drawing, check_figure, check_picture
from matplotlib.figure import Figure
from matplotlib.image import imread, imsave
from support import tables_in

from minority_game import theory
from minority_game.plots.build import PLOTS, render
from minority_game.study.outputs import FIGURE_TABLES, figure_path

NAME = "fig1_correlation"


@pytest.fixture(scope="module")
def tables(quick_run):
    return tables_in(quick_run)


@pytest.fixture
def data(quick_run):
    return pd.read_csv(quick_run / figure_path(NAME, "csv"))


@pytest.mark.parametrize("name", FIGURE_TABLES)
def test_each_figure_shows_its_tables(name, quick_run, tables):
    check_figure(name, quick_run, tables)


def test_the_tables_show_the_physics(tables):
    summary = tables["summary"].set_index(["alpha", "q0"])
    for row in tables["summary"].query("alpha >= 0.5").itertuples():
        exact = theory.stationary(row.p / row.agents)
        assert (row.c, row.phi) == pytest.approx((exact.c, exact.phi), abs=row.agents**-0.5)
        assert 1 < row.sigma / exact.sigma_approx < 1.15
    volatile, calm = summary.loc[0.05, 0], summary.loc[0.05, 1]
    assert volatile.sigma > 2 and volatile.d > 0.6
    assert calm.sigma < 0.6 and calm.phi > 0.7
    at_one = tables["theory"].set_index("alpha").loc[1.0]
    assert (at_one.c, at_one.sigma_approx) == pytest.approx((0.6045993685, 0.6458900604))


@pytest.mark.parametrize("suffix", ["png", "pdf"])
def test_the_same_data_give_the_same_bytes(quick_run, data, suffix):
    assert render(NAME, data, suffix) == (quick_run / figure_path(NAME, suffix)).read_bytes()


def test_the_check_fails_on_a_blank_figure(tables, data):
    with pytest.raises(AssertionError, match="lacks"):
        check_drawing(NAME, Figure(), tables)
    white = io.BytesIO()
    imsave(white, np.ones_like(imread(io.BytesIO(render(NAME, data, "png")))), format="png")
    with pytest.raises(AssertionError, match="not what the code draws"):
        check_picture(NAME, white.getvalue(), data)


def test_the_check_fails_on_a_missing_series(tables, data):
    with pytest.raises(AssertionError, match=r"lacks .*q\(0\) = 1"):
        check_drawing(NAME, PLOTS[NAME].draw(data[data.series != "q(0) = 1"]), tables)


def test_the_check_fails_on_a_wrong_curve(tables, data):
    wrong = data.assign(y=data.y.where(data.series != "theory", 1.02 * data.y))
    with pytest.raises(AssertionError, match=r"theory.* wrongly"):
        check_drawing(NAME, PLOTS[NAME].draw(wrong), tables)
    with pytest.raises(AssertionError, match="not what the code draws"):
        check_picture(NAME, render(NAME, wrong, "png"), data)
