"""Any column of a sweep can be plotted, by `mg.plot` and by the workflow's figure."""

import io
import itertools
import math
import statistics

import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure

import minority_game as mg
from minority_game.plot.sweeps import UNSETTLED_LABEL
from minority_game.studies.sweeps.figures import figure

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ODD = ["NA", "007", "_x", "$5 or $6", r"\$ \frac", "a, b", "alpha", "λ ж", "two\nlines", ""]


def experiment(function, index=(), **axes):
    """Returns the table of an experiment whose function returns a list of rows."""
    points = [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
    table = pd.DataFrame([point | row for point in points for row in function(**point)])
    table.attrs = {"parameters": list(axes), "index": list(index)}
    return table


def market(size, rule, seed):
    rng = np.random.default_rng([size, len(rule), seed])
    return [{"group": name, "gain": rng.normal(), "risk": rng.random()} for name in ("z", "a")]


def arena():
    return experiment(market, ["group"], size=[30, 10, 20], rule=["up", "down"], seed=range(3))


def mean_and_error(table, name, **point):
    rows = table.to_dict("records")
    values = [row[name] for row in rows if all(row[key] == point[key] for key in point)]
    return statistics.mean(values), statistics.stdev(values) / len(values) ** 0.5


def plot(table, *arguments, **options):
    return mg.plot.sweep(table, *arguments, ax=Figure().subplots(), **options)


def heatmap(table, **options):
    return mg.plot.heatmap(table, ax=Figure().subplots(), **options)


def lines(axes):
    return {line.get_gid(): line.get_xydata().tolist() for line in axes.lines}


def ticks(axis):
    return [text.get_text() for text in axis.get_ticklabels()]


def workflow_plot(table, **request):
    table = table.copy()
    table.attrs["config"] = {"sweeps": {"mine": {"plot": request} if request else {}}}
    return figure(table)


@pytest.fixture(autouse=True)
def skip_legend_placement(monkeypatch):
    """Saves the drawing by which a legend is placed, which `test_plot.py` checks."""
    monkeypatch.setattr("minority_game.plot.add_legend", lambda ax: ax.legend())


@pytest.fixture
def rendered(monkeypatch):
    """Collects each line of text that Matplotlib renders as plain text."""
    texts = set()

    def draw_text(renderer, gc, x, y, text, prop, angle, ismath=False, mtext=None):
        if not ismath:
            texts.add(text.removeprefix("\u200b"))

    monkeypatch.setattr(RendererAgg, "draw_text", draw_text)
    return texts


def test_each_group_and_other_parameter_gets_a_series_of_means_with_errors():
    axes = plot(table := arena(), "gain")
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("size", "gain")
    assert len({line.get_marker() for line in axes.lines}) == 4
    series = itertools.product(["up", "down"], "za")
    for (rule, group), line, bars in zip(series, axes.lines, axes.collections, strict=True):
        assert line.get_label() == f"{group}, rule = {rule}"
        for size, point, bar in zip(
            (10, 20, 30), line.get_xydata(), bars.get_segments(), strict=True
        ):
            mean, error = mean_and_error(table, "gain", size=size, rule=rule, group=group)
            assert [*point, *bar[:, 1]] == pytest.approx([size, mean, mean - error, mean + error])


def test_a_measured_x_is_averaged_and_joined_along_the_parameter():
    axes = plot(table := arena(), "gain", x="risk")
    point = {"rule": "up", "group": "z"}
    x, y = (
        np.array([mean_and_error(table, name, size=size, **point) for size in (10, 20, 30)])
        for name in ("risk", "gain")
    )
    assert axes.lines[0].get_xydata() == pytest.approx(np.column_stack([x[:, 0], y[:, 0]]))
    assert np.ptp(axes.collections[1].get_segments(), axis=1)[:, 0] == pytest.approx(2 * x[:, 1])
    grid = experiment(lambda a, b: [{"y": a + b}], a=[1, 2], b=[3, 4])
    assert lines(plot(grid.assign(half=grid.b / 2), "y", x="half"))["a = 2"] == [[1.5, 5], [2, 6]]


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([True, False], ["True", "False"]),
        ([2, None, math.inf], ["2", "None", "inf"]),
        ([1, "1", True, None, "None"], ["1 (int)", "1", "True", "None (NoneType)", "None"]),
        (
            [dict, len, [1], lambda: 1, lambda: 2],
            ["dict", "len", "[1]", "<lambda>", "<lambda> (2)"],
        ),
        ([0.3, 0.1 + 0.2], ["0.3", "0.30000000000000004"]),
    ],
)
def test_values_that_have_no_place_on_a_numeric_axis_are_categories(values, labels):
    counter = itertools.count()
    axes = plot(
        experiment(lambda kind, seed: [{"y": next(counter)}], kind=values, seed=[1, 2]), "y"
    )
    assert ticks(axes.xaxis) == labels
    assert lines(axes) == {"experiment": [[k, 2 * k + 0.5] for k in range(len(values))]}


def test_series_stand_side_by_side_in_a_category():
    drawn = lines(plot(arena().query("size == 10"), "gain", x="group"))
    assert [[x for x, _ in points] for points in drawn.values()] == [
        [-0.125, 0.875],
        [0.125, 1.125],
    ]


