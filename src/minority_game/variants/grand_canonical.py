"""These variants make up the grand canonical game, in which agents may stay out of the market.

The N agents are speculators. Each has one strategy, and trades (spin 1) only while that pays.
Otherwise it stays out (spin 0). Beside them are producers, who always trade.

The information mu takes p = alpha N values, and a strategy has a bid for each. A `Market` holds the
strategies of all speculators, and yields them in blocks: arrays (strategy, agent, word) with one
bit for each bid. `value` is the value of the class's parameter. The methods are called whenever
model = "grand_canonical".

A variant is a parameter of the game. `levels` holds the spins of the two choices, and `batch_rate`
is the factor in the update of the valuations, which is 2 in the usual game. `exact` says that the
valuations can be kept as integers. A valuation is a strategy's running score, and a speculator
trades while it is not negative.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from minority_game.inputs.values import refusal
from minority_game.market import Market, used_bits
from minority_game.variants.base import Agents, Variant
from minority_game.variants.form import refuse_other_variants

_MOST_PRODUCERS = 10**8


class Producers(Variant):
    name = "producers"
    default = 1.0
    allowed = (1e-9, 1e6)
    example = 2.0
    symbol = "n_p"
    help = "n_p. In the grand canonical game, n_p p producers always trade."
    model = "grand_canonical"
    levels = (1.0, 0.0)
    batch_rate = 1
    exact = True

    def check(self, run: Any) -> None:
        """Refuses variants that this model does not take, and too few or too many producers.

        `run` is the settings of a game, or of the solver of its theory. Of the other variants, only
        the four that are passed to `refuse_other_variants` may differ from their defaults.
        """
        refuse_other_variants(run, "game", "information", "temperature", "forgetting")
        # The solver's settings have no p, because N is infinite there.
        if hasattr(run, "p") and not 1 <= round(run.producers * run.p) <= _MOST_PRODUCERS:
            allowed = f"such that there are 1 to {_MOST_PRODUCERS:.0e} of them, at p = {run.p}"
            raise refusal(self.name, run.producers, allowed)

    def moments(self, value: float, alpha: float) -> tuple[float, float]:
        """Returns two numbers for the theory: a speculator's mean squared bid, and n_p p / N.

        The second is the variance of the producers' total bid, divided by N.
        """
        return 1.0, alpha * value

    @staticmethod
    def market(value: float, market: Market, source: Callable[[], np.random.Generator]) -> Market:
        """Returns the speculators' market, with the producers' total bids as its background.

        Each second strategy becomes minus the first. Half their difference is then the
        speculator's one strategy, so the code for two strategies can play it. `source()` returns a
        random generator. The background is added to the speculators' total bid at each mu.
        """

        def blocks() -> Iterator[np.ndarray]:
            """Yields the new blocks. `used_bits` keeps the padding after the p bids at zero."""
            for block in market.blocks():
                yield np.stack([block[0], ~block[0] & used_bits(market.p)])

        # At each mu, one random bit for each producer says whether it buys or sells.
        producer_count = round(value * market.p)
        draw_words = source().bit_generator.random_raw
        mask = used_bits(producer_count)  # These words have just that many bits set.
        buyers = [np.bitwise_count(draw_words(len(mask)) & mask).sum() for _ in range(market.p)]
        producer_bids = 2 * np.array(buyers, np.int64) - producer_count
        return market._replace(blocks=blocks, background=producer_bids)


class Threshold(Variant):
    name = "threshold"
    default = 0.0
    allowed = (-1e9, 1e9)
    example = 0.1
    symbol = "epsilon"
    help = "epsilon. In the grand canonical game, a strategy must earn this much a round."
    model = "grand_canonical"
    levels = (1.0, 0.0)
    batch_rate = 1
    exact = True

    @staticmethod
    def learn(value: float, agents: Agents, gain: np.ndarray) -> np.ndarray:
        """Returns the gain less a fee of epsilon for each round since the last update.

        `gain` is about to be added to the speculators' valuations of their strategies.
        `agents.rounds` is what a fee of 1 in each round would take from it.
        """
        return gain - value * agents.rounds
