"""Prints a digest of the numbers of each seeded case, for `.ci/notebook` to compare.

It writes files into the working folder.
"""

import hashlib
import json
from typing import Any

import numpy as np

import minority_game as mg
from minority_game.engines.catalogue import ENGINES, engine_candidates
from minority_game.engines.choice import forcing

RULES_BY_ENGINE = {
    "numpy": {},
    "bids": {"q0": 0.1},
    "overlaps": {},
    "numpy rules": {"game": "online", "impact": 0.5},
    "rounds": {"game": "online", "temperature": 1},
    "online": {"game": "online", "information": "history", "payoff": "sign"},
    "field by bids": {"noise": 1},
    "field by overlaps": {"strategies": 3},
}


def show(name: str, numbers: Any) -> None:
    """Prints the name of a case and a digest of all digits of its numbers."""
    text = json.dumps(numbers, default=lambda array: array.tolist())
    print(name, hashlib.sha256(text.encode()).hexdigest())


for engine in ENGINES:
    with forcing(engine):
        run = mg.simulate(agents=301, memory=6, steps=60, seed=1, **RULES_BY_ENGINE[engine])
    # An engine that cannot play these rules would have been replaced without a word.
    assert engine in [candidate.name for candidate in engine_candidates(run.parameters)]
    show(engine, run.as_dict())

for engine in ("numpy", "online"):
    groups = {"short": mg.Group(agents=60, memory=3), "long": mg.Group(agents=41, memory=5)}
    with forcing(engine):
        played = mg.Arena(groups, seed=1).play(500)
    show(f"arena in {engine}", [played.attendance, played.groups.to_dict()])

show("solver", mg.dmft(alpha=1, steps=8, samples=9000, seed=1).as_dict())

table = mg.sweep(agents=100, alpha=[0.1, 0.5, 2], seed=range(3), steps=100)
show("sweep", table.to_dict("list"))
table_of_experiment = mg.sweep(lambda seed: {"draw": np.random.rand()}, seed=range(3))
show("experiment", table_of_experiment.to_dict("list"))
show("plot", [line.get_xydata() for line in mg.plot.sweep(table, y="sigma").lines])

game = mg.Game(agents=101, memory=4, noise=1, seed=1)
game.run(10)
game.save("game.npz")
show("saved game", mg.load("game.npz").run(10, record="valuations").as_dict())
