"""This variant lets the agents choose at random, with Boltzmann weights at a temperature T.

A strategy has the weight exp(score / T). With two strategies, the valuation q is half the
difference of their scores, so the mean spin is tanh(q / T). The spin is +1 for the first strategy
and -1 for the second. `agents` holds the number of agents, `n`, and their valuations or scores,
`q`.
"""

import numpy as np

from minority_game.variants.base import Agents, Variant, agentwise


@agentwise
def _plays_second(q: np.ndarray, uniforms: np.ndarray, scale: float) -> np.ndarray:
    """Returns whether each agent plays its second strategy, given a random number in [0, 1).

    With x = q * scale, that strategy has exp(16 x) times the weight of the first. exp(x) comes
    from its [7/7] Pade approximant, which is as exact as `exp` here, and unlike it vectorises.
    The factor 16 keeps x small enough for that, and `agentwise` has it all compiled as one loop.
    """
    # Beyond a ratio of exp(16 * 2.5) = exp(40), the smaller weight is lost in rounding anyway.
    x = np.minimum(np.maximum(q * scale, -2.5), 2.5)
    even_terms = 1 + x * x * (3 / 26 + x * x * (5 / 3432 + x * x * (1 / 308880)))
    odd_terms = x * (1 / 2 + x * x * (5 / 312 + x * x * (1 / 11440 + x * x * (1 / 17297280))))
    exp_x = (even_terms + odd_terms) / (even_terms - odd_terms)
    exp_4x = exp_x * exp_x * exp_x * exp_x
    return uniforms * (1 + exp_4x * exp_4x * exp_4x * exp_4x) >= 1


class Temperature(Variant):
    name = "temperature"
    default = 0.0
    allowed = (0, 1e12)
    example = 0.7
    symbol = "T"
    help = "T. Above 0, an agent sometimes plays a worse strategy, the more so the closer it is."
    any_strategies = True  # It also works with more than two strategies.
    seconds = 5e-9  # This is the time that `choose` takes for one agent.

    @staticmethod
    def choose(
        value: float, agents: Agents, choice: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """Returns the index of a strategy for each agent, drawn by the weights.

        `value` is T, and this is called only if it is above 0. The given `choice` is ignored. In
        `agents.q`, the number `agents.unit` stands for a valuation or a score of 1.
        """
        q, n = agents.q, agents.n
        scaled_temperature = max(value, 1e-30) * agents.unit
        uniforms = rng.random(n)
        if len(q) == n:  # There are two strategies, and 16 x must be -2 q / T.
            return _plays_second(q, uniforms, -1 / (8 * scaled_temperature)).view(np.int8)
        # q has a block of n scores for each strategy.
        best_scores = q[:n]
        for start in range(n, len(q), n):
            best_scores = np.maximum(best_scores, q[start : start + n])
        total_weight = np.zeros(n)
        cumulative_weights = []
        for start in range(0, len(q), n):
            exponents = (q[start : start + n] - best_scores) / scaled_temperature
            # A weight below exp(-40) is lost in the rounding of the total anyway.
            total_weight = total_weight + np.exp(np.maximum(exponents, -40.0))
            cumulative_weights.append(total_weight)
        # The strategy's index is the number of cumulative weights that the random number reaches.
        strategy = np.zeros(n, np.int8)
        for cumulative_weight in cumulative_weights[:-1]:
            strategy = strategy + (uniforms * total_weight >= cumulative_weight).view(np.int8)
        return strategy
