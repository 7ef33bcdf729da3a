"""A user's series is played in any ordinary form, and a suspect one gets a warning."""

import array
import collections
import itertools
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import minority_game as mg

pytestmark = pytest.mark.filterwarnings("error")
ITEMS = [3, 0, 2, 2, 1, 0]
DAYS = pd.date_range("2024-01-01", periods=40)
TRADING_DAYS = pd.bdate_range("2024-01-01", periods=40).delete([10, 11])
HOURS = pd.date_range("2024-01-01", periods=400, freq="h", tz="America/New_York")
TRADING_HOURS = HOURS[(HOURS.day_of_week < 5) & (HOURS.hour > 9) & (HOURS.hour < 16)]


def new_arena():
    return mg.Arena({"all": mg.Group(agents=5, memory=2)})


def assert_plays(items, information, outside):
    played = new_arena().play(len(items), information, outside, record="bids")
    assert played.information.tolist() == items
    assert (played.attendance - played.bids["all"].sum(axis=1)).tolist() == items


FORMS = {
    "tuple": tuple,
    "deque": collections.deque,
    "array": lambda x: array.array("b", x),
    "generator": lambda x: (item for item in x),
    "endless": itertools.cycle,
    "values": lambda x: dict(enumerate(x)).values(),
    "column": lambda x: np.array(x)[:, None],
    "row": lambda x: [x],
    "objects": lambda x: np.array(x, object),
    "decimals": lambda x: [Decimal(item) for item in x],
    "unmasked": np.ma.masked_invalid,
    "series": pd.Series,
    "index": pd.Index,
    "nullable": lambda x: pd.Series(x, dtype="Int64"),
    "categories": lambda x: pd.Series(x, dtype="category"),
    "table": lambda x: pd.DataFrame({"move": x}),
    "nullable table": lambda x: pd.DataFrame({"move": x}, dtype="Int64"),
    "row of a table": lambda x: pd.DataFrame([x]),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_plays_as_the_list_does(form):
    assert_plays(ITEMS, FORMS[form](ITEMS), FORMS[form](ITEMS))


def test_one_number_serves_every_round_and_information_may_be_true_or_false():
    assert_plays([2, 2, 2], 2, np.int8(2))
    assert_plays([1, 0], [True, False], [1, 0])


def test_an_iterator_carries_on_in_the_next_play():
    arena, items = new_arena(), iter(ITEMS)
    assert [arena.play(3, items).information.tolist() for _ in "ab"] == [ITEMS[:3], ITEMS[3:]]


@pytest.mark.parametrize("name", ["information", "outside"])
def test_a_longer_series_is_cut_with_a_warning_at_the_users_line(name):
    with pytest.warns(UserWarning, match=f"{name} has 6 items, but only the first 4") as caught:
        played = new_arena().play(4, **{name: ITEMS})
    assert [warning.filename for warning in caught] == [__file__]
    assert np.array_equal(played.attendance, new_arena().play(4, **{name: ITEMS[:4]}).attendance)


def test_two_series_with_different_indexes_get_a_warning():
    moves = pd.Series(ITEMS)
    lagged = moves.shift().dropna()
    with pytest.warns(UserWarning, match=r"different indexes \(1 to 5, and 0 to 4\)"):
        new_arena().play(5, information=lagged, outside=moves[:5].to_frame())
    new_arena().play(5, information=lagged, outside=moves[lagged.index])


@pytest.mark.parametrize(
    ("index", "words"),
    [
        (DAYS[::-1], "runs backwards, with 2024-02-09 .* before 2024-02-08"),
        (DAYS[::-1].date, "runs backwards"),
        (DAYS.to_period()[::-1], "runs backwards"),
        (DAYS[::-1].strftime("%Y-%m-%d"), "runs backwards"),
        (DAYS[::-1].strftime("%m/%d/%Y"), "runs backwards"),
        (DAYS.strftime("%d.%m.%Y").sort_values(), "is out of order"),
        (pd.Index([0, 2, 1, 3], dtype="uint8"), "is out of order, with 2 before 1"),
        (pd.MultiIndex.from_product([["a", "b"], DAYS]), "is out of order"),
        (pd.MultiIndex.from_product([DAYS, ["a", "b"]]), "repeats 2024-01-01"),
        ([0, 1, 1, 2], "repeats 1"),
        ([0, 1, 3], "has a gap between 1 and 3"),
        (pd.Index([0, 1, 3], dtype="Int64"), "has a gap between 1 and 3"),
        (DAYS.delete(9), "has a gap between 2024-01-09 .* and 2024-01-11"),
        (TRADING_DAYS.delete(range(20, 30)), "has a gap"),
        (TRADING_HOURS.delete(2), "has a gap"),
        (DAYS.insert(3, pd.NaT), "has a missing label"),
    ],
)
def test_an_irregular_index_gets_a_warning_and_is_played_as_it_stands(index, words):
    items = pd.Series(np.arange(len(index)) % 4, index)
    with pytest.warns(UserWarning, match=f"the index of information {words}"):
        assert_plays(items.tolist(), items, items.to_numpy())


@pytest.mark.parametrize(
    "index",
    [
        DAYS,
        DAYS - DAYS[0],
        DAYS.strftime("%d/%m/%Y"),
        TRADING_DAYS,
        TRADING_HOURS,
        pd.date_range("2024-03-01", periods=40, tz="Europe/London"),
        pd.period_range("2024-01", periods=14, freq="M"),
        range(100, 200, 5),
        np.arange(30) / 10,
        ["one", "two", "three", "four"],
        pd.MultiIndex.from_product([["a"], DAYS]),
    ],
)
def test_a_regular_index_gets_no_warning(index):
    items = pd.Series(np.arange(len(index)) % 4, index)
    assert_plays(items.tolist(), items, items)


@pytest.mark.parametrize(
    ("outside", "words"),
    [
        ([1, None, 1], "has no value at position 1"),
        (pd.Series([1, 1, 1]).shift(), "has no value at position 0"),
        (pd.DataFrame([1, 1, None], dtype="Int64"), "has no value at position 2"),
        (np.ma.masked_equal([1, -999, 1], -999), "has no value at position 1"),
        (np.ones((3, 2)), r"has shape \(3, 2\): it must be a single column or row"),
        (iter([1, 1]), "has shape .* each of 3 rounds"),
        ([[1], [1, 2], [1]], "has rows of unequal length"),
        ([True, False, True], "holds True and False"),
        (["1", "2", "3"], "has type"),
        ([1, 1, 10**30], "holds 1e"),
        ({1, 2, 3}, ".* in the order of the rounds"),
        ({0: 1, 1: 1, 2: 1}, ".* in the order of the rounds"),
    ],
)
def test_a_series_that_cannot_be_played_is_refused(outside, words):
    with pytest.raises(mg.InputError, match=f"outside {words}"):
        new_arena().play(3, outside=outside)
