"""Shows that the checks in `figure_check.py` fail on a wrong figure."""

import io

import numpy as np
import pytest
from figure_check import check_csv, check_drawing, check_picture, drawn
from matplotlib.figure import Figure
from matplotlib.image import imread, imsave
from support import Tables

from minority_game.studies.paper.figures import fig1_correlation


@pytest.fixture
def plot(quick_run):
    return fig1_correlation(*Tables(quick_run).pick("summary theory"))


@pytest.fixture
def expected(plot):
    return drawn(plot.draw(plot.data))


@pytest.mark.parametrize("suffix", [".png", ".pdf"])
def test_the_same_data_give_the_same_bytes(quick_run, plot, suffix):
    assert plot.render(suffix) == (quick_run / f"figures/fig1_correlation{suffix}").read_bytes()


def test_the_check_fails_on_a_blank_figure(plot, expected):
    with pytest.raises(AssertionError, match="lacks"):
        check_drawing(Figure(), expected)
    white = io.BytesIO()
    imsave(white, np.ones_like(imread(io.BytesIO(plot.render(".png")))), format="png")
    with pytest.raises(AssertionError, match="not what the code draws"):
        check_picture(white.getvalue(), plot)


def test_the_check_fails_on_a_missing_series(plot, expected):
    with pytest.raises(AssertionError, match=r"lacks .*q\(0\) = 1"):
        check_drawing(plot.draw(plot.data.query("series != 'q(0) = 1'")), expected)


def test_the_check_fails_on_a_wrong_error_bar_in_the_csv(plot):
    wrong = plot._replace(data=plot.data.assign(error=2 * plot.data.error))
    with pytest.raises(AssertionError, match="the figure's CSV"):
        check_csv(wrong.csv, plot)


def test_the_check_fails_on_a_wrong_curve(plot, expected):
    data = plot.data
    wrong = data.assign(y=data.y.where(data.series != "theory", 1.02 * data.y))
    with pytest.raises(AssertionError, match=r"theory.* wrongly"):
        check_drawing(plot.draw(wrong), expected)
    with pytest.raises(AssertionError, match="not what the code draws"):
        check_picture(plot._replace(data=wrong).render(".png"), plot)
