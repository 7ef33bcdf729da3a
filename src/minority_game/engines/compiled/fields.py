"""This module plays batch games with variants, as long as their spins are integers.

There are N agents with S strategies each, and p values of the information mu. With S = 2, xi_i is
half the difference of agent i's strategies, omega is half their sum, summed over all agents, and
the spin s_i says what the agent plays. The vector a holds the p total bids of a step.

A variant is a change to the rules of the plain game, and its hooks are the functions that make the
change. They run between the kernels' calls, where plain Python is quick enough. The compiled
kernels give the costly part, which is each agent's "field" xi_i . a, either through the total bids
or through the overlaps xi_i . xi_j.

The kernels take "packed rows" with two bits an entry. These hold the mu in a permuted and padded
"stored order", which the int64 vectors over mu share. With S = 2, row i is xi_i. With S > 2, row
k N + i is agent i's strategy k. It is treated like an agent, whose spin is 1 while that strategy is
played, and 0 otherwise. A `market` holds all agents' strategies, and `run` the game's settings.
"""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from minority_game.engines.base import exact_dot
from minority_game.engines.compiled import trits
from minority_game.engines.compiled.overlaps import OverlapsEngine
from minority_game.engines.general import VariantEngine
from minority_game.market import Market, used_bits
from minority_game.parameters import Parameters


def _as_two_strategy_market(market: Market, strategies: int) -> Market:
    """Returns a market with two strategies for each agent, as the kernels need it.

    If S = `strategies` is 2, that is `market` itself. Otherwise it has S N agents, and the xi of
    each is one of the strategies in `market`.
    """
    if strategies == 2:
        return market

    def blocks() -> Iterator[np.ndarray]:
        """Yields each strategy R paired with -R, because such a pair has xi = R and omega = 0.

        A block is uint64 [strategy, agent, word] for some consecutive agents, with a set bit for
        each bid of +1. `used_bits` masks off the padding after bit p.
        """
        original_blocks = list(market.blocks())
        for strategy in range(strategies):
            for block in original_blocks:
                yield np.stack([block[strategy], ~block[strategy] & used_bits(market.p)])

    return Market(strategies * market.agents, market.p, blocks)


class _FieldEngine(VariantEngine):
    """This is the base class of the engines whose total bids are a = fixed bids + sum_i s_i xi_i.

    A spin s_i takes one of two integer values, which are called up and down. The "counted" steps
    are those since the last call of `count_anew`. `VariantEngine` provides these:

    - `_agents`, whose arrays `q` (the valuations, which decide the spins), `spins` and `own` have
      an item for each row. `_spin_levels` holds the up and the down value for S = 2.
    - `_choose(parity of t)`, which sets the spins, and adds them to `_agent_statistics.spin_sums`,
      which is indexed [parity of t, row].
    - `_learn(products)`, which lowers q by `_learning_rate * products`, as the hooks amend it.
    - `_bid_log`, which holds the latest total bids and their sums, in the plain order of mu.
    """

    def _set_up_market(self, packed: trits.PackedMarket, market: Market) -> None:
        """Keeps the packed rows, and works out the fixed bids and the two values of a spin.

        `packed` holds the rows `xi`, their sum `xi_sum`, their squared lengths, and omega. The
        fixed bids are omega plus `market.background`, the bids of any traders who never choose.
        """
        self._xi = packed.xi
        self._xi_sum = packed.xi_sum
        self._position_of_mu = trits.stored_positions(market.p)
        self._fixed_bids = packed.omega.copy()
        if market.background is not None:
            self._fixed_bids[self._position_of_mu] += market.background
        self._up_spin, self._down_spin = 1, 0
        if self._run.strategies == 2:
            self._up_spin, self._down_spin = map(int, self._spin_levels)
            # This is what an agent's own bid takes from its gain, for each unit of its spin.
            self._agents.own[:] = self._learning_rate * packed.xi_squared.astype(float)

    def _spin_weighted_sum(self, plain_sum: np.ndarray, signed_sum: np.ndarray) -> np.ndarray:
        """Returns sum_i s_i y_i for the game's two values of a spin, given two other sums of y_i.

        `plain_sum` is sum_i y_i. `signed_sum` is the same with a minus sign where the spin is down.
        """
        up, down = self._up_spin, self._down_spin
        return ((up + down) * plain_sum + (up - down) * signed_sum) // 2

    @abstractmethod
    def _play_step(self, is_down: np.ndarray) -> tuple[int, int]:
        """Updates the valuations, given for each row whether its spin is down.

        It returns the sums over mu of the total bid a^mu and of its square.
        """

    def advance(self, steps: int) -> np.ndarray:
        """Plays `steps` steps. Returns a row for each, with the sums of the bids a and of a^2."""
        sums = np.empty((steps, 2), np.int64)
        for step_sums in sums:
            self._choose(self.time % 2)
            step_sums[:] = self._play_step(self._agents.spins == self._down_spin)
            self.time += 1
        # These are kept as the latest step's spins, which in a batch game hold in all its rounds.
        self._agent_statistics.first_round_spins[:] = self._agents.spins
        return sums


