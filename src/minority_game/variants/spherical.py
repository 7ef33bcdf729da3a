"""The spherical game: q itself stands for the choice, and its root mean square is held at L."""

from typing import Any

import numpy as np

from minority_game.inputs.values import refusal
from minority_game.variants.base import Agents, Variant
from minority_game.variants.form import refuse_others


class Radius(Variant):
    name, default, allowed, example, symbol = "radius", 1.0, (1e-9, 1e9), 0.8, "L"
    help = "L. In the spherical game, the root mean square of the valuations, and their start."
    model, levels = "spherical", ()

    def check(self, run: Any) -> None:
        refuse_others(run, "similarity")
        self.start(run.radius, run.q0)

    def start(self, value: float, q0: Any) -> float:
        if np.any(q0):
            raise refusal("q0", q0, "0 with model = spherical, which starts at its radius")
        return value

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        moved = agents.q + gain
        size = np.sqrt(np.mean(moved * moved))
        return moved * (value * agents.unit / size) - agents.q if size else 0 * gain
