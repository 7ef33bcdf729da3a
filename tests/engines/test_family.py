"""These tests compare each variant with a naive version of it, on every engine that plays it."""

import math
from fractions import Fraction

import numpy as np
import pytest

import minority_game as mg
from minority_game import market
from minority_game.engines import building, catalogue, choice
from minority_game.parameters import Parameters
from minority_game.variants import VARIANTS

N, P, STEPS = 25, 8, 20
CANONICAL = {"model": "grand_canonical"}
MIX = {"impact": 0.1, "noise": 0.7, "similarity": 0.3, "majority": 0.2, "q0": 0.13}
GAMES = [
    {"impact": 0.58},
    {"impact": -0.5, "q0": -0.2},
    {"noise": 1},
    {"similarity": 0.25},
    {"majority": 0.3, "payoff": "sign"},
    {"forgetting": 0.1, "q0": 0.3},
    MIX | {"temperature": 0.4, "forgetting": 0.05},
    MIX,
    CANONICAL | {"threshold": 0.07, "producers": 2},
    CANONICAL | {"threshold": -0.25, "forgetting": 0.2},
]


def naive(run):
    """Yields each step's bids and its first spins, in exact fractions where the rule allows."""
    r, rule = building.market_of(run).signs().astype(object), lambda x: Fraction(str(x))
    canonical, online, root = run.model == "grand_canonical", run.game == "online", math.isqrt(N)
    xi = r[0] if canonical else (r[0] - r[1]) // 2
    fixed = building.market_of(run).background if canonical else (r[0] + r[1]).sum(axis=0) // 2
    y = np.where(np.arange(N) < round(run.majority * N), -1, 1).astype(object)
    dice, news = (market.random_stream(run.seed, N, P, k) for k in (1001, 1000))
    q, mu = np.full(N, rule(run.q0)), int(news.random() * P)
    kept = (1 - run.forgetting) ** (1 / P) if online else 1 - rule(run.forgetting)
    while True:
        bids, spins = [], []
        for _ in range(P if online else 1):
            up = q >= 0
            if run.temperature:
                up = dice.random(N) < (1 + np.tanh(q.astype(float) / run.temperature)) / 2
            if run.noise:
                up = up ^ (dice.random(N) < (1 - math.erf(1 / (2**0.5 * run.noise))) / 2)
            s, change = np.where(up, 1, 0 if canonical else -1).astype(object), 0
            for nu in [mu] if online else range(P):
                a = int(fixed[nu]) + xi[:, nu] @ s
                score = root * int(np.sign(a)) if run.payoff == "sign" else a
                change -= y * xi[:, nu] * (score - rule(run.impact) * xi[:, nu] * s)
                change -= rule(run.threshold)
                bids.append(a)
            rate = Fraction(1, root) if online else Fraction(1 if canonical else 2, N)
            q = (kept if run.forgetting else 1) * q + rate * change
            mu = int(news.random() * P)
            spins.append(s)
        yield bids, spins[0].tolist()


def every_engine(run):
    for method in catalogue.engine_candidates(run):
        for width in (1, 2) if "overlaps" in method.name else (1,):
            with choice.forcing(method.name, width):
                yield building.set_up(run)[1]


@pytest.mark.parametrize("game", ["batch", "online"])
@pytest.mark.parametrize("rules", GAMES, ids=str)
def test_each_game_gives_the_bid_sums_and_first_spins_of_its_naive_version(game, rules):
    run = Parameters(agents=N, alpha=P / N, game=game, **rules)
    engines, steps = list(every_engine(run)), naive(run)
    assert len(engines) > 1
    for _ in range(STEPS):
        bids, spins = next(steps)
        for engine in engines:
            assert engine.advance(1).tolist() == [[sum(bids), sum(a * a for a in bids)]]
            assert engine.spins().tolist() == spins
    assert len({engine.scaled_predictability() for engine in engines}) == 1


def test_the_spherical_game_follows_its_rule():
    run = Parameters(agents=N, alpha=P / N, model="spherical", radius=0.8)
    first, second = market.draw(1, N, P).signs()
    xi, q, engines = (first - second) / 2, np.full(N, 0.8), list(every_engine(run))
    assert len(engines) > 1
    for _ in range(STEPS):
        a = (first + second).sum(axis=0) / 2 + q @ xi
        for engine in engines:
            engine.advance(1)
            assert (*engine.attendance(), *engine.spins()) == pytest.approx((*a, *q))
        q = q - 2 * xi @ a / N
        q *= 0.8 / np.sqrt(np.mean(q**2))


