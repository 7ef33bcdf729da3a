"""A user's program, written against the first release. It prints what it finds, as JSON."""

import json

import attrs
import numpy as np

import minority_game as mg
from minority_game import theory

records = "sigma_t", "correlation", "volatility_matrix", "response"
strategies = np.where(np.arange(31 * 2 * 7).reshape(31, 2, 7) ** 3 % 11 < 5, 1, -1)
online = {"game": "online", "steps": 30}
runs = [
    mg.simulate(agents=60, alpha=0.5, q0=0.1, steps=6, burn_in=2, record=records, theta=0.1),
    mg.simulate(agents=3000, alpha=0.4, seed=7, steps=400, threads=2),
    mg.simulate(agents=50_000, alpha=0.002, q0=0.1, steps=200),
    mg.simulate(agents=64, alpha=0.25, information="history", **online),
    mg.simulate(agents=64, alpha=1, strategies=3, temperature=0.5, **online),
]
found = {
    "runs": [run.as_dict() for run in runs],
    "spins": mg.play(strategies, 0.2, 5, threads=1).spins.tolist(),
    "stationary": [attrs.asdict(theory.stationary(alpha)) for alpha in (0.1, 1)],
    "first_steps": attrs.asdict(theory.first_steps(alpha=0.5, q0=0.1)),
    "roots": [theory.transcendental_roots(q0=q0) for q0 in (0.1, 0.3)],
    "volatile": [theory.volatile_state(q0=q0, width=0.1) for q0 in (0.1, 0.3)],
    "laws": [theory.sigma_high(alpha=0.01, phi0=0.1), theory.sigma_low(alpha=0.01, kappa=1)],
    "constants": [theory.alpha_c(), theory.q_c()],
    "solution": dict.fromkeys(mg.dmft(alpha=1, q0=0, steps=4, samples=9000, seed=2).as_dict()),
    "names": dict.fromkeys([*mg.__all__, *theory.__all__]),
}
print(json.dumps(found))
