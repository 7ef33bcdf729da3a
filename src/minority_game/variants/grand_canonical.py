"""The grand canonical game: a speculator has one strategy, and trades only while it pays."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from minority_game.inputs.values import refusal
from minority_game.market import Market, used_bits, words
from minority_game.variants.base import Agents, Variant
from minority_game.variants.form import refuse_others

_MOST_PRODUCERS = 10**8


class Producers(Variant):
    name, default, allowed, example, symbol = "producers", 1.0, (1e-9, 1e6), 2.0, "n_p"
    help = "n_p. In the grand canonical game, n_p p producers always trade."
    model, levels, batch_rate, exact = "grand_canonical", (1.0, 0.0), 1, True

    def check(self, run: Any) -> None:
        refuse_others(run, "game", "information", "temperature", "forgetting")
        if hasattr(run, "p") and not 1 <= round(run.producers * run.p) <= _MOST_PRODUCERS:
            allowed = f"such that there are 1 to {_MOST_PRODUCERS:.0e} of them, at p = {run.p}"
            raise refusal(self.name, run.producers, allowed)

    def moments(self, value: float, alpha: float) -> tuple[float, float]:
        return 1.0, alpha * value

    @staticmethod
    def market(value: float, market: Market, source: Callable[[], np.random.Generator]) -> Market:
        """As a minority game whose second strategies are minus the first, so that xi is R."""

        def blocks() -> Iterator[np.ndarray]:
            for block in market.blocks():
                yield np.stack([block[0], ~block[0] & used_bits(market.p)])

        count, draw = round(value * market.p), source().bit_generator.random_raw
        used = used_bits(count)
        buyers = [np.bitwise_count(draw(words(count)) & used).sum() for _ in range(market.p)]
        return market._replace(blocks=blocks, background=2 * np.array(buyers, np.int64) - count)


class Threshold(Variant):
    name, default, allowed, example, symbol = "threshold", 0.0, (-1e9, 1e9), 0.1, "epsilon"
    help = "epsilon. In the grand canonical game, a strategy must earn this much a round."
    model, levels, batch_rate, exact = "grand_canonical", (1.0, 0.0), 1, True

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        return gain - value * agents.rounds
