"""The objects that release 1.3.0 pickled into this folder, and how they play on."""

import contextlib
import json
import pickle
from pathlib import Path

import numpy as np

import minority_game as mg

FOLDER = Path(__file__).parent
TABLES = np.random.default_rng(1).choice([-1, 1], (5, 3, 4))


class Learner:
    """An agent that uses every part of its view, and keeps its arena and its generator."""

    agents, fails_at = 2, None

    def __init__(self):
        self.lessons = []

    def bid(self, view):
        self.rng, self.view = view.rng, view
        trend = int(view.history[-3:].sum()) + view.attendance + view.information
        return [1 if trend % 3 else -1, view.rng.choice([-1, 0, 1])]

    def learn(self, view):
        self.lessons.append([len(view.history), view.information, view.attendance])
        if len(view.history) == self.fails_at:
            raise KeyboardInterrupt


def groups():
    return {
        "short": mg.Group(agents=20, memory=2),
        "coins": mg.Group(agents=4, strategies=0),
        "long": mg.Group(agents=9, memory=4, strategies=3),
        "given": mg.Group(tables=TABLES),
    }


def make_objects():
    arena = mg.Arena(groups(), seed=3)
    arena.replace("long", [1])
    played = arena.play(50_000)  # So long a play is compiled, and leaves sums in 16 bits.
    arena.label = "an attribute that the user added"
    wide = mg.Arena(groups(), information="random", payoff="linear", seed=4)
    wide.play(1000, outside=5000 * (-1) ** np.arange(1000))
    first, second = Learner(), Learner()
    first.fails_at = 300  # The second agent has then not yet seen the last round.
    first.arena = mg.Arena({"first": first, **groups(), "second": second}, seed=5)
    with contextlib.suppress(KeyboardInterrupt):
        first.arena.play(400)
    game = mg.Game(tables=TABLES, q0=np.arange(5) / 10, game="online", temperature=0.5, seed=6)
    game.run(4, record="wealth")
    game.run(3)
    return {
        "arena": [arena, wide],
        "arena_with_agents": [first.arena, first, second],
        "game": game,
        "group": groups(),
        "played": [played.groups, arena.play(6, record="bids")],
        "theory": [
            mg.theory.calm(0.1),
            mg.theory.grand_canonical(1, threshold=0.1),
            mg.theory.spherical(1, radius=0.5),
            mg.theory.mixed({"a": mg.Group(agents=30, memory=6)}),
        ],
    }


def as_lists(arrays):
    return {name: array.tolist() for name, array in arrays.items()}


def play_arena(arena):
    arena.replace("long", [0, 2])
    played = arena.play(40, record="bids")
    state = [played.bids, arena.wins, arena.wealth, arena.scores, arena.tables]
    return [played.attendance.tolist(), played.information.tolist(), *map(as_lists, state)]


def play_on(objects):
    """Returns what the objects hold and do from here on, in a form that JSON keeps exactly."""
    arena, first, second = objects["arena_with_agents"]
    generator, (table, played) = first.rng, objects["played"]
    *states, mixed = objects["theory"]
    return {
        "arena": [objects["arena"][0].label, *map(play_arena, objects["arena"])],
        "arena_with_agents": [play_arena(arena), first.lessons[295:], second.lessons[295:]],
        "shared objects": [first.arena is arena, first.rng is generator],
        "game": objects["game"].run(4, record=["wealth", "price", "valuations"]).as_dict(),
        "group": play_arena(mg.Arena(objects["group"], seed=7)),
        "played": [table.to_dict(), repr(played), as_lists(played.bids), played.start],
        "theory": [*map(repr, states), repr(mixed)],
    }


def load_objects():
    names = "arena", "arena_with_agents", "game", "group", "played", "theory"
    return {name: pickle.loads((FOLDER / f"{name}.pickle").read_bytes()) for name in names}


def write_samples():
    objects = make_objects()
    for name, value in objects.items():
        (FOLDER / f"{name}.pickle").write_bytes(pickle.dumps(value))
    (FOLDER / "pickled_objects.json").write_text(json.dumps(play_on(objects)) + "\n")
