"""A range stands for a list of numbers, anywhere in the config."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import studies_from

from minority_game import InputError
from minority_game.pipeline.config.ranges import as_list
from minority_game.pipeline.config.text import read_override


def expand(text, is_whole=False):
    return as_list("x", read_override(f"x={text}")["x"], is_whole)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("{from: 1, to: 3}", [1, 2, 3]),
        ("{from: 1.0, to: 3}", [1.0, 2.0, 3.0]),
        ("{from: 0, to: 0.3, step: 0.1}", [0.0, 0.1, 0.2, 0.3]),
        ("{from: 3, to: -1, step: -2}", [3, 1, -1]),
        ("{from: 5, to: 5}", [5]),
        ("{from: 0, to: 1, count: 4}", [0.0, 0.333333333333, 0.666666666667, 1.0]),
        ("{from: 1e-3, to: 1, count: 4, log: true}", [0.001, 0.01, 0.1, 1.0]),
        ("{from: 1, to: 64, count: 4, log: True}", [1, 4, 16, 64]),
        ("[a, {from: 1, to: 2}]", ["a", 1, 2]),
        ("{from: 9007199254740993, to: 9007199254740994}", [2**53 + 1, 2**53 + 2]),
    ],
)
def test_a_range_gives_its_values_without_residue(text, values):
    assert repr(expand(text)) == repr(values)


@given(st.integers(-500, 500), st.integers(1, 99), st.integers(0, 30))
def test_a_decimal_step_gives_the_decimals_that_one_would_type(first, step, count):
    text = f"{{from: {first}e-2, to: {first + count * step}e-2, step: {step}e-2}}"
    assert expand(text) == [float(f"{first + index * step}e-2") for index in range(count + 1)]


def test_a_count_is_rounded_for_whole_numbers():
    expected = np.unique(np.geomspace(1, 100, 12).round()).tolist()
    assert expand("{from: 1, to: 1e2, count: 12, log: true}", is_whole=True) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("{from: 0, to: 1, step: 0.3}", "x.step = '0.3' .* from 0 exactly to 1"),
        ("{from: 3, to: 1}", "x.step = 1 .* from 3 exactly to 1"),
        ("{from: 0, to: 1, step: 0}", "x.step = '0'"),
        ("{from: 0, to: 1e9}", "1000000001 values, and the limit"),
        ("{from: 0, to: 1, count: 1}", "x.count = '1'"),
        ("{from: 0, to: 1, count: 3, log: true}", "one sign and not be 0"),
        ("{from: 1, to: 2, count: 3, log: yes}", "x.log = 'yes'"),
        ("{from: 1, to: 2, count: 3, step: 1}", "either step, or count"),
        ("{from: 1, to: 2, log: true}", "either step, or count"),
        ("{from: 1, to: 2, stepp: 1}", "did you mean x.step"),
        ("{from: a, to: 2}", "x.from = 'a'"),
        ("{to: 2}", "both from and to"),
    ],
)
def test_a_bad_range_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        expand(text)


def test_ranges_work_in_every_kind_of_key_and_a_later_layer_replaces_one_whole():
    sizes = {"from": 10, "to": 100, "count": 3, "log": True}
    config = studies_from(
        {"seeds": {"from": 1, "to": 9, "step": 2}, "games": {"mixed": {"agents": sizes}}},
        {"seeds": {"from": 1, "to": 3}, "dmft": {"q0": {"from": 0, "to": 1, "count": 3}}},
        {"sweeps": {"own": {"agents": sizes, "alpha": {"from": 0.5, "to": 1, "step": 0.5}}}},
    ).config
    assert (config["seeds"], config["dmft"]["q0"]) == ([1, 2, 3], [0, 0.5, 1])
    assert config["games"]["mixed"]["agents"] == [10, 32, 100]
    assert config["sweeps"]["own"] == {"agents": [10, 32, 100], "alpha": [0.5, 1]}
    with pytest.raises(InputError, match=r"seeds = 1.5 .* whole number"):
        assert studies_from({"seeds": {"from": 1, "to": 2, "step": 0.5}}).config
