"""The games that are played round by round: on-line, S strategies, real history and thermal.

Valuations are integers here too: sqrt(N) p_a on-line, as in eq:online, and N p_a in a batch game.
"""

from typing import NamedTuple

import numpy as np

from minority_game.games.engine import Engine
from minority_game.games.fast.vectors import convert, load, store, totals, zeros
from minority_game.games.market import CHOICE_STREAM, INFORMATION_STREAM, Market, stream
from minority_game.games.start import floor_scaled
from minority_game.jit import helper, kernel
from minority_game.parameters import Parameters
from minority_game.values import as_typed

_LANES = 8
_FAR = 2**30  # more than the largest N


class News(NamedTuple):
    """The source of mu in an on-line game."""

    mu: np.ndarray  # one item: the coming round's value
    p: int
    is_history: bool


@helper
def _publish(news: News, bid: int, chance: float) -> None:
    """Sets the next mu. History appends 1 when +1 was the minority, and a coin toss on a tie."""
    if news.is_history:
        winner = bid < 0 if bid else chance < 0.5
        news.mu[0] = (2 * news.mu[0] + winner) & (news.p - 1)
    else:
        news.mu[0] = int(chance * news.p)


def _first_news(parameters: Parameters) -> tuple[News, np.random.Generator]:
    source = stream(parameters.seed, parameters.agents, parameters.p, INFORMATION_STREAM)
    mu = np.array([int(source.random() * parameters.p)])
    return News(mu, parameters.p, parameters.information == "history"), source


@helper
def _round_of_two(
    xi: np.ndarray, omega: np.ndarray, mu: int, q: np.ndarray, down: np.ndarray
) -> int:
    row, bids = mu * len(q), zeros(np.int32, _LANES)
    for i in range(0, len(q), _LANES):
        is_down, own = load(q, i, _LANES) >> 31, convert(load(xi, row + i, _LANES), np.int32)
        store(down, i, load(down, i, _LANES) + is_down)
        bids += own - (own & is_down * -1) * 2
    bid = omega[mu] + totals(bids, bids, bids, bids)[0]
    for i in range(0, len(q), _LANES):
        store(q, i, load(q, i, _LANES) - convert(load(xi, row + i, _LANES), np.int32) * bid)
    return bid


@kernel
def _play_two(
    xi: np.ndarray,
    omega: np.ndarray,
    q: np.ndarray,
    down: np.ndarray,
    news: News,
    source: np.random.Generator,
    start: int,
    sums: np.ndarray,
) -> None:
    """Plays in 32 bits, a stretch of rounds at a time.

    A round moves q by at most N, so within a stretch nobody gets from 2^30 to zero or to 2^31.
    """
    near, count = np.empty(len(q), np.int32), np.empty(len(q), np.int32)
    stretch = (_FAR - 1) // len(q)
    for step in range(len(sums)):
        for first in range(0, news.p, stretch):
            for i in range(len(q)):
                near[i], count[i] = max(-_FAR, min(_FAR, q[i])), 0
                q[i] -= near[i]
            for _ in range(min(stretch, news.p - first)):
                bid = _round_of_two(xi, omega, news.mu[0], near, count)
                sums[step, 0] += bid
                sums[step, 1] += bid * bid
                _publish(news, bid, source.random())
            for i in range(len(q)):
                q[i] += near[i]
                down[(start + step) & 1, i] += count[i]


class OnlineEngine(Engine):
    """eq:online: two strategies and no temperature, so one valuation per agent."""

    def __init__(self, market: Market, parameters: Parameters) -> None:
        self.market_size = market.agents, market.p
        first, second = market.signs()
        self._omega = (first.sum(axis=0, dtype=np.int64) + second.sum(axis=0, dtype=np.int64)) // 2
        first -= second
        first //= 2
        padded = market.agents + -market.agents % _LANES  # with agents who bid nothing
        self._xi = np.zeros((market.p, padded), np.int8)
        self._xi[:, : market.agents] = first.T
        self._q = np.full(padded, floor_scaled(as_typed(parameters.q0), market.agents))
        self._down = np.zeros((2, padded), np.int64)
        self._news = _first_news(parameters)

    def advance(self, steps: int) -> np.ndarray:
        sums = np.zeros((steps, 2), np.int64)
        _play_two(self._xi, self._omega, self._q, self._down, *self._news, self.time, sums)
        self.time += steps
        return sums

    def choices(self) -> np.ndarray:
        agents, p = self.market_size
        down = self._down[:, :agents]
        return np.stack([self.steps_by_parity() * p - down, down], axis=1)


class Agents(NamedTuple):
    strategies: np.ndarray  # [mu, strategy, agent]
    valuations: np.ndarray  # [strategy, agent]
    choices: np.ndarray  # [parity of t, strategy, agent]
    chosen: np.ndarray
    best: np.ndarray
    weights: np.ndarray
    temperature: float  # in the units of the valuations
    thermal_lead: float  # strategy 0's head start, which a thermal choice needs unrounded


