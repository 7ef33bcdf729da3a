"""An arena's state stays whole under Ctrl-C, in copies, in read-only memory and at large sizes."""

import copy
import io
import itertools
import pickle

import joblib
import numpy as np
import pytest
from support import interrupt

import minority_game as mg
from minority_game.engines import choice
from minority_game.engines.crowd import Crowd
from minority_game.machine import ram


class Gambler:
    def bid(self, view):
        return view.rng.choice([-1, 1])


def played_arena(**more):
    arena = mg.Arena({"a": mg.Group(agents=9, memory=1, strategies=3), **more})
    arena.play(9)
    return arena


def future_of(arena):
    """Returns all that the arena holds and does next, which includes its next random strategies."""
    played = arena.play(4, record="bids")
    assert np.array_equal(played.attendance, sum(bids.sum(axis=1) for bids in played.bids.values()))
    arena.replace("a", 0)
    held = arena.wins, arena.wealth, arena.scores, arena.tables
    return [played.attendance.tolist(), *(by_group["a"].tolist() for by_group in held)]


def test_ctrl_c_at_any_call_within_replace_changes_everything_or_nothing():
    with choice.forcing("online"):  # The kernel leaves recent sums, which `replace` must move.
        untouched, replaced = played_arena(), played_arena()
        replaced.replace("a", [1, 4, 5])
        outcomes, seen = [future_of(untouched), future_of(replaced)], set()
        for at in itertools.count():
            arena = played_arena()
            if interrupt(lambda arena=arena: arena.replace("a", [1, 4, 5]), at) <= at:
                break
            seen.add(outcomes.index(future_of(arena)))
    assert seen == {0, 1}


def test_playing_a_shallow_copy_leaves_the_original_as_it_was():
    arena, expected = played_arena(mine=Gambler()), future_of(played_arena(mine=Gambler()))
    with pytest.warns(UserWarning, match="shares your agents .* copy.deepcopy"):
        twin = copy.copy(arena)
    assert future_of(twin) == expected == future_of(arena)


@pytest.mark.filterwarnings("error")
def test_a_shallow_copy_of_groups_alone_needs_no_warning():
    arena = played_arena()
    assert future_of(copy.copy(arena)) == future_of(played_arena()) == future_of(arena)


@pytest.mark.parametrize("more", [{}, {"mine": Gambler()}])
def test_an_arena_plays_on_from_arrays_that_arrive_read_only(tmp_path, more):
    """`joblib.Parallel` hands large arrays to its workers in this way."""
    joblib.dump(played_arena(**more), tmp_path / "arena")
    with choice.forcing("online"):
        arrived = joblib.load(tmp_path / "arena", mmap_mode="r")
        assert future_of(arrived) == future_of(played_arena(**more))


def test_loading_does_not_pass_over_all_agents_for_each_group(monkeypatch):
    arena = mg.Arena({str(k): mg.Group(agents=1, memory=1) for k in range(20)})
    arena.save(file := io.BytesIO())
    passes = []
    monkeypatch.setattr(Crowd, "flush", lambda crowd: passes.append(crowd))
    assert len(mg.load(io.BytesIO(file.getvalue())).tables) == 20
    assert len(passes) == 1


@pytest.mark.parametrize(
    "call",
    [
        lambda arena: arena.tables["a"],
        lambda arena: arena.replace("a", range(300)),
        lambda arena: arena.replace("a", range(300), tables=np.ones((2, 2**13))),
        lambda arena: arena.save(io.BytesIO()),
        pickle.dumps,
    ],
)
def test_arrays_that_do_not_fit_in_memory_are_refused(monkeypatch, call):
    arena = mg.Arena({"a": mg.Group(agents=300, memory=13)})
    monkeypatch.setattr(ram, "available", lambda: ram.MIB)
    with pytest.raises(mg.TooLargeError, match=r"group 'a': .* needs \d+ MiB"):
        call(arena)


@pytest.mark.parametrize("damage", [lambda x: 0 * x, lambda x: x[:1], lambda x: x[..., :1]])
def test_a_file_with_damaged_tables_is_refused(tmp_path, damage):
    played_arena().save(path := tmp_path / "arena.npz")
    with np.load(path) as file:
        arrays = dict(file)
    np.savez(path, **arrays | {"tables_0": damage(arrays["tables_0"])})
    with pytest.raises(mg.InputError, match=r"does not hold a whole Arena: .* tables"):
        mg.load(path)
