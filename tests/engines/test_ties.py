"""On-line games with random ties: against a naive loop, continued, stored and refused."""

import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from releases import FORMATS

import minority_game as mg
from minority_game import market
from minority_game.engines import catalogue, choice
from minority_game.engines.ties import draw_tie_key, random_ranks
from minority_game.theory.game_predictions import predict_observable

N, P, SEED = 81, 4, 3
RANDOM = {"game": "online", "ties": "random"}
ORIGINAL = {"game": "online", "information": "history", "payoff": "sign"}


def naive(tables, q0, steps, payoff="linear", impact=0):
    """Returns all attendances, and the leads before each step, from exact scores of each agent."""
    count, root_n = tables.shape[1], math.isqrt(N)
    scores = [[2 * Fraction(str(q))] + [0] * (count - 1) for q in np.resize(q0, N)]
    news = market.random_stream(SEED, N, P, market.INFORMATION_STREAM)
    key, attendances, leads = draw_tie_key(SEED, N, P), [], []
    for t in range(steps * P):
        if t % P == 0:
            leads.append([float(own[0] - max(own[1:])) for own in scores])
        bids = tables[..., int(news.random() * P)].tolist()
        best = [np.flatnonzero(np.array(own) == max(own)) for own in scores]
        ranks = random_ranks(key, t, np.arange(N), np.array(list(map(len, best))), count)
        played = [bids[i][best[i][ranks[i]]] for i in range(N)]
        attendances.append(total := sum(played))
        for own, own_bids, own_bid in zip(scores, bids, played, strict=True):
            for a, bid in enumerate(own_bids):
                # The impact is that of the part of the bid which depends on the choice.
                seen = total - Fraction(str(impact)) * (own_bid - Fraction(sum(own_bids), count))
                own[a] -= bid * (int(np.sign(total)) if payoff == "sign" else seen / root_n)
    return attendances, np.array(leads)


@pytest.mark.parametrize(
    ("strategies", "rules"),
    [(2, {"payoff": "sign"}), (4, {"payoff": "sign"}), (3, {}), (2, {"impact": 0.5})],
    ids=str,
)
@pytest.mark.parametrize(
    "q0",
    [pytest.param(0, marks=pytest.mark.slow), [0.3, -0.3, 1, -1, 0.05, -0.05, 0.7, -0.7, 0]],
    ids=str,
)
def test_every_engine_follows_a_naive_loop_also_across_save_and_pickle(
    strategies, rules, q0, tmp_path
):
    """Most of these starts lie between two whole scores, and so never make a tie."""
    settings = {"agents": N, "p": P, "seed": SEED, "strategies": strategies, **RANDOM, **rules}
    settings["q0"] = np.resize(q0, N)
    attendances, leads = naive(mg.Game(**settings).tables, q0, steps=8, **rules)
    names = [each.name for each in catalogue.engine_candidates(mg.Game(**settings).parameters)]
    assert len(names) == 3 - ("impact" in rules)
    for first in range(len(names)):
        game, parts = mg.Game(**settings), []
        for k, steps in enumerate((3, 2, 3)):  # Each part is played by another engine.
            with choice.forcing(names[(first + k) % len(names)]):
                parts.append(game.run(steps, record=["attendance", "valuations"]))
            assert game.time == 8 or game.valuations == pytest.approx(leads[game.time] / 2)
            game.save(tmp_path / "game.npz")
            game = pickle.loads(pickle.dumps(game)) if k else mg.load(tmp_path / "game.npz")
        assert np.concatenate([part.attendance for part in parts]).ravel().tolist() == attendances
        assert np.concatenate([part.valuations for part in parts]) == pytest.approx(leads / 2)


@pytest.mark.parametrize(
    "rules", [{"payoff": "sign"}, {"noise": 0.5}, {"forgetting": 0.1}], ids=str
)
def test_a_resumed_game_measures_what_one_long_run_does(rules):
    settings = {"agents": 41, "p": 8, **RANDOM, **rules}
    expected = mg.simulate(**settings, steps=15, burn_in=3, record="wealth")
    for engine in catalogue.engine_candidates(expected.parameters):
        with choice.forcing(engine.name):
            (game := mg.Game(**settings)).run(3)
            resumed = pickle.loads(pickle.dumps(game)).run(12, record="wealth")
        for name in ("c", "d", "phi", "sigma", "predictability"):
            assert getattr(resumed, name) == getattr(expected, name)
        assert np.array_equal(resumed.wealth, expected.wealth[3:])


