"""These tests compare the on-line, S-strategy, history and thermal games with literal versions."""

import math
from fractions import Fraction

import numpy as np
import pytest

import minority_game as mg
from minority_game import market
from minority_game.engines import building, choice
from minority_game.engines.catalogue import engine_candidates
from minority_game.engines.compiled.bids import BidsEngine
from minority_game.engines.compiled.rounds import RoundsEngine
from minority_game.engines.online import OnlineEngine
from minority_game.engines.start import ValuationScale
from minority_game.measure.observables import measure
from minority_game.parameters import Parameters


def engine_by(name, run):
    with choice.forcing(name):
        return building.set_up(run)[1]


def literal_game(run, asked=None):
    """Yields each step's bids and the strategies chosen. N is a square, so all is rational."""
    n, p, count, root_n = run.agents, run.p, run.strategies, math.isqrt(run.agents)
    r = market.draw(run.seed, n, p, count).signs().tolist()
    news = market.random_stream(run.seed, n, p, market.INFORMATION_STREAM)
    dice = market.random_stream(run.seed, n, p, market.CHOICE_STREAM)
    payoff = [[2 * Fraction(str(run.q0))] + [0] * (count - 1) for _ in range(n)]

    asked = [] if asked is None else asked

    def choose(own):
        if not run.temperature:
            return own.index(max(own))
        if count == 2:
            mean_spin = math.tanh((own[0] - own[1]) / 2 / run.temperature)
            return 0 if dice.random() < (1 + mean_spin) / 2 else 1
        weights = np.cumsum([math.exp((value - max(own)) / run.temperature) for value in own])
        return int(np.searchsorted(weights / weights[-1], dice.random(), side="right"))

    def play(mu, chosen, rate):
        bid = sum(r[a][i][mu] for i, a in enumerate(chosen))
        score = (bid > 0) - (bid < 0) if run.payoff == "sign" else Fraction(bid, root_n)
        for i in range(n):
            for a in range(count):
                payoff[i][a] -= rate * r[a][i][mu] * score
        asked.append(mu)
        return bid

    mu = int(news.random() * p)
    while True:
        if run.game == "batch":
            picks = [[choose(own) for own in payoff]]
            yield [play(mu, picks[0], Fraction(2, root_n)) for mu in range(p)], picks
            continue
        bids, picks = [], []
        for _ in range(p):
            picks.append([choose(own) for own in payoff])
            bids.append(play(mu, picks[-1], 1))
            chance = news.random()
            if run.information == "random":
                mu = int(chance * p)
            else:
                mu = (2 * mu + (chance < 0.5 if bids[-1] == 0 else bids[-1] < 0)) % p
        yield bids, picks


@pytest.mark.parametrize(
    ("game", "information"), [("batch", "random"), ("online", "random"), ("online", "history")]
)
@pytest.mark.parametrize("strategies", [2, 3, 4])
@pytest.mark.parametrize("temperature", [0, 0.7])
@pytest.mark.parametrize(("agents", "p", "q0"), [(16, 4, 0), (9, 2, -0.4), (25, 8, 0.3)])
@pytest.mark.parametrize("payoff", ["linear", "sign"])
def test_each_game_follows_its_rules(
    game, information, strategies, temperature, agents, p, q0, payoff
):
    rules = {"game": game, "information": information, "strategies": strategies, "payoff": payoff}
    run = Parameters(agents=agents, alpha=p / agents, q0=q0, temperature=temperature, **rules)
    engines = [engine_by(method.name, run) for method in engine_candidates(run)]
    counts, literal = np.zeros((2, strategies, agents), int), literal_game(run)
    for t in range(25):
        bids, picks = next(literal)
        for chosen in picks:
            counts[t % 2, chosen, np.arange(agents)] += 1
        for engine in engines:
            assert engine.advance(1).tolist() == [[sum(bids), sum(bid**2 for bid in bids)]]
            assert np.array_equal(engine.choices(), counts)


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"payoff": "sign"},
        {"strategies": 3, "temperature": 0.5},
        {"game": "online"},
        {"game": "online", "information": "history", "payoff": "sign"},
    ],
)
def test_attendance_and_predictability_follow_from_the_literal_bids(rules):
    run, asked = {"agents": 25, "alpha": 8 / 25, "steps": 31, "burn_in": 10, **rules}, []
    literal = literal_game(Parameters(**run), asked)
    bids = np.array([next(literal)[0] for _ in range(31)])
    result = mg.simulate(**run, record="attendance")
    assert result.attendance.dtype == np.int64
    assert result.attendance.tolist() == bids.tolist()
    mu = np.reshape(asked, bids.shape)[10:30]
    means = [bids[10:30][mu == value].mean() for value in np.unique(mu)]
    assert result.predictability == pytest.approx(np.mean(np.square(means)) / 25)


