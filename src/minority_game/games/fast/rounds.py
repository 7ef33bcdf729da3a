"""The games that are played round by round: on-line, S strategies, history, thermal and sign.

Valuations are integers here too: sqrt(N) p_a on-line, as in eq:online, and N p_a in a batch game.
The sign payoff puts sgn A for A, which takes a factor sqrt(N) out of both.
"""

import math
from typing import NamedTuple

import numpy as np

from minority_game.games.engine import EVERYONE, Engine, exact_dot
from minority_game.games.market import CHOICE_STREAM, INFORMATION_STREAM, Market, stream
from minority_game.games.start import floor_scaled
from minority_game.jit import helper, kernel
from minority_game.parameters import Parameters
from minority_game.values import as_typed
from minority_game.vectors import convert, four_totals, lanes_of, load, store, zeros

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


class Book(NamedTuple):
    last: np.ndarray  # the bids of the latest step, in the order played
    summed: np.ndarray  # by mu
    rounds: np.ndarray  # by mu


@helper
def _enter(book: Book, turn: int, mu: int, bid: int, sums: np.ndarray) -> None:
    book.last[turn] = bid
    book.summed[mu] += bid
    book.rounds[mu] += 1
    sums[0] += bid
    sums[1] += bid * bid


class RoundEngine(Engine):
    """The information and the bids of a game that is played round by round."""

    def __init__(self, run: Parameters) -> None:
        self.market_size = run.agents, run.p
        self._by_sign = run.payoff == "sign"
        # Of the factor that makes a valuation an integer.
        self._scale_squared = run.agents ** ((run.game == "batch") + (not self._by_sign))
        source = stream(run.seed, run.agents, run.p, INFORMATION_STREAM)
        mu = np.array([int(source.random() * run.p)])
        self._book = Book(*np.zeros((3, run.p), np.int64))
        self._public = News(mu, run.p, run.information == "history"), source, self._book

    def count_anew(self) -> None:
        self.counted_from = self.time
        self._book.summed[:] = self._book.rounds[:] = 0

    def attendance(self) -> np.ndarray:
        return self._book.last.copy()

    def persistence(self) -> float:
        """A mu that never came up has no mean, and is left out."""
        seen, rounds = self._book.rounds > 0, self._book.rounds
        if rounds.min() == rounds.max():  # exact, and so the same digits as the other engines
            summed = self._book.summed
            return exact_dot(summed, summed) / (len(rounds) * int(rounds[0]) ** 2)
        means = self._book.summed[seen] / rounds[seen]
        return math.fsum(means * means) / len(means)


@helper
def _round_of_two(
    xi: np.ndarray, omega: np.ndarray, mu: int, q: np.ndarray, down: np.ndarray, by_sign: bool
) -> int:
    row, bids = mu * len(q), zeros(np.int32, _LANES)
    for i in range(0, len(q), _LANES):
        is_down, own = load(q, i, _LANES) >> 31, convert(load(xi, row + i, _LANES), np.int32)
        store(down, i, load(down, i, _LANES) + is_down)
        bids += own - (own & is_down * -1) * 2
    bid = omega[mu] + lanes_of(four_totals(bids, bids, bids, bids))[0]
    score = np.sign(bid) if by_sign else bid
    for i in range(0, len(q), _LANES):
        store(q, i, load(q, i, _LANES) - convert(load(xi, row + i, _LANES), np.int32) * score)
    return bid


@kernel
def _play_two(
    xi: np.ndarray,
    omega: np.ndarray,
    q: np.ndarray,
    down: np.ndarray,
    by_sign: bool,
    news: News,
    source: np.random.Generator,
    book: Book,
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
            for turn in range(first, min(first + stretch, news.p)):
                bid = _round_of_two(xi, omega, news.mu[0], near, count, by_sign)
                _enter(book, turn, news.mu[0], bid, sums[step])
                _publish(news, bid, source.random())
            for i in range(len(q)):
                q[i] += near[i]
                down[(start + step) & 1, i] += count[i]


class OnlineEngine(RoundEngine):
    """eq:online: two strategies and no temperature, so one valuation per agent."""

    def __init__(self, market: Market, parameters: Parameters) -> None:
        super().__init__(parameters)
        first, second = market.signs()
        self._omega = (first.sum(axis=0, dtype=np.int64) + second.sum(axis=0, dtype=np.int64)) // 2
        first -= second
        first //= 2
        padded = market.agents + -market.agents % _LANES  # with agents who bid nothing
        self._xi = np.zeros((market.p, padded), np.int8)
        self._xi[:, : market.agents] = first.T
        self._q = np.full(padded, floor_scaled(as_typed(parameters.q0), self._scale_squared))
        self._down = np.zeros((2, padded), np.int64)

    def advance(self, steps: int) -> np.ndarray:
        sums = np.zeros((steps, 2), np.int64)
        game = self._xi, self._omega, self._q, self._down, self._by_sign
        _play_two(*game, *self._public, self.time, sums)
        self.time += steps
        return sums

    def count_anew(self) -> None:
        super().count_anew()
        self._down[:] = 0

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        n, p = self.market_size
        down = self._down[:, :n][:, agents]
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
    by_sign: bool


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
    loss = np.int32(rate * (np.sign(bid) if agents.by_sign else bid))  # at most 2 N < 2^31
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
    book: Book,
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
            mu = news.mu[0] if online else turn
            bid = _play_round(agents, mu, 1 if online else 2)
            _enter(book, turn, mu, bid, sums[step])
            if online:
                _publish(news, bid, source.random())


class GeneralEngine(RoundEngine):
    """Any of the games. Strategy 0 starts 2 q0 ahead of the others, so (p_0 - p_1) / 2 = q0."""

    def __init__(self, market: Market, parameters: Parameters) -> None:
        super().__init__(parameters)
        n, count, scale_squared = market.agents, parameters.strategies, self._scale_squared
        self._online = parameters.game == "online"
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
            by_sign=self._by_sign,
        )
        self._dice = stream(parameters.seed, n, market.p, CHOICE_STREAM)

    def advance(self, steps: int) -> np.ndarray:
        sums = np.zeros((steps, 2), np.int64)
        _play_any(self._agents, self._dice, self._online, *self._public, self.time, sums)
        self.time += steps
        return sums

    def count_anew(self) -> None:
        super().count_anew()
        self._agents.choices[:] = 0

    def choices(self, agents: slice = EVERYONE) -> np.ndarray:
        return self._agents.choices[..., agents].copy()