def test_a_game_that_takes_over_the_valuations_keeps_the_ties():
    (game := mg.Game(agents=50, p=4, **RANDOM)).run(5)
    again = mg.Game(tables=game.tables, q0=game.valuations, **RANDOM)
    assert np.array_equal(again._scaled_valuations, game._scaled_valuations)


@pytest.mark.parametrize(("ties", "is_periodic"), [("first", True), ("random", False)])
def test_only_the_default_makes_the_crowded_phase_periodic(ties, is_periodic):
    run = mg.simulate(agents=301, memory=3, steps=1000, record="attendance", ties=ties, **ORIGINAL)
    late = run.attendance.ravel()[4000:]
    share = (late[16:] == late[:-16]).mean()
    assert share == 1 if is_periodic else share < 0.2


def test_random_ties_remove_most_of_the_predictability_of_the_crowded_phase():
    """With the default, H scatters by 0.3 between markets, around a mean of 0.4."""
    size = {"agents": 251, "memory": 5, "steps": 250, "seed": range(40)}
    means = mg.sweep(**size, ties=["first", "random"], **ORIGINAL).groupby("ties").predictability
    assert means.mean()["first"] > 0.25 and 0.02 < means.mean()["random"] < 0.05


@pytest.mark.slow
def test_the_stationary_theory_holds_with_random_ties():
    runs = mg.sweep(agents=500, alpha=1.5, steps=600, seed=[1, 2, 3], **RANDOM)
    for name in ("c", "phi", "sigma"):
        predicted = predict_observable(name, {"alpha": 1.5, **RANDOM})
        assert runs[name].mean() == pytest.approx(predicted, abs=0.03)


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({}, "unless game = online"),
        ({"game": "online", "temperature": 1}, "with a temperature"),
        ({"game": "online", "model": "grand_canonical"}, "with model = grand_canonical"),
        ({"model": "spherical"}, "with model = spherical"),
    ],
)
def test_random_ties_are_refused_where_they_have_no_meaning(rules, reason):
    with pytest.raises(mg.InputError, match=f"ties = 'random' .*first {reason}"):
        mg.simulate(agents=20, alpha=1, ties="random", **rules)


def test_the_solver_refuses_random_ties():
    with pytest.raises(mg.InputError, match=r"ties = 'random' .*the solver has no theory"):
        mg.dmft(alpha=1, ties="random")


@pytest.mark.parametrize(("ties", "version"), [("first", 1), ("random", 2)])
def test_only_a_file_with_random_ties_has_the_new_format_and_setting(ties, version, tmp_path):
    game = mg.Game(agents=9, p=4, game="online", ties=ties)
    for thing in (game, game.run(4)):
        thing.save(path := tmp_path / "saved.npz")
        with np.load(path) as archive:
            assert archive["format_version"] == version
            assert ("ties" in json.loads(str(archive["about"]))["parameters"]) == (version == 2)
        assert mg.load(path).parameters == thing.parameters
    assert game.__reduce__()[1][1]["format_version"] == version
    assert game.parameters.__getstate__()["format_version"] == version


def test_the_stored_samples_of_format_2_open_and_the_games_carry_on():
    folder = FORMATS / "1.4.0"
    pickled_game, pickled_result = pickle.loads((folder / "random_ties.pickle").read_bytes())
    settings = {"agents": 31, "memory": 3, "strategies": 3, "q0": 0.3, "ties": "random", **ORIGINAL}
    game = mg.Game(**settings)
    first, rest = game.run(5, record="attendance"), game.run(10, record="wealth")
    for result in (mg.load(folder / "random_ties_result.npz"), pickled_result):
        assert result.as_dict() == first.as_dict()
    for stored in (mg.load(folder / "random_ties_game.npz"), pickled_game):
        assert np.array_equal(stored.run(10, record="wealth").wealth, rest.wealth)