def test_the_original_game_gives_the_known_curve():
    rules = {"game": "online", "information": "history", "payoff": "sign", "steps": 400}
    runs = mg.sweep(agents=101, alpha=2.0 ** np.arange(2, 11) / 101, seed=range(8), **rules)
    variance = (runs.sigma**2).groupby(runs.p).mean()
    assert variance.idxmin() in (32, 64)
    assert variance.min() < 0.4
    assert variance[4] / variance[8] == pytest.approx(2, rel=0.25)
    assert variance[1024] == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize("strategies", [2, 3])
def test_online_with_one_round_a_step_agrees_in_every_round(strategies):
    run = Parameters(agents=49, alpha=1 / 49, game="online", strategies=strategies)
    literal = literal_game(run)
    assert building.set_up(run)[1].advance(200)[:, 0].tolist() == [
        next(literal)[0][0] for _ in range(200)
    ]


@pytest.mark.parametrize("game", ["batch", "online"])
@pytest.mark.parametrize("q0", [0, 0.37, -0.011, 1e12, -1e12])
def test_two_strategies_by_the_general_path_equal_the_special_one(game, q0):
    run = Parameters(agents=203, alpha=0.4, q0=q0, game=game, temperature=0)
    table, special = (
        building.market_of(run),
        engine_by("bids" if game == "batch" else "online", run),
    )
    general = RoundsEngine(table, run)
    general.resume({"q": ValuationScale(run).start(q0)})
    assert isinstance(special, BidsEngine if game == "batch" else OnlineEngine)
    found = (measure(engine, 11, 40, run) for engine in (general, special))
    assert repr(next(found)) == repr(next(found))


def test_a_vanishing_temperature_gives_the_plain_game():
    run = {"agents": 101, "alpha": 0.6, "q0": 0.001, "steps": 50}  # this q0 never lands on a tie
    cold, plain = mg.simulate(**run, temperature=1e-9), mg.simulate(**run)
    assert (cold.c, cold.d, cold.phi, cold.sigma) == (plain.c, plain.d, plain.phi, plain.sigma)


def test_thermal_mean_spin_is_tanh():
    _, engine = building.set_up(Parameters(agents=40_000, alpha=1e-4, q0=0.6, temperature=0.8))
    engine.advance(1)
    up, down = engine.choices()[0].mean(axis=1)
    assert up - down == pytest.approx(math.tanh(0.6 / 0.8), abs=0.015)


def test_observables_for_three_strategies_follow_their_definition():
    run = Parameters(agents=25, alpha=0.4, strategies=3, steps=20, burn_in=0)
    literal = literal_game(run)
    picks = np.array([next(literal)[1][0] for _ in range(20)])
    overlap = (3 * (picks[:, None] == picks[None]).mean(axis=2) - 1) / 2
    signs = (-1.0) ** np.arange(20)
    result = mg.simulate(agents=25, alpha=0.4, strategies=3, steps=20, burn_in=0)
    assert (result.c, result.d) == pytest.approx((overlap.mean(), signs @ overlap @ signs / 400))
    assert result.phi == (picks == picks[0]).all(axis=0).mean()


def test_online_stationary_state_matches_the_theory():
    runs = [mg.simulate(agents=500, alpha=1.5, game="online", steps=600, seed=s) for s in (1, 2, 3)]
    expected = mg.theory.stationary(1.5)
    for name, value in (("c", expected.c), ("phi", expected.phi), ("sigma", expected.sigma_online)):
        assert np.mean([getattr(run, name) for run in runs]) == pytest.approx(value, abs=0.03)