class FieldByBids(_FieldEngine):
    """Forms the total bids at each step, and multiplies every row by the signal that they give.

    The signal is the vector by which strategies are scored. It is a, unless a hook changes it.
    """

    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(run)
        packed = trits.pack_market(_as_two_strategy_market(market, run.strategies))
        self._set_up_market(packed, market)

    def _play_step(self, is_down: np.ndarray) -> tuple[int, int]:
        """Forms and stores the bids, and updates the valuations. Returns the sums of a and a^2.

        `trits.signed_sum` adds up the packed rows, with a minus sign where `is_down` is true.
        `trits.dot_all` gives the dot product of each row with the signal.
        """
        signed_sum = trits.signed_sum(self._xi, is_down)
        bids = self._fixed_bids + self._spin_weighted_sum(self._xi_sum, signed_sum)
        self._bid_log.latest_bids[:] = bids[self._position_of_mu]
        self._bid_log.bid_sums_by_mu[:] += self._bid_log.latest_bids
        self._bid_log.rounds_by_mu[:] += 1
        signal = np.zeros_like(bids)
        signal[self._position_of_mu] = self._hooks.signal(self._bid_log.latest_bids)
        self._learn(trits.dot_all(self._xi, signal))
        return bids.sum(), bids @ bids


class FieldByOverlaps(_FieldEngine):
    """Gets the fields xi_i . a from the overlaps xi_i . xi_j, and never forms the bids a.

    Both a . a and the predictability follow from the fields.
    """

    def __init__(self, market: Market, run: Parameters, threads: int, dtype: type) -> None:
        """Computes the overlaps as a matrix of `dtype` (int8 or int16), and other fixed products.

        The `OverlapsEngine` plays no game of its own. It only multiplies that matrix by the spins.
        `trits.dot_all(rows, vector)` gives the dot product of each packed row with the vector.
        """
        super().__init__(run)
        market = _as_two_strategy_market(market, run.strategies)
        self._overlaps_engine = OverlapsEngine(market, threads, dtype, any_start=True)
        self._overlaps_engine.restart(start=np.zeros(market.agents, np.int64))
        self._set_up_market(self._overlaps_engine.packed, market)
        self._xi_dot_fixed = trits.dot_all(self._xi, self._fixed_bids)
        self._overlap_sums = trits.dot_all(self._xi, self._xi_sum)  # This is sum_j xi_i . xi_j.
        self._xi_row_sums = trits.dot_all(self._xi, np.ones_like(self._fixed_bids))
        self._fixed_sum = int(self._fixed_bids.sum())
        self._fixed_squared = int(self._fixed_bids @ self._fixed_bids)
        self._summed_fields = np.zeros(market.agents, np.int64)

    def _play_step(self, is_down: np.ndarray) -> tuple[int, int]:
        """Computes the fields, and updates the valuations. Returns the sums of a and a^2.

        With the fixed bids f, a . a = f . f + sum_i s_i (xi_i . f + xi_i . a).
        """
        signed_sum = self._overlaps_engine.multiply_by_spins(is_down)
        field = self._xi_dot_fixed + self._spin_weighted_sum(self._overlap_sums, signed_sum)
        self._summed_fields += field
        self._learn(field)
        spins = self._agents.spins.astype(np.int64)
        bid_sum = self._fixed_sum + spins @ self._xi_row_sums
        square_sum = self._fixed_squared + spins @ (self._xi_dot_fixed + field)
        return bid_sum, square_sum

    def attendance(self) -> np.ndarray:
        """Raises NotImplementedError. Other engines return the last step's p total bids here."""
        raise NotImplementedError("this method never forms the bids")

    def count_anew(self) -> None:
        """Sets the counts of the choices and the summed fields to zero."""
        super().count_anew()
        self._summed_fields[:] = 0

    def scaled_predictability(self) -> float:
        """Returns the mean over mu of the squared time average of a^mu, over the T counted steps.

        Let f be the fixed bids, and let v and M_i be the sums of a and s_i over those steps. Then
        v = T f + sum_i M_i xi_i, and so |v|^2 = T f . v + sum_i M_i xi_i . v.
        """
        _, p = self.market_size
        steps = self.time - self.counted_from
        spin_sums = self._agent_statistics.spin_sums.sum(axis=0).astype(np.int64)
        fixed_dot_v = steps * self._fixed_squared + exact_dot(spin_sums, self._xi_dot_fixed)
        v_squared = steps * fixed_dot_v + exact_dot(spin_sums, self._summed_fields)
        return v_squared / (p * steps**2)
