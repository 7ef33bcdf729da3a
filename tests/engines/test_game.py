"""A held game: continued, looked into, and stored."""

import contextlib
import copy
import itertools
import pickle
import sys

import numpy as np
import pytest
from support import python

import minority_game as mg
from minority_game.engines import catalogue, choice
from minority_game.engines.reference import ReferenceEngine

RECORDS = "attendance", "price", "spins", "valuations", "wealth", "sigma_t"
GAMES = [
    {"q0": 0.013},
    {"game": "online", "information": "history", "payoff": "sign"},
    {"strategies": 3, "temperature": 0.7},
    {"game": "online", "strategies": 3, "temperature": 0.7, "q0": -0.1},
    {"impact": 0.3},
    {"game": "online", "noise": 0.8},
    {"forgetting": 0.1, "q0": 0.2},
    {"model": "grand_canonical", "threshold": 0.1},
    {"model": "grand_canonical", "game": "online"},
    {"model": "spherical"},
]
EVERY_GAME = pytest.mark.parametrize("rules", GAMES, ids=str)


def new(rules):
    return mg.Game(agents=41, memory=4, seed=3, **rules)


@EVERY_GAME
def test_no_digit_depends_on_how_the_clock_divides_a_run(rules, monkeypatch):
    whole = new(rules).run(200).as_dict()
    monkeypatch.setattr("minority_game.measure.observables._LONGEST_CHUNK", 3)
    assert new(rules).run(200).as_dict() == whole


@EVERY_GAME
def test_runs_in_a_row_equal_one_long_run_on_every_engine(rules, tmp_path):
    for method in catalogue.engine_candidates(new(rules).parameters):
        with choice.forcing(method.name):
            whole, game = new(rules), new(rules)
            names = ("spins", "valuations") if "overlaps" in method.name else RECORDS
            long, parts = whole.run(23, record=names), [game.run(7, record=names)]
            parts.append(game.run(1, record=names))
            game.save(tmp_path / "monday.npz")
            parts.append((game := mg.load(tmp_path / "monday.npz")).run(15, record=names))
            assert parts[-1].sigma == new(rules).run(23, burn_in=8).sigma
        for name in names:
            joined = np.concatenate([getattr(part, name) for part in parts])
            assert np.array_equal(joined, getattr(long, name)), (method.name, name)
        assert (game.time, game.valuations.tolist()) == (23, whole.valuations.tolist())


@pytest.mark.parametrize("rules", GAMES[:-1], ids=str)  # the last has real spins
def test_a_game_may_change_its_engine_and_its_records_between_runs(rules):
    game, names = (
        new(rules),
        [method.name for method in catalogue.engine_candidates(new(rules).parameters)],
    )
    for name in names:
        with choice.forcing(name):
            game.run(3)
    last, long = game.run(4, record=RECORDS), new(rules).run(3 * len(names) + 4, record=RECORDS)
    for name in RECORDS:
        assert np.array_equal(getattr(last, name), getattr(long, name)[-4:]), name


@EVERY_GAME
def test_the_records_mean_what_the_manual_says(rules):
    game = new(rules)
    run = game.run(12, record=RECORDS)
    assert run.spins.shape == run.valuations.shape == run.wealth.shape == (12, 41)
    assert run.valuations[0] == pytest.approx(rules.get("q0", int("spherical" in rules.values())))
    assert run.price.ravel() == pytest.approx(np.cumsum(run.attendance) / np.sqrt(41))
    if rules.get("model") != "grand_canonical":  # whose producers pay for the rest
        assert run.wealth.sum(axis=1) == pytest.approx(-np.cumsum((run.attendance**2).sum(axis=1)))
    if not rules.keys() & {"noise", "temperature"}:
        favoured = game.spins
        assert favoured == pytest.approx(game.run(1, record="spins").spins[0])
        assert np.array_equal(run.spins > 0, run.valuations >= 0)


def test_own_tables_and_starts_follow_the_rule():
    rng = np.random.default_rng(2)
    tables, q = rng.choice([-1, 1], (30, 2, 7)), rng.normal(size=30)
    game, wealth = mg.Game(tables=tables, q0=q), 0
    run = game.run(15, record=RECORDS)
    for t in range(15):
        bids = tables[np.arange(30), (q < 0).astype(int)]
        wealth -= bids @ bids.sum(axis=0)
        assert run.valuations[t] == pytest.approx(q)
        assert run.wealth[t].tolist() == wealth.tolist()
        q = q - (tables[:, 0] - tables[:, 1]) @ bids.sum(axis=0) / 30
    assert np.array_equal(game.tables, tables)
    for twin in (pickle.loads(pickle.dumps(game)), copy.deepcopy(game)):
        assert twin.valuations == pytest.approx(q)


