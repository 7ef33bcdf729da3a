"""Correlated strategies: an agent's two agree at each mu with probability rho."""

from collections.abc import Callable, Iterator

import numpy as np

from minority_game.inputs.values import refusal
from minority_game.market import Market, used_bits
from minority_game.variants.base import Variant

_DIGITS = 32


def _bits_with_chance(
    chance: float, shape: tuple[int, ...], source: np.random.Generator
) -> np.ndarray:
    """Words whose bits are set with this chance. A fair word stands for each binary digit."""
    digits = f"{min(round(chance * 2**_DIGITS), 2**_DIGITS - 1):0{_DIGITS}b}".rstrip("0")
    fair = source.bit_generator.random_raw((shape[0], len(digits), shape[1]))
    bits = np.zeros(shape, np.uint64)
    for place in reversed(range(len(digits))):
        bits = bits | fair[:, place] if digits[place] == "1" else bits & fair[:, place]
    return bits


class Similarity(Variant):
    name, default, allowed, example, symbol = "similarity", 0.5, (0, 1), 0.3, "rho"
    help = "rho, below 1: the chance that an agent's two strategies agree on a bid."
    exact = True

    def read(self, name: str, value: object) -> float:
        if (number := super().read(name, value)) == 1:
            raise refusal(name, value, "below 1, or an agent has nothing to choose")
        return float(number)

    def moments(self, value: float, alpha: float) -> tuple[float, float]:
        return 1 - value, value / (1 - value)

    @staticmethod
    def market(value: float, market: Market, source: Callable[[], np.random.Generator]) -> Market:
        def blocks() -> Iterator[np.ndarray]:
            chances, used = source(), used_bits(market.p)
            for first, _ in market.blocks():
                parts = np.array_split(first, min(16, len(first)))  # or the fair words fill memory
                agree = np.concatenate([_bits_with_chance(value, x.shape, chances) for x in parts])
                yield np.stack([first, (first ^ ~agree) & used])

        return market._replace(blocks=blocks)