def test_a_second_sweep_keeps_the_categories_of_the_first():
    table = experiment(lambda kind: [{"y": len(kind)}], kind=["$", "bb", "ccc"])
    axes = mg.plot.sweep(table[::-2], "y", label=r"$\eta$", ax=plot(table[:2], "y"))
    assert ticks(axes.xaxis) == [r"\$", "bb", "ccc"]
    assert axes.lines[1].get_xydata().tolist() == [[2, 3], [0, 1]]
    assert [line.get_label() for line in axes.lines] == ["experiment", r"$\eta$"]


def test_rows_of_a_returned_table_go_by_their_index_or_position():
    def run(a, seed):
        return [{"t": 5 * k, "y": a * k + seed} for k in range(12)]

    indexed, plain = (experiment(run, index, a=[1, 2], seed=[0, 2]) for index in (["t"], []))
    expected = [[5 * k, 2 * k + 1] for k in range(12)]
    assert lines(plot(indexed, "y"))["a = 2"] == expected
    assert lines(plot(plain.sort_values("y", ascending=False), "y", x="t"))["a = 2"] == expected
    assert lines(plot(plain, "y", x="a"))["row = 3"] == [[1, 4], [2, 7]]
    with pytest.warns(UserWarning, match="by their position"):
        plot(plain[plain.y != 4], "y")


def test_a_changed_table_is_never_pooled_silently():
    expected = lines(plot(table := arena(), "gain"))
    assert lines(plot(table.set_index(["size", "seed"]), "gain")) == expected
    assert list(lines(plot(table.query("rule == 'up'"), "gain"))) == ["z", "a"]
    joined = pd.concat([table.assign(code="old"), table.assign(code="new")])
    assert lines(plot(joined, "gain"))["a, rule = up, code = new"] == expected["a, rule = up"]
    saved = pd.read_csv(io.StringIO(table.to_csv()))
    with pytest.warns(UserWarning, match="takes size, rule, seed"):
        reloaded = lines(plot(saved, "gain"))
    assert np.allclose([reloaded[label] for label in expected], list(expected.values()))
    with pytest.warns(UserWarning, match="no column seed"):
        assert lines(plot(table.drop(columns="seed"), "gain")) == expected
    with pytest.warns(UserWarning, match="differ in rule"):
        plot(saved.rename(columns={"size": "agents"})[["agents", "rule", "gain"]], "gain")
    with pytest.raises(mg.InputError, match="needs its column rule"):
        plot(table.drop(columns="rule"), "gain")
    with pytest.raises(mg.InputError, match="does not say which columns"):
        plot(saved[["size", "seed", "rule", "gain"]], "gain")


def test_a_column_that_cannot_be_plotted_is_refused():
    with pytest.raises(mg.InputError, match=r"'sigma' .* size, rule, seed, group, gain, risk"):
        plot(table := arena())
    with pytest.raises(mg.InputError, match="record holds lists"):
        plot(table.assign(record=[[1]] * len(table)), "record")
    with pytest.raises(mg.InputError, match=r"sweeps.mine.plot: y = 'gian' .* gain, risk"):
        workflow_plot(table, y=["gain", "gian"])
    with pytest.raises(mg.InputError, match=r"x = 'risk' .* all seeds agree"):
        heatmap(table, x="risk", y="size", value="gain")
    with pytest.raises(mg.InputError, match=r"also varies in group\. Filter"):
        heatmap(table, x="size", y="rule", value="gain")


@pytest.fixture(scope="module")
def simulations():
    sizes = {"agents": [21, 31], "memory": [2, 3], "steps": 4}
    return mg.sweep(**sizes, payoff=["sign", "linear"], seed=range(2))


def test_runs_of_simulate_can_be_plotted_against_any_column(simulations):
    def mean(name, **point):
        return mean_and_error(simulations, name, **point)[0]

    drawn = lines(plot(simulations.assign(stationary=False), x="payoff"))
    expected = [mean("sigma", agents=31, p=4, payoff=payoff) for payoff in ("sign", "linear")]
    assert np.array(drawn["N = 31, p = 4"])[:, 1] == pytest.approx(expected)
    assert (len(drawn), len(drawn[UNSETTLED_LABEL])) == (5, 8)
    expected = [[mean(y, agents=n, p=8, payoff="sign") for y in ("c", "sigma")] for n in (21, 31)]
    assert np.allclose(lines(plot(simulations, x="c"))["p = 8, sign"], expected)
    signs = simulations.query("payoff == 'sign'")
    (mesh,) = heatmap(signs, x="agents", y="memory", value="c").collections
    expected = [[mean("c", agents=n, p=p, payoff="sign") for n in (21, 31)] for p in (4, 8)]
    assert np.allclose(mesh.get_array(), expected)
    with pytest.raises(mg.InputError, match="also varies in payoff"):
        heatmap(simulations, x="agents", y="memory", value="c")