@EVERY_GAME
def test_a_games_own_tables_give_the_same_game(rules):
    again = mg.Game(tables=new(rules).tables, seed=3, **rules | {"strategies": None})
    expected = mg.simulate(agents=41, p=16, seed=3, steps=20, **rules)
    assert again.run(20, burn_in=10) == expected


def test_an_interrupted_run_leaves_the_game_as_it_was(monkeypatch):
    def interrupted(engine, steps):
        advance(engine, 3)
        raise KeyboardInterrupt

    game, advance = new({}), ReferenceEngine.advance
    with choice.forcing("numpy"), monkeypatch.context() as patch:
        game.run(5)
        patch.setattr(ReferenceEngine, "advance", interrupted)
        with pytest.raises(KeyboardInterrupt):
            game.run(10)
    assert game.time == 5
    assert game.run(10).sigma == new({}).run(15, burn_in=5).sigma


def test_an_interrupt_at_any_call_or_return_leaves_a_game_that_plays_on_rightly():
    def interrupt(frame, event, argument):
        code = frame.f_code
        is_of_game = "minority_game/game/" in code.co_filename and code.co_name != "<genexpr>"
        if is_of_game and event in ("call", "return") and next(events) == chosen:
            raise KeyboardInterrupt

    settings = {"agents": 5, "p": 2, "game": "online", "payoff": "sign", "ties": "random"}
    with choice.forcing("numpy rules"):
        expected = mg.Game(**settings).run(6, record="wealth").wealth
        for chosen in itertools.count():
            (game := mg.Game(**settings)).run(2)
            events = itertools.count()
            sys.setprofile(interrupt)
            with contextlib.suppress(KeyboardInterrupt):
                game.run(2, record="wealth")
            sys.setprofile(None)
            if next(events) <= chosen:
                break
            later = game.run(2, record="wealth")
            assert np.array_equal(later.wealth, expected[later.start : later.start + 2])
    assert chosen > 20


INTERRUPTED_OFTEN = """import contextlib, signal, minority_game as mg
from minority_game.engines import choice
signal.signal(signal.SIGALRM, signal.default_int_handler)
with choice.forcing("rounds"):
    game, twin = (mg.Game(agents=9, p=2, game="online", impact=0.5) for _ in "12")
    game.run(2)
    for k in range(1, 1000):
        with contextlib.suppress(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, k * 3e-6)
            game.run(20, record="spins")
            signal.setitimer(signal.ITIMER_REAL, 0)
    twin.run(game.time)
    print(game.run(50) == twin.run(50))
"""


@pytest.mark.slow
def test_a_compiled_game_survives_a_thousand_interrupts():
    assert python(INTERRUPTED_OFTEN).stdout.split() == ["True"]


@pytest.mark.parametrize("rules", [{}, {"game": "online", "payoff": "sign", "ties": "random"}])
def test_a_shallow_copy_and_one_with_read_only_arrays_play_on_by_themselves(rules):
    game = mg.Game(tables=new({}).tables, q0=np.linspace(-1, 1, 41), **rules)
    game.run(3, record="wealth")
    buffers = []
    stored = pickle.dumps(game, protocol=5, buffer_callback=buffers.append)
    twins = copy.copy(game), pickle.loads(stored, buffers=[bytes(each) for each in buffers])
    played = [each.run(5, record="wealth").as_dict() for each in (*twins, game)]
    assert played[0] == played[1] == played[2] and game.time == 8


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({}, "exactly one of alpha, memory and p"),
        ({"alpha": 1, "p": 3}, "alpha and p are given together"),
        ({"alpha": 1, "steps": 5}, "steps is an argument of Game.run"),
        ({"alpha": 1, "nosie": 1}, "did you mean noise"),
        ({"alpha": 1, "agents": 3, "q0": [1, 2]}, "q0 has shape"),
        ({"tables": np.ones((3, 2, 4)), "p": 4}, "p = 4 .* left out with tables"),
        ({"tables": np.ones((3, 1, 4))}, "S = 1"),
        ({"tables": np.ones((3, 2, 4)), "similarity": 0.1}, "similarity = 0.1"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, named):
    with pytest.raises(mg.InputError, match=named):
        mg.Game(**settings)


@pytest.mark.parametrize("name", ["spins", "valuations", "wealth", "price"])
def test_a_record_that_cannot_fit_is_refused_with_its_size(name):
    with pytest.raises(mg.TooLargeError, match=r"record of steps = 100000000, needs [\d,.]+ GiB"):
        mg.Game(alpha=1).run(10**8, record=name)
