"""This variant correlates an agent's two strategies: each bid agrees with probability rho.

`value` is rho. A strategy is p bids, one for each value of the information, stored as bits in
64-bit words. A `Market` holds the strategies of all agents, and yields them in blocks: arrays
(strategy, agent, word) for some of the agents.
"""

from collections.abc import Callable, Iterator

import numpy as np

from minority_game.inputs.values import refusal
from minority_game.market import Market, used_bits
from minority_game.variants.base import Variant

# A probability is rounded to this many binary digits.
_BINARY_DIGITS = 32


def _draw_biased_bits(
    probability: float, shape: tuple[int, ...], rng: np.random.Generator
) -> np.ndarray:
    """Returns a 2-D array of 64-bit words, in which each bit is set with the given probability.

    It draws a word of fair bits for each binary digit of the probability, and combines them from
    the last digit to the first. OR with fair bits turns a probability x into (1 + x) / 2, which
    puts a 1 in front of its digits. AND turns it into x / 2, which puts a 0 there.
    """
    numerator = min(round(probability * 2**_BINARY_DIGITS), 2**_BINARY_DIGITS - 1)
    digits = f"{numerator:0{_BINARY_DIGITS}b}".rstrip("0")
    fair_bits = rng.bit_generator.random_raw((shape[0], len(digits), shape[1]))
    bits = np.zeros(shape, np.uint64)
    for place in reversed(range(len(digits))):
        bits = bits | fair_bits[:, place] if digits[place] == "1" else bits & fair_bits[:, place]
    return bits


class Similarity(Variant):
    name = "similarity"
    default = 0.5
    allowed = (0, 1)
    example = 0.3
    symbol = "rho"
    help = "rho, below 1: the chance that an agent's two strategies agree on a bid."
    exact = True  # The agents' scores stay integers.

    def read(self, name: str, value: object) -> float:
        """Returns the value as a float, and also refuses 1, the upper end of `allowed`.

        `value` is as the user gave it, and `name` is what an error calls the setting.
        """
        number = super().read(name, value)
        if number == 1:
            raise refusal(name, value, "below 1, or an agent has nothing to choose")
        return float(number)

    def moments(self, value: float, alpha: float) -> tuple[float, float]:
        """Returns the share of bids where the strategies differ, and the odds that they agree.

        The theory needs these two numbers. The odds are the variance of the part of a total bid
        that no choice changes, relative to the rest. `alpha` matters only to other variants.
        """
        return 1 - value, value / (1 - value)

    @staticmethod
    def market(value: float, market: Market, source: Callable[[], np.random.Generator]) -> Market:
        """Returns the market with each second strategy replaced by a noisy copy of the first.

        `source()` returns a new random generator, which starts at the same place each time.
        """

        def blocks() -> Iterator[np.ndarray]:
            """Yields each block with second strategies whose bits copy the first's or flip them."""
            rng = source()
            mask = used_bits(market.p)  # This clears the bits beyond the p bids.
            for first, _ in market.blocks():
                # Each word takes up to 32 words of fair bits, so a whole block would fill memory.
                parts = np.array_split(first, min(16, len(first)))
                agrees = np.concatenate(
                    [_draw_biased_bits(value, part.shape, rng) for part in parts]
                )
                second = (first ^ ~agrees) & mask
                yield np.stack([first, second])

        return market._replace(blocks=blocks)
