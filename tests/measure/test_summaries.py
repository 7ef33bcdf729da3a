"""The summary of an experiment's table has the means that a plain loop gives."""

import itertools
import math
import statistics

import numpy as np
import pandas as pd
import pytest

import minority_game as mg
from minority_game.measure.averages import seed_means
from minority_game.measure.summaries import summarize


def experiment(rows, parameters, index=()):
    table = pd.DataFrame(rows)
    table.attrs = {"parameters": parameters, "index": list(index)}
    return table


@pytest.mark.filterwarnings("ignore:some seeds have no value")
def test_means_and_errors_count_only_the_values_that_are_there():
    rng, values = np.random.default_rng(1), ["NA", 1, "1", True, None, "", math.nan, [1], int]
    points = list(itertools.product(values, [0.5, math.nan], ["z", "a"]))
    gains = rng.normal(size=(len(points), 5))
    gains[:, :2][rng.random((len(points), 2)) < 0.5] = math.nan
    rows = [
        {"kind": kind, "seed": seed, "size": size, "group": group, "gain": gain, "won": gain > 0}
        for seed in range(5)
        for (kind, size, group), gain in zip(points, gains[:, seed], strict=True)
    ]
    summary = summarize(experiment(rows, ["kind", "seed", "size"], ["group"]))
    assert " ".join(summary) == "kind size group seeds gain gain_error won won_error"
    for point, row, seeds in zip(points, summary.itertuples(), gains, strict=True):
        present = [gain for gain in seeds if not math.isnan(gain)]
        assert repr((row.kind, row.size, row.group, row.seeds)) == repr((*point, 5))
        assert row.gain == pytest.approx(statistics.mean(present))
        assert row.gain_error == pytest.approx(statistics.stdev(present) / len(present) ** 0.5)
        assert row.won == pytest.approx(sum(gain > 0 for gain in present) / 5)


@pytest.mark.filterwarnings("ignore:the seeds of one point")
def test_rows_of_a_run_are_told_apart_by_position_and_only_constant_text_is_kept():
    rows = [
        {"seed": seed, "y": 10 * row + seed, "name": "ab"[row], "luck": str(seed), "list": [row]}
        for seed, length in ((1, 1), (3, 2))
        for row in range(length)
    ]
    expected = {"row": [0, 1], "seeds": [2, 1], "y": [2.0, 13], "y_error": [1, math.nan]}
    expected = pd.DataFrame(expected | {"name": ["a", "b"]})
    pd.testing.assert_frame_equal(summarize(experiment(rows, ["seed"])), expected)


def test_a_column_that_clashes_with_one_of_the_summary_is_renamed():
    rows = [
        {"seeds": 7, "b_error": 8, "seed": seed, "a_error": 9, "a": seed, "b": 5, "row": 6}
        | {"row_result": "text"}
        for seed in (1, 1, 3, 3)
    ]
    summary = summarize(experiment(rows, ["seeds", "b_error", "seed"]))
    assert summary.iloc[1].to_dict() == {
        **{"seeds_parameter": 7, "b_error_parameter": 8, "row": 1, "seeds": 2},
        **{"a_error_result": 9, "a_error_result_error": 0, "a": 2, "a_error": 1},
        **{"b": 5, "b_error": 0, "row_result_result": 6, "row_result_result_error": 0},
        "row_result": "text",
    }


@pytest.mark.filterwarnings("ignore:some seeds have no value")
def test_infinity_none_and_a_table_without_parameters():
    rows = {"seed": [1, 2, 3], "a": [1, math.inf, 2], "b": [True, None, False], "c": [None] * 3}
    summary = summarize(experiment(rows, ["seed"]))
    expected = [3, math.inf, math.nan, 0.5, 0.5, math.nan, math.nan]
    assert summary.iloc[0].tolist() == pytest.approx(expected, nan_ok=True)
    assert summarize(experiment({"a": [4]}, [])).iloc[0, :2].to_dict() == {"seeds": 1, "a": 4}
    assert summarize(experiment({"seed": [], "a": []}, ["seed"])).empty


def test_runs_of_simulate_get_their_seed_means():
    table = mg.sweep(agents=20, alpha=[2, 1], seed=range(2), steps=4)
    pd.testing.assert_frame_equal(summarize(table), seed_means(table))
