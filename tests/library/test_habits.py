"""A game under real use: signals, threads, forks, slips, and files of every kind."""

import io
import json
import pickle
import stat
import threading
import tracemalloc
import warnings

import numpy as np
import pytest
from support import interrupt, python

import minority_game as mg
from minority_game import cli
from minority_game.engines.choice import forcing
from minority_game.measure.recording import Recorder


def reloaded(game, **options):
    game.save(file := io.BytesIO())
    file.seek(0)
    return mg.load(file, **options)


@pytest.fixture
def meanwhile(monkeypatch):
    """Calls a function in the middle of each piece of a run, as a signal would."""

    def install(function):
        def advance(recorder, steps):
            sums = usual(recorder, steps)
            function()
            return sums

        monkeypatch.setattr(Recorder, "advance", advance)

    usual = Recorder.advance
    monkeypatch.setattr("minority_game.measure.observables._LONGEST_CHUNK", 3)
    monkeypatch.setattr("minority_game.game.playing._SECONDS_BETWEEN_POSITIONS", -1)
    yield install


@pytest.mark.parametrize("rules", [{}, {"game": "online", "noise": 0.5}], ids=str)
def test_a_game_saved_during_a_run_carries_on_bit_for_bit(rules, meanwhile):
    game, saved = mg.Game(agents=31, p=8, **rules), []
    meanwhile(lambda: saved.append(reloaded(game)))
    whole = game.run(20, record=["price", "wealth"])
    meanwhile(lambda: None)
    assert saved[-1].time > 0
    for copy in saved:
        rest = copy.run(20 - copy.time, record=["price", "wealth"])
        assert (rest.price[-1, -1], list(rest.wealth[-1])) == (
            whole.price[-1, -1],
            list(whole.wealth[-1]),
        )


def test_a_second_thread_is_refused_and_disturbs_nothing(meanwhile):
    def intrude():
        try:
            game.run(2)
        except mg.InputError as error:
            refusals.append(str(error))

    game, refusals, alone = mg.Game(agents=31, p=8), [], mg.Game(agents=31, p=8).run(10)
    meanwhile(lambda: [(other := threading.Thread(target=intrude)).start(), other.join()])
    assert (game.run(10), game.time) == (alone, 10)
    assert "already playing" in refusals[0]


@pytest.mark.parametrize("kind", ["game", "arena"])
def test_ctrl_c_near_the_start_or_the_end_of_a_call_leaves_no_lock_held(kind):
    """The profiler raises the interrupt as the chosen function begins or returns."""
    game, arena = mg.Game(agents=5, p=2), mg.Arena({"all": mg.Group(agents=5, memory=1)})
    call = {"game": lambda: game.run(2), "arena": lambda: arena.replace("all", 0)}[kind]
    with forcing("numpy"):
        call()
        count = interrupt(call, None)
        for at in (*range(12), *range(count - 12, count)):
            interrupt(call, at)
            call()  # It would be refused if the lock were still held.


def test_a_forked_child_plays_on_after_threads():
    program = """import os, minority_game as mg
from minority_game.engines.choice import forcing
with forcing("bids"):
    (game := mg.Game(agents=60_000, p=64, threads=2)).run(4)
    if child := os.fork():
        os.waitpid(child, 0)
    print(game.run(4).sigma, flush=True)
    os._exit(0)"""
    child, parent = python(program, timeout=300).stdout.split()
    assert child == parent


@pytest.mark.parametrize("name", ["temperature", "parameters", "memory", "valuations", "q0"])
def test_a_setting_cannot_be_assigned(name):
    game = mg.Game(agents=5, p=2)
    with pytest.raises(AttributeError, match=r"Game\(tables=game.tables, q0=game.valuations"):
        setattr(game, name, 5)
    game.label = "the user's own"
    game.valuations[:] = game.tables[:] = 7
    assert (game.valuations.max(), game.tables.max()) == (0, 1)


@pytest.mark.parametrize(
    "rules", [{}, {"impact": 0.3}, {"payoff": "sign"}, {"model": "grand_canonical"}], ids=str
)
@pytest.mark.parametrize("agents", [100, 101, 3])
@pytest.mark.parametrize("q0", [0, 0.013, -1e-300, 0.58])
def test_a_game_from_anothers_tables_and_valuations_plays_on_as_that_does(rules, agents, q0):
    (game := mg.Game(agents=agents, p=16, q0=q0, **rules)).run(10)
    twin = mg.Game(tables=game.tables, q0=game.valuations, **rules)
    assert np.array_equal(twin._scaled_valuations, game._scaled_valuations)
    assert np.array_equal(*(one.run(60, record="spins").spins for one in (game, twin)))


def test_a_result_with_a_q0_for_each_agent_equals_its_copies():
    result = mg.Game(agents=3, p=2, q0=[0, 1, -1]).run(4)
    assert len({result, pickle.loads(pickle.dumps(result)), reloaded(result)}) == 1


@pytest.mark.parametrize("seed", [float(2**53 + 2), np.float64(2**60), np.float32(2**24)])
def test_a_seed_that_may_have_lost_digits_warns_at_the_users_line(seed):
    with pytest.warns(UserWarning, match="may name another market") as caught:
        mg.simulate(agents=3, p=1, steps=2, seed=seed)
    assert [one.filename for one in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        mg.sweep(agents=3, p=1, steps=2, seed=[2**60, 7.0])


@pytest.mark.parametrize("game", ["batch", "online"])
def test_sampling_wealth_plays_each_step_at_most_twice(game, monkeypatch):
    held, played, usual = mg.Game(agents=11, p=2, game=game), [], Recorder.advance
    whole = mg.Game(agents=11, p=2, game=game).run(100, record="wealth").wealth
    monkeypatch.setattr(Recorder, "advance", lambda own, n: played.append(n) or usual(own, n))
    for _ in range(10):
        held.run(9)
        held = reloaded(held)
        assert np.array_equal(held.run(1, record="wealth").wealth[0], whole[held.time - 1])
    assert sum(played) == 190


def test_save_follows_a_link_and_keeps_the_mode(tmp_path):
    (target := tmp_path / "target").touch()
    target.chmod(0o640)
    (link := tmp_path / "link").symlink_to("target")
    mg.Game(agents=5, p=2).save(link)
    assert link.is_symlink() and stat.S_IMODE(target.stat().st_mode) == 0o640
    assert mg.load(target).time == 0


def test_load_takes_threads_and_no_text_file():
    game = mg.Game(agents=5, p=2, threads=8)
    assert [reloaded(game, **x)._game_state.keeper.threads for x in ({}, {"threads": 2})] == [8, 2]
    for function in (game.save, mg.load):
        with pytest.raises(mg.InputError, match="open in binary mode"):
            function(io.StringIO())


@pytest.mark.parametrize("shape", [(400_000,), (20_000, 20), (4, 100_000)])
def test_the_command_line_prints_a_record_in_little_memory(shape):
    record = {"spins": np.arange(400_000).reshape(shape), "p": 3}
    assert "".join(cli._json_chunks(record)) == json.dumps(
        record | {"spins": record["spins"].tolist()}
    )
    tracemalloc.start()
    assert max(map(len, cli._json_chunks(record)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < record["spins"].nbytes
