"""The other games' theory against values worked out independently, and against the games."""

import math

import numpy as np
import pandas as pd
import pytest

import minority_game as mg
from minority_game import theory
from minority_game.theory.game_predictions import predict_observable

MIX = {"impact": 0.1, "noise": 0.7, "similarity": 0.3}


def assert_near(found, expected, rel=6e-5):
    assert [value is None for value in found] == [value is None for value in expected]
    assert np.array(found, float) == pytest.approx(np.array(expected, float), rel=rel, nan_ok=True)


@pytest.mark.parametrize(
    ("alpha", "rules", "expected", "alpha_c"),
    [
        (2, {"impact": 0.2}, (0.62878, 0.46205, 0.68139, 0.28807, 0.72633), 1.1042),
        (0.2, {"impact": -0.5}, (0.18867, 0.024334, 7.9794, 0.0073712, None), 0),
        (1, {"noise": 1}, (0.32396, 0.55297, 0.80841, 0.20242, 0.75062), 0.20693),
        (1.5, {"similarity": 0.25}, (0.35179, 0.13896, 1.3475, 0.093240, None), 0.55619),
        (2, {"similarity": 0}, (0, 0, 1, 0, None), 1),
        (2, MIX, (0.33720, 0.26291, 0.81998, 0.16183, 0.83572), 0.93931),
    ],
)
def test_the_stationary_state_of_any_mix(alpha, rules, expected, alpha_c):
    state = theory.stationary(alpha, **rules)
    found = state.c, state.phi, state.k, state.predictability, state.sigma_approx
    assert_near(found, expected)
    assert theory.alpha_c(**rules) == pytest.approx(alpha_c, rel=6e-5)
    if alpha_c:
        below = theory.stationary(0.99 * alpha_c, **rules)
        assert (below.ergodic, below.c, below.k) == (False, None, None)
        assert below.predictability == (None if "impact" in rules else 0)


def test_an_impact_makes_memory_set_in_at_a_finite_response():
    state = theory.stationary(1.000001 * theory.alpha_c(impact=0.2), impact=0.2)
    assert (state.c, state.k) == pytest.approx((0.77224, 0.2**-0.5 - 1), rel=1e-4)
    assert theory.alpha_c(impact=1) is theory.stationary(1e9, impact=1).c is None


@pytest.mark.parametrize("impact", [-3, -0.5, 0.2])
def test_opposite_strategies_are_the_limit_of_nearly_opposite_ones(impact):
    for alpha in (0.1, 5):
        states = (theory.stationary(alpha, impact=impact, similarity=rho) for rho in (0, 1e-14))
        assert_near([next(states).k], [next(states).k], rel=1e-4)


@pytest.mark.parametrize(
    ("alpha", "threshold", "expected"),
    [
        (0.5, 0, (0.35023, 0.30230, 0.71493, 1.3264, 0.14825)),
        (0.5, 0.1, (0.28257, 0.23709, 0.72916, 1.1819, 0.15483)),
        (0.1, 0.1, (0.056578, 0.041346, 0.90695, 13.383, 0.00068329)),
        (0.2412, 0, (None, None, None, None, 0)),
    ],
)
def test_the_grand_canonical_game(alpha, threshold, expected):
    state = theory.grand_canonical(alpha, threshold=threshold, producers=1)
    found = state.active, state.c, state.phi, state.k, state.predictability
    assert_near(found, expected)


def test_the_spherical_game_in_its_three_phases():
    state = theory.spherical([1, 0.5, 1, 0.1], radius=[1, 1, 0.2, 1])
    assert list(state.phase) == ["oscillating", "oscillating", "frozen", "anomalous"]
    assert state.c == pytest.approx([0.077350, 0.11693, 0.04, 1], rel=6e-5)
    assert state.predictability == pytest.approx([0.28868, 0.16431, 0.33604, 0], rel=6e-5)
    assert state.sigma == pytest.approx([1.4608, 1.6546, 0.57969, 0], rel=6e-5)


def test_the_states_broadcast_over_the_whole_range_of_alpha_and_make_a_table():
    alpha = np.geomspace(1e-12, 1e12, 9)[:, None]
    for state in (
        theory.stationary(alpha, impact=[-2, 0, 0.9], noise=[0, 50, 1], similarity=[0.99, 0.5, 0]),
        theory.grand_canonical(alpha, threshold=[-1, 0, 0.01], producers=[0.01, 1, 100]),
        theory.spherical(alpha, radius=[0.01, 1, 100]),
        theory.first_steps(alpha, [0, 1, 2]),
        theory.calm(alpha * [[1, 1, 1]]),
    ):
        table = pd.DataFrame(state.as_dict())
        assert len(table) == 27
        assert "c" not in table or table.c.dropna().between(0, 1e4).all()


def test_the_continuation_is_marked():
    state = theory.stationary(0.1)
    assert (round(state.c, 2), state.ergodic, theory.stationary(1).ergodic) == (0.88, False, True)


@pytest.mark.parametrize(
    "rules",
    [
        {"majority": 0.1},
        {"forgetting": 0.1},
        {"strategies": 3},
        {"payoff": "sign"},
        {"alpha": 0.1},
        {"impact": 0.5},
        {"similarity": 0.2},
        {"model": "grand_canonical"},
    ],
)
def test_there_is_no_prediction_where_no_formula_holds(rules):
    assert math.isnan(predict_observable("sigma", {"alpha": 1, **rules}))


@pytest.mark.parametrize(
    "rules",
    [
        MIX | {"majority": 0.2},
        {"temperature": 0.5, "forgetting": 0.1, "impact": -0.3, "q0": 0.3},
        {"similarity": 0},
        {"model": "grand_canonical", "threshold": 0.1, "producers": 0.5},
    ],
    ids=str,
)
def test_the_solver_meets_each_game(rules):
    solution = mg.dmft(alpha=2, steps=30, samples=60_000, replicas=4, **rules)
    played = mg.sweep(agents=1000, alpha=2, steps=30, seed=range(8), **rules)
    names = ["c", "d", "phi", "sigma", "predictability"]
    if rules.get("model") == "grand_canonical":
        names.append("active")
    for name in names:
        assert getattr(solution, name) == pytest.approx(played[name].mean(), abs=0.015, rel=0.025)


@pytest.mark.parametrize("rules", [{"game": "online"}, {"payoff": "sign"}, {"strategies": 3}])
def test_the_solver_refuses_what_it_has_no_theory_for(rules):
    with pytest.raises(mg.InputError, match=f"{next(iter(rules))} = .* no theory"):
        mg.dmft(alpha=1, **rules)
