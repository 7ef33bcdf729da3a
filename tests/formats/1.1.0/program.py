"""A user's program, written against release 1.1.0. It prints what it finds, as JSON."""

import json

import minority_game as mg

original = {"game": "online", "information": "history", "payoff": "sign"}
unset = dict.fromkeys(["agents", "q0", "burn_in", "game", "strategies", "temperature", "payoff"])
found = {
    "runs": [
        mg.simulate(agents=31, alpha=8 / 31, steps=9, record="attendance", **original).as_dict(),
        mg.simulate(agents=90, alpha=1, steps=40, temperature=0.3, payoff="sign").as_dict(),
        mg.simulate(alpha=0.01, steps=4, **unset).as_dict(),
    ],
    "sweep": mg.sweep(agents=[40, 60], alpha=0.5, seed=range(2), steps=20).to_dict("records"),
    "switch": mg.theory.switch([1e-4, 1e-3]).tolist(),
    "arrays": mg.theory.stationary([0.1, 1]).predictability.tolist(),
    "names": dict.fromkeys([*mg.__all__, *mg.theory.__all__]),
}
print(json.dumps(found))
