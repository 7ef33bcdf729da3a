"""`sweep` against `simulate`."""

import itertools

import numpy as np
import pytest

import minority_game as mg
from minority_game.engines import building


@pytest.mark.parametrize("threads", [None, 1, 5])
def test_each_row_is_what_simulate_gives(threads):
    axes = {"agents": [200, 400], "alpha": np.array([0.5, 1]), "seed": range(1, 3)}
    axes |= {"q0": (0, -1), "game": ["batch", "online"]}
    table = mg.sweep(**axes, steps=100, threads=threads)
    points = (dict(zip(axes, each, strict=True)) for each in itertools.product(*axes.values()))
    assert table.to_dict("records") == [mg.simulate(**p, steps=100).as_dict() for p in points]


@pytest.fixture
def draws(monkeypatch):
    seen, draw = [], building.draw
    monkeypatch.setattr(building, "draw", lambda *market: seen.append(market) or draw(*market))
    return seen


def test_each_market_is_drawn_once(draws):
    mg.sweep(agents=50, alpha=1, q0=[0, 1], temperature=[0, 1], seed=[1, 2], steps=10)
    assert sorted(x for x in draws if x[1] == 50) == [(1, 50, 50, 2), (2, 50, 50, 2)]


@pytest.mark.parametrize(
    ("axes", "error", "message"),
    [
        ({"alpha": [1, -1]}, mg.InputError, "alpha = -1"),
        ({"alpha": 1, "seed": []}, mg.InputError, "seed = "),
        ({"alpha": 1, "seeds": [1]}, mg.InputError, "did you mean seed"),
        ({"alpha": np.ones((2, 2))}, mg.InputError, "alpha = "),
        ({"alpha": 1, "threads": 0}, mg.InputError, "threads = 0"),
        ({"agents": 10}, mg.InputError, "alpha is missing"),
        ({"alpha": 1, "agents": [10, 10**6]}, mg.TooLargeError, "agents = 1000000"),
        ({"alpha": 1, "seed": range(10**12)}, mg.TooLargeError, "seed has most values"),
    ],
)
def test_a_bad_point_is_refused_before_any_run(draws, axes, error, message):
    with pytest.raises(error, match=message):
        mg.sweep(**axes)
    assert draws == []


def test_repeats_are_dropped_with_a_word():
    with pytest.warns(UserWarning, match="drops 9 repeats among its 10 runs"):
        assert len(mg.sweep(agents=20, alpha=1, steps=4, seed=[42] * 10)) == 1


def test_memory_and_p_set_p_and_nothing_else():
    table = mg.sweep(agents=[51, 101], memory=[2, 5], steps=10)
    assert list(table.p) == [4, 32, 4, 32]
    assert table.equals(mg.sweep(agents=[51, 101], p=[4, 32], steps=10))
    assert table.iloc[3].to_dict() == mg.simulate(agents=101, alpha=32 / 101, steps=10).as_dict()


def test_runs_share_a_market_only_if_they_draw_the_same():
    axes = {"similarity": [0.2, 0.5], "impact": [0, 0.5]}
    table = mg.sweep(agents=60, alpha=1, steps=20, **axes)
    points = (dict(zip(axes, each, strict=True)) for each in itertools.product(*axes.values()))
    runs = [mg.simulate(agents=60, alpha=1, steps=20, **point) for point in points]
    assert table.to_dict("records") == [run.as_dict() for run in runs]
