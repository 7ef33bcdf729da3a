"""A user's program, written against release 1.2.0. It prints what it finds, as JSON."""

import json

from minority_game.games.market import draw

import minority_game as mg

found = {"names": dict.fromkeys([*mg.__all__, *mg.theory.__all__, *mg.plot.__all__]), "runs": []}
for game in ("batch", "online"):
    for rules in (
        {"q0": 0.013},
        {"strategies": 3, "payoff": "sign", "q0": -0.2},
        {"strategies": 4, "temperature": 0.5, "forgetting": 0.1},
        {"temperature": 2},
        {"impact": 0.1, "noise": 0.7, "similarity": 0.3, "majority": 0.2},
        {"model": "grand_canonical", "threshold": 0.1},
    ):
        held = mg.Game(agents=11, memory=2, game=game, seed=5, **rules)
        held.label = "an attribute of the user's own"
        held.run(300)
        run = held.run(3, record=["attendance", "spins", "valuations", "wealth", "price"])
        found["runs"].append([run.as_dict(), held.valuations.tolist(), held.spins.tolist()])
found["theory"] = mg.theory.stationary(2, impact=0.1, noise=0.7, similarity=0.3).as_dict()
found["solver"] = mg.dmft(alpha=2, steps=3, samples=9000, noise=1).as_dict()["phi"]
found["market"] = draw(1, 2, 3).signs().tolist()
print(json.dumps(found))
