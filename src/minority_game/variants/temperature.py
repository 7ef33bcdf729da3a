"""The thermal choice: strategy a has weight exp(p_a / T), so with two the mean s is tanh(q / T)."""

import numpy as np

from minority_game.variants.base import Agents, Variant, agentwise


@agentwise
def _plays_second(q: np.ndarray, throws: np.ndarray, scale: float) -> np.ndarray:
    """exp(16 x) by Pade's fraction, which is as exact here and vectorises, unlike exp."""
    x = np.minimum(np.maximum(q * scale, -2.5), 2.5)
    even = 1 + x * x * (3 / 26 + x * x * (5 / 3432 + x * x * (1 / 308880)))
    odd = x * (1 / 2 + x * x * (5 / 312 + x * x * (1 / 11440 + x * x * (1 / 17297280))))
    root = (even + odd) / (even - odd)
    root = root * root * root * root
    return throws * (1 + root * root * root * root) >= 1


class Temperature(Variant):
    name, default, allowed, example, symbol = "temperature", 0.0, (0, 1e12), 0.7, "T"
    help = "T. Above 0, an agent sometimes plays a worse strategy, the more so the closer it is."
    any_strategies, seconds = True, 5e-9

    @staticmethod
    def choose(
        value: float, agents: Agents, choice: np.ndarray, dice: np.random.Generator
    ) -> np.ndarray:
        q, n, heat = agents.q, agents.n, max(value, 1e-30) * agents.unit
        throws = dice.random(n)
        # Beyond exp(40), the smaller weight is lost in the rounding of the total anyway.
        if len(q) == n:
            return _plays_second(q, throws, -1 / (8 * heat)).view(np.int8)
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
