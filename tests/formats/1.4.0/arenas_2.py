"""The arenas that release 1.4.0 stored in format 2 in this folder, and how they play on."""

import json
import pickle
from pathlib import Path

import minority_game as mg

FOLDER = Path(__file__).parent


class Keeper:
    """An agent that bids by the view that it kept in the round before."""

    kept = None

    def bid(self, view):
        last, self.kept = self.kept or view, view
        trend = int(last.history.sum()) + last.attendance + last.information
        return 1 if trend % 3 else view.rng.choice([-1, 0])


def play_on(arena):
    arena.replace("short", [2])
    played = arena.play(40)
    return [played.attendance.tolist(), played.information.tolist()]


def load_arenas():
    return [mg.load(FOLDER / "arena_2.npz"), pickle.loads((FOLDER / "arena_2.pickle").read_bytes())]


def write_samples():
    groups = {
        "short": mg.Group(agents=20, memory=2),
        "long": mg.Group(agents=9, memory=3, strategies=3),
    }
    saved = mg.Arena(groups, seed=3, ties="random", memory=5)
    pickled = mg.Arena(groups | {"mine": Keeper()}, seed=4, ties="random", memory=4)
    saved.play(50)
    pickled.play(50)
    saved.save(FOLDER / "arena_2.npz")
    (FOLDER / "arena_2.pickle").write_bytes(pickle.dumps(pickled))
    (FOLDER / "arenas_2.json").write_text(json.dumps([play_on(saved), play_on(pickled)]) + "\n")