def test_sizes_that_round_to_the_same_p_stay_apart():
    table = mg.sweep(agents=[20, 21], alpha=0.2, payoff=["sign", "linear"], steps=4)
    assert lines(plot(table, x="payoff")).keys() - {UNSETTLED_LABEL} == {"N = 20", "N = 21"}


def test_the_workflow_keeps_the_theory_for_the_observables_that_are_asked_for():
    table = mg.sweep(agents=20, alpha=[1, 2], steps=4)
    data = workflow_plot(table, y=["c", "sigma2"]).data
    assert list(data.query("series == 'theory'").panel.unique()) == ["c", "sigma2"]


@pytest.mark.parametrize(
    ("values", "scale", "centres"),
    [
        ([4, 1, 2], "linear", [1, 2, 4]),
        ([0.01, 1, 0.1], "log", [0.01, 0.1, 1]),
        ([100, 0, 1], "linear", [0, 1, 2]),
    ],
)
def test_each_cell_of_a_heat_map_lies_at_its_tick(values, scale, centres):
    table = experiment(
        lambda a, b, seed: [{"v": a + len(b) * seed}], a=values, b=["zz", "y"], seed=[1, 3]
    )
    axes = heatmap(table[(table.a != 1) | (table.b != "y")], x="a", y="b", value="v")
    (mesh,), values = axes.collections, sorted(values)
    assert (axes.get_xscale(), list(axes.get_xticks())) == (scale, centres)
    assert (list(map(float, ticks(axes.xaxis))), ticks(axes.yaxis)) == (values, ["zz", "y"])
    edges = mesh.get_coordinates()[0, :, 0]
    assert (edges[:-1] < centres).all() and (centres < edges[1:]).all()
    expected = [[a + 4 for a in values], [None if a == 1 else a + 2 for a in values]]
    assert mesh.get_array().tolist() == expected
    assert mesh.colorbar.ax.get_ylabel() == "v"


def test_the_workflow_draws_a_heat_map_for_each_group_on_one_colour_scale():
    maps = workflow_plot(table := arena(), x="size", y=["rule"], value="gain")
    *panels, _ = maps.draw(pd.read_csv(io.StringIO(maps.csv))).axes
    assert [axes.get_title() for axes in panels] == ["(a) z", "(b) a"]
    assert panels[0].collections[0].get_clim() == panels[1].collections[0].get_clim()
    mean, _ = mean_and_error(table, "gain", size=30, rule="up", group="a")
    assert panels[1].collections[0].get_array()[0, 2] == pytest.approx(mean)


@pytest.mark.parametrize("where", ["library", "workflow", "heat map"])
def test_a_users_strings_are_rendered_as_they_are(where, rendered):
    names = ["$a$", "_b", "group", "$\\y$"]
    rows = [(f"{text}.", 1, group, 2) for text, group in zip(ODD, ODD, strict=True)]
    table = pd.DataFrame(rows, columns=names)
    table.attrs = {"parameters": names[:2], "index": ["group"]}
    if where == "library":
        FigureCanvasAgg(plot(table, names[3]).figure).draw()
    elif where == "workflow":
        workflow_plot(table).render(".png")
    else:
        workflow_plot(table, x=names[0], y=["group"], value=names[3]).render(".png")
    texts = [names[0], names[3], *table[names[0]], *filter(None, ODD)]
    assert {line for text in texts for line in text.split("\n")} <= rendered


def test_labels_that_all_look_like_numbers_survive_the_csv(rendered):
    table = experiment(lambda: [{"group": "007", "1": 2}, {"group": "1e3", "1": 3}], ["group"])
    workflow_plot(table, x="1", y=["1"]).render(".png")
    assert {"007", "1e3"} <= rendered


def test_a_carriage_return_does_not_end_a_row_of_the_csv():
    text = workflow_plot(experiment(lambda a: [{"y": 1}], a=["b\rc", "d"])).csv
    assert list(pd.read_csv(io.StringIO(text)).series) == ["experiment"] * 2 + ["b\rc", "d"]


@pytest.mark.parametrize(
    ("rows", "axes", "panels", "notes"),
    [
        ([{"y": 1, "z": True}], {}, ["y", "z"], "No parameter varies."),
        ([{"y": 1}], {"a": [2], "seed": [1, 2]}, ["y"], "No parameter varies."),
        ([{"y": "text", "z": [1]}], {"a": [1, 2]}, ["main"], "The experiment returned no numbers."),
        ([{"y": math.inf}], {"a": [1, 2]}, ["y"], "No mean is a finite number."),
        ([], {"a": [1]}, ["main"], "No run returned a row."),
    ],
)
def test_the_default_figure_says_what_it_cannot_show(rows, axes, panels, notes):
    default = workflow_plot(experiment(lambda **_: rows, **axes))
    assert [axes.get_gid() for axes in default.draw(default.data).axes] == panels
    assert default.notes == notes


def test_the_default_figure_shows_the_numbers_that_vary():
    table = arena()
    default = workflow_plot(table.assign(fixed=1, agents=table["size"], sigma=table.seed))
    assert {axes.get_gid(): axes.get_title() for axes in default.draw(default.data).axes[:3]} == {
        "gain": "(a)",
        "risk": "(b)",
        "sigma": "(c) equal for all groups",
    }
