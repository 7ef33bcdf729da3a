"""The thermal choice: strategy a has weight exp(p_a / T), so with two the mean s is tanh(q / T)."""

import numpy as np

from minority_game.variants.base import Agents, Variant


class Temperature(Variant):
    name, default, allowed, example, symbol = "temperature", 0.0, (0, 1e12), 0.7, "T"
    help = "T. Above 0, an agent sometimes plays a worse strategy, the more so the closer it is."
    any_strategies, seconds = True, 9e-9

    @staticmethod
    def choose(
        value: float, agents: Agents, choice: np.ndarray, dice: np.random.Generator
    ) -> np.ndarray:
        q, n, heat = agents.q, agents.count, value * agents.unit
        throws = dice.random(n)
        # Beyond exp(40), the smaller weight is lost in the rounding of the total anyway.
        if len(q) == n:
            odds = np.exp(np.minimum(np.maximum(q / (-heat / 2), -40.0), 40.0))
            return (throws * (1 + odds) >= 1).view(np.int8)
        top, total = q[:n], np.zeros(n)
        for first in range(n, len(q), n):
            top = np.maximum(top, q[first : first + n])
        totals = []
        for first in range(0, len(q), n):
            total = total + np.exp(np.maximum((q[first : first + n] - top) / heat, -40.0))
            totals.append(total)
        passed = np.zeros(n, np.int8)
        for part in totals[:-1]:
            passed = passed + (throws * total >= part).view(np.int8)
        return passed