def test_majority_and_forgetting_act_on_each_of_three_strategies():
    game = mg.Game(agents=N, p=P, strategies=3, majority=0.4, forgetting=0.1, q0=0.25)
    scores, y = np.tile([0.5, 0, 0], (N, 1)), np.where(np.arange(N) < 10, -1, 1)
    for played in game.run(STEPS, record="spins").spins:
        assert played.tolist() == scores.argmax(axis=1).tolist()
        a = game.tables[np.arange(N), played].sum(axis=0)
        scores = 0.9 * scores - 2 * y[:, None] * (game.tables @ a) / N


@pytest.mark.parametrize("similarity", [0, 0.1, 0.75])
def test_two_strategies_agree_as_often_as_asked(similarity):
    tables = mg.Game(agents=700, p=130, similarity=similarity).tables
    agree = tables[:, 0] == tables[:, 1]
    assert agree.mean() == pytest.approx(similarity, abs=0.005)
    assert np.abs(agree.mean(axis=0) - similarity).max() < 0.07
    assert abs(tables.mean()) < 0.01


def test_the_producers_bid_like_that_many_coins():
    run = Parameters(agents=10, alpha=200, producers=0.0505, **CANONICAL)
    bids = building.market_of(run).background
    assert set(bids % 2) == {1}
    assert (bids.mean(), bids.var()) == pytest.approx((0, 101), abs=0.7, rel=0.1)


def test_each_models_observables_follow_their_definitions():
    size = {"agents": 80, "alpha": 1, "steps": 60, "record": ["spins", "valuations"]}
    signs = (-1.0) ** np.arange(30)
    for rules in (CANONICAL, {"model": "spherical"}, {"noise": 1}):
        run = mg.simulate(**size, **rules)
        m, up = run.spins[30:].mean(axis=0), run.valuations[30:] >= 0
        swing = signs @ run.spins[30:] / 30
        assert (run.c, run.d) == pytest.approx((np.mean(m**2), np.mean(swing**2)))
        frozen = math.nan if "spherical" in rules.values() else (up == up[0]).all(axis=0).mean()
        active = m.mean() if rules is CANONICAL else math.nan
        assert (run.phi, run.active) == pytest.approx((frozen, active), nan_ok=True)


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ({"impact": 1.5}, "impact = 1.5"),
        ({"similarity": 1}, "similarity = 1"),
        ({"impact": 0.5, "payoff": "sign"}, "impact = 0.5 .* payoff = sign"),
        ({"noise": 1, "strategies": 3}, "strategies = 3 .* noise"),
        ({"similarity": 0.3, "strategies": 3}, "strategies = 3 .* similarity"),
        ({"threshold": 0.1}, "threshold = 0.1 .* model = grand_canonical"),
        (CANONICAL | {"radius": 2}, "radius = 2"),
        (CANONICAL | {"strategies": 3}, "strategies = 3 .* grand_canonical"),
        (CANONICAL | {"producers": 1e-6}, "producers = 1e-06"),
        ({"model": "spherical", "game": "online"}, "game = 'online' .* spherical"),
        ({"model": "spherical", "q0": 1}, "q0 = 1.0 .* spherical"),
        ({"model": "cubic"}, "one of minority, grand_canonical, spherical"),
    ],
)
def test_a_combination_without_a_meaning_is_refused_by_name(rules, named):
    with pytest.raises(mg.InputError, match=named):
        mg.simulate(agents=20, alpha=1, **rules)


@pytest.mark.parametrize("rule", VARIANTS.values(), ids=VARIANTS)
def test_no_engine_ignores_a_variant(rule):
    """Every declared variant gets this test, also a new one."""
    game = "online" if rule.name in ("information", "ties") else "batch"
    usual = {"agents": 64, "alpha": 0.5, "game": game, "model": rule.model}
    run = Parameters(**usual | {rule.name: rule.example})
    engines = list(every_engine(run))
    assert len(engines) > 1
    played = {str(engine.advance(30).round(6).tolist()) for engine in engines}
    assert len(played) == 1
    assert played != {str(building.set_up(Parameters(**usual))[1].advance(30).round(6).tolist())}
