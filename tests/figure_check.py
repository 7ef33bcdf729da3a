"""Checks what a figure draws against the tables, without the plots' own selection of data."""

import io

import matplotlib.image
import numpy as np


def drawn(figure):
    """Each visible line and image of a figure, as {(panel, series): points}."""
    found = {}
    for axes in figure.axes:
        for line in axes.lines:
            seen = line.get_visible() and (line.get_marker(), line.get_linestyle()) != ("None",) * 2
            if seen and len(line.get_xydata()):
                found[axes.get_gid(), line.get_gid()] = np.array(line.get_xydata())
        for image in axes.images:
            found[axes.get_gid(), image.get_gid()] = np.array(image.get_array())
    return found


def means(runs, x, y):
    """Points (x, seed mean of y), straight from a table of single runs."""
    return runs.eval(y).groupby(runs.eval(x)).mean().dropna().reset_index().to_numpy(float)


def curve(tables, alphas, y, side="alpha > 0"):
    theory = tables["theory"]
    ends = [*alphas, theory.alpha_c[0]]
    rows = theory[theory.alpha.between(0.8 * min(ends), 1.25 * max(ends))].query(side)
    return means(rows, "alpha", y)


def vertical(tables, name):
    return [[tables["theory"][name][0], y] for y in (0, 1)]


def check_drawing(figure, expected):
    found = drawn(figure)
    assert not expected.keys() - found.keys(), f"it lacks {expected.keys() - found.keys()}"
    assert not found.keys() - expected.keys(), f"it adds {found.keys() - expected.keys()}"
    for key, points in expected.items():
        same = np.shape(points) == found[key].shape and np.allclose(found[key], points, 1e-8, 1e-9)
        assert same, f"it draws {key} wrongly"


def check_picture(png, plot):
    """The file against a new drawing. The slack is for another platform's antialiasing."""
    saved, fresh = (matplotlib.image.imread(io.BytesIO(x)) for x in (png, plot.render(".png")))
    same = saved.shape == fresh.shape and (np.abs(saved - fresh).max(axis=2) > 0.25).sum() < 20
    assert same, "the PNG is not what the code draws from its data"


def check_figure(function, tables, names, expected):
    plot, stem = function(*tables.pick(names)), tables.folder / "figures" / function.__name__
    check_drawing(plot.draw(plot.data), expected)
    check_picture(stem.with_suffix(".png").read_bytes(), plot)
    assert stem.with_suffix(".csv").read_text().count("\n") == len(plot.data) + 1
    assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