@helper
def _choose_best(agents: Agents) -> None:
    """The highest valuation wins, and on a tie the lowest index: s = +1 at q = 0."""
    chosen, best = agents.chosen, agents.best
    for i in range(len(chosen)):
        chosen[i], best[i] = 0, agents.valuations[0, i]
    for strategy in range(1, len(agents.valuations)):
        own = agents.valuations[strategy]
        for i in range(len(chosen)):
            chosen[i] = strategy if own[i] > best[i] else chosen[i]
            best[i] = max(own[i], best[i])


@kernel
def _choose_thermally(agents: Agents, dice: np.random.Generator) -> None:
    """Strategy a has weight exp(p_a / T). With two, the mean of s is tanh(q / T)."""
    weights = agents.weights
    for i in range(len(agents.chosen)):
        top = -np.inf
        for strategy in range(len(weights)):
            lead = 0.0 if strategy else agents.thermal_lead
            weights[strategy] = agents.valuations[strategy, i] + lead
            top = max(top, weights[strategy])
        total = 0.0
        for strategy in range(len(weights)):
            gap = (weights[strategy] - top) / agents.temperature
            # Below exp(-40) a weight is lost in the rounding of the total anyway.
            total += 1.0 if gap == 0 else np.exp(gap) if gap > -40 else 0.0
            weights[strategy] = total
        throw, pick = dice.random() * total, 0
        for strategy in range(len(weights) - 1):
            pick += throw >= weights[strategy]
        agents.chosen[i] = pick


@helper
def _count_choices(agents: Agents, parity: int) -> None:
    chosen = agents.chosen
    for strategy in range(len(agents.valuations)):
        count = agents.choices[parity, strategy]
        for i in range(len(chosen)):
            count[i] += chosen[i] == strategy


@helper
def _play_round(agents: Agents, mu: int, rate: int) -> int:
    chosen, bid = agents.chosen, 0
    for strategy in range(len(agents.valuations)):
        row = agents.strategies[mu, strategy]
        for i in range(len(chosen)):
            bid += row[i] * (chosen[i] == strategy)
    loss = np.int32(rate * bid)  # at most 2 N < 2^31
    for strategy in range(len(agents.valuations)):
        row, own = agents.strategies[mu, strategy], agents.valuations[strategy]
        for i in range(len(chosen)):
            own[i] -= row[i] * loss
    return bid


@kernel
def _play_any(
    agents: Agents,
    dice: np.random.Generator,
    online: bool,
    news: News,
    source: np.random.Generator,
    start: int,
    sums: np.ndarray,
) -> None:
    """A batch step chooses once and takes each mu in turn; on-line, each round chooses anew."""
    for step in range(len(sums)):
        for turn in range(news.p):
            if online or turn == 0:
                if agents.temperature > 0:
                    _choose_thermally(agents, dice)
                else:
                    _choose_best(agents)
                _count_choices(agents, (start + step) & 1)
            bid = _play_round(agents, news.mu[0] if online else turn, 1 if online else 2)
            sums[step, 0] += bid
            sums[step, 1] += bid * bid
            if online:
                _publish(news, bid, source.random())


class GeneralEngine(Engine):
    """Any of the games. Strategy 0 starts 2 q0 ahead of the others, so (p_0 - p_1) / 2 = q0."""

    def __init__(self, market: Market, parameters: Parameters) -> None:
        n, count = market.agents, len(market.bits)
        self.market_size = n, market.p
        self._online = parameters.game == "online"
        scale_squared = n if self._online else n**2
        valuations = np.zeros((count, n), np.int64)
        if not parameters.temperature:
            valuations[0] = floor_scaled(2 * as_typed(parameters.q0), scale_squared)
        self._agents = Agents(
            strategies=np.ascontiguousarray(market.signs().transpose(2, 0, 1)),
            valuations=valuations,
            choices=np.zeros((2, count, n), np.int64),
            chosen=np.zeros(n, np.int8),
            best=np.zeros(n, np.int64),
            weights=np.zeros(count),
            temperature=parameters.temperature * scale_squared**0.5,
            thermal_lead=float(np.clip(2 * parameters.q0 * scale_squared**0.5, -1e300, 1e300)),
        )
        self._dice = stream(parameters.seed, n, market.p, CHOICE_STREAM)
        self._news = _first_news(parameters)

    def advance(self, steps: int) -> np.ndarray:
        sums = np.zeros((steps, 2), np.int64)
        _play_any(self._agents, self._dice, self._online, *self._news, self.time, sums)
        self.time += steps
        return sums

    def choices(self) -> np.ndarray:
        return self._agents.choices.copy()
