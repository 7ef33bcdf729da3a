"""A user's program, written against release 1.3.0. It prints what it finds, as JSON."""

import json

import numpy as np

import minority_game as mg


class Contrarian:
    agents = 3

    def bid(self, view):
        return -view.history[-1] * np.ones(3) if len(view.history) else view.rng.choice([-1, 1], 3)

    def learn(self, view):
        self.seen = view.information, view.attendance


found = {"names": dict.fromkeys([*mg.__all__, *mg.theory.__all__, *mg.plot.__all__]), "plays": []}
groups = {
    "short": mg.Group(agents=20, memory=2),
    "long": mg.Group(agents=9, memory=4, strategies=3),
    "coins": mg.Group(agents=4, strategies=0),
}
for information in ("history", "random"):
    for payoff in ("sign", "linear"):
        agent = Contrarian()
        arena = mg.Arena({**groups, "mine": agent}, information, payoff, seed=3)
        arena.play(rounds=50, outside=np.arange(50) % 3 - 1)
        arena.replace(group="long", agents=[0, 4], tables=None, scores=[1, 0, 2])
        played = arena.play(8, information=None, record="bids")
        state = [arena.wins, arena.wealth, arena.scores, arena.tables, played.bids]
        found["plays"].append(
            {
                "rounds": [played.attendance.tolist(), played.information.tolist()],
                "numbers": [played.sigma, played.start, arena.time, *agent.seen],
                "groups": played.groups.to_dict(),
                "state": [{name: x.tolist() for name, x in part.items()} for part in state],
                "shown": [repr(arena), repr(played)],
            }
        )
market = {"a": mg.Group(agents=30, memory=6), "b": mg.Group(agents=20, memory=5, strategies=3)}
found["mixed"] = mg.theory.mixed(market).groups.to_dict()
found["theory"] = [
    mg.theory.stationary(2, strategies=3).as_dict(),
    mg.theory.calm(0.1).as_dict(),
    mg.theory.grand_canonical(1, threshold=0.1).as_dict(),
    mg.theory.spherical(1, radius=0.5).as_dict(),
]
found["shown"] = [
    repr(mg.simulate(agents=40, alpha=1, steps=20, model=model))
    for model in ("minority", "grand_canonical")
]
print(json.dumps(found))
