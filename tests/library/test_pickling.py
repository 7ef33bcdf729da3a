"""Pickles hold a named state with a version, and nothing that a renaming could break."""

import copy
import io
import pickle
import pickletools

import attrs
import numpy as np
import pytest

import minority_game as mg
from minority_game.pickling import pickled_by_field


class Dice:
    """An agent whose size is an attribute of the object, and which knows its arena."""

    def __init__(self):
        self.agents = 3

    def bid(self, view):
        return view.rng.choice([-1, 1], self.agents) * (view.attendance > 0)


class Labelled(mg.Arena):
    def __init__(self, label):
        super().__init__({"crowd": mg.Group(agents=9, memory=2)})
        self._state = label


def played_arena():
    agent = Dice()
    agent.arena = mg.Arena({"mine": agent, "crowd": mg.Group(agents=8, memory=3)})
    agent.arena.play(20)
    return agent


def played_game():
    game = mg.Game(agents=9, p=4, game="online", temperature=1)
    game.run(3)
    return game


MAKERS = {
    "Arena": lambda: played_arena().arena,
    "Game": played_game,
    "Group": lambda: mg.Group(agents=3, memory=2),
    "Played": lambda: played_arena().arena.play(3),
    "Result": lambda: played_game().run(4),
    "Solution": lambda: mg.dmft(alpha=2, steps=4, samples=9000),
    "Stationary": lambda: mg.theory.stationary(2),
    "Calm": lambda: mg.theory.calm(0.1),
    "Mixed": lambda: mg.theory.mixed({"all": mg.Group(agents=30, memory=6)}),
}


def private_names_in(stored):
    texts = [text for _, text, _ in pickletools.genops(stored) if isinstance(text, str)]
    return {text for text in texts if text.startswith("_")}


@pytest.mark.parametrize("name", MAKERS)
def test_a_pickle_has_no_private_name_and_a_later_version_is_refused(name):
    thing = MAKERS[name]()
    stored = pickle.dumps(thing, protocol=4)
    of_libraries = [np.zeros((2, 3))[:, ::2], np.random.default_rng(), getattr(thing, "groups", 0)]
    assert private_names_in(stored) <= private_names_in(pickle.dumps(of_libraries, protocol=4))
    version_1 = b"format_version\x94K\x01"  # This is the key, its memo, and the number 1.
    assert version_1 in stored
    with pytest.raises(
        mg.InputError, match=r"in format version 3; this release reads up to version 2"
    ):
        pickle.loads(stored.replace(version_1, version_1[:-1] + b"\x03"))


@pytest.mark.parametrize(
    ("name", "classes"), [("Arena", {"Arena", "View"}), ("Game", {"Game", "unpickle_game"})]
)
def test_a_pickle_names_no_inner_class(name, classes):
    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            if module.startswith("minority_game"):
                named.add(name)
            return super().find_class(module, name)

    named = set()
    Spy(io.BytesIO(pickle.dumps(MAKERS[name]()))).load()
    assert named == classes


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_an_agent_that_holds_its_arena_is_copied_with_it(clone):
    agent = played_arena()
    twin = clone(agent)
    assert twin.arena is not agent.arena
    bids = (each.arena.play(30, record="bids").bids["mine"] for each in (agent, twin))
    assert np.array_equal(*bids)


def test_a_subclass_of_arena_keeps_its_attributes():
    twin = pickle.loads(pickle.dumps(Labelled("mine")))
    assert (type(twin), twin._state, twin.play(5).start) == (Labelled, "mine", 0)


class Selective(Labelled):
    def __getstate__(self):
        state = super().__getstate__()
        del state["callback"]
        return state | {"note": "added"}


def test_a_subclass_of_arena_may_drop_and_add_attributes_as_it_is_pickled():
    arena = Selective("mine")
    arena.callback = lambda: None
    twin = pickle.loads(pickle.dumps(arena))
    assert (twin.note, hasattr(twin, "callback")) == ("added", False)


def test_an_arenas_arrays_can_be_deep_copied():
    arena = played_arena().arena
    for by_group in (arena.wins, arena.wealth, arena.scores, arena.tables):
        assert np.array_equal(copy.deepcopy(by_group)["crowd"], by_group["crowd"])


@pickled_by_field
@attrs.frozen
class Versioned:
    format_version: int


@pytest.mark.parametrize("protocol", [0, 2, 5])
@pytest.mark.parametrize("version", [1, 2])
def test_only_a_later_version_names_a_function_that_earlier_releases_lack(version, protocol):
    stored = pickle.dumps(Versioned(version), protocol)
    assert (b"new_versioned_object" in stored) == (version == 2)
    assert pickle.loads(stored) == copy.copy(Versioned(version)) == Versioned(version)


def test_a_field_that_an_older_pickle_lacks_gets_its_default_of_any_kind():
    @pickled_by_field
    @attrs.frozen
    class Grown:
        old: int
        constant: int = 2
        made: list = attrs.Factory(list)
        derived: int = attrs.Factory(lambda self: 2 * self.old, takes_self=True)

    restored = object.__new__(Grown)
    restored.__setstate__({"old": 3})
    assert attrs.astuple(restored) == (3, 2, [], 6)
