"""Any game, played round by round, with the hooks of its variants compiled in."""

import functools
from typing import Any, NamedTuple

import numpy as np

from minority_game.games.fast.hooks import book_round, chained, values_of
from minority_game.games.market import Market
from minority_game.games.ruled import Book, TableEngine, Tally, hooks_of
from minority_game.machine.jit import kernel, lean_kernel
from minority_game.machine.vectors import convert, lanes_of, load, zeros
from minority_game.parameters import Parameters
from minority_game.variants.base import Agents

_KINDS = ("choose", "signal", "learn")


class Rules(NamedTuple):
    online: bool
    rate: float
    is_rounded: bool
    levels: np.ndarray
    choose: np.ndarray  # the values of these hooks
    signal: np.ndarray
    learn: np.ndarray


@lean_kernel
def _choose_best(q: np.ndarray, choice: np.ndarray, best: np.ndarray) -> None:
    """The highest valuation wins, and on a tie the lowest index: s = +1 at q = 0."""
    n = len(choice)
    if len(q) == n:
        for i in range(n):
            choice[i] = q[i] < 0
        return
    for i in range(n):
        choice[i], best[i] = 0, q[i]
    for strategy in range(1, len(q) // n):
        own = q[strategy * n :]
        for i in range(n):
            choice[i] = strategy if own[i] > best[i] else choice[i]
            best[i] = max(own[i], best[i])


@lean_kernel
def _take(
    choice: np.ndarray, levels: np.ndarray, agents: Agents, total: np.ndarray, leanings: np.ndarray
) -> None:
    """Sets the spins, and counts them."""
    n, q, spins = agents.n, agents.q, agents.spins
    if len(levels) == 0:
        for i in range(n):
            spins[i] = q[i] / agents.unit
    elif len(q) == n:
        up, change = levels[0], levels[1] - levels[0]
        for i in range(n):
            spins[i] = up + change * choice[i]
    else:
        for strategy in range(len(q) // n):
            own = spins[strategy * n :]
            for i in range(n):
                own[i] = choice[i] == strategy
    for i in range(len(spins)):
        total[i] += spins[i]
    for i in range(len(leanings)):
        leanings[i] += q[i] >= 0


@lean_kernel
def _dot(row: np.ndarray, spins: np.ndarray) -> float:
    """Adds in a fixed order, so that real spins too give the same digits on every CPU."""
    sums, whole, total = zeros(np.float64, 16), len(row) // 16 * 16, 0.0
    for i in range(0, whole, 16):
        sums += convert(load(row, i, 16), np.float64) * load(spins, i, 16)
    for part in lanes_of(sums):
        total += part
    for i in range(whole, len(row)):
        total += row[i] * spins[i]
    return total


@lean_kernel
def _score(row: np.ndarray, factor: float, gain: np.ndarray, is_first: bool) -> None:
    for i in range(len(row)):
        gain[i] = row[i] * factor + (0.0 if is_first else gain[i])


@lean_kernel
def _add(gain: np.ndarray, q: np.ndarray, is_rounded: bool) -> None:
    for i in range(len(q)):
        q[i] += np.rint(gain[i]) if is_rounded else gain[i]


@lean_kernel
def _pay(
    row: np.ndarray, common: np.ndarray, spins: np.ndarray, bid: float, to: np.ndarray
) -> None:
    for i in range(len(to)):
        own = float(common[i])
        for item in range(i, len(row), len(to)):
            own += row[item] * spins[item]
        to[i] -= bid * own


@functools.cache
def _player(*hooks: tuple[Any, ...]) -> Any:
    choose, signal, learn = map(chained, _KINDS, hooks)
    uses_own = any("own" in hook.__code__.co_names for hook in hooks[2])

    @kernel(hooks=(book_round.py_func, *(hook for kind in hooks for hook in kind)))
    def play(
        table: np.ndarray,
        base: np.ndarray,
        common: np.ndarray,
        rules: Rules,
        agents: Agents,
        tally: Tally,
        book: Book,
        news: np.random.Generator,
        dice: np.random.Generator,
        start: int,
        sums: np.ndarray,
    ) -> None:
        """A batch step chooses once and takes each mu in turn; on-line, each round chooses anew."""
        q, spins, own, first, p = agents.q, agents.spins, agents.own, tally.first, len(base)
        choice, gain = np.empty(agents.n, np.int8), np.empty(len(q))
        for step in range(len(sums)):
            total = tally.spins[(start + step) & 1]
            for turn in range(p):
                if rules.online or turn == 0:
                    _choose_best(q, choice, gain)
                    taken = choose(rules.choose, agents, choice, dice)
                    _take(taken, rules.levels, agents, total, tally.leanings)
                if turn == 0:
                    for i in range(len(q)):
                        first[i] = spins[i]
                mu = book.mu[0] if rules.online else turn
                row = table[mu]
                bid = base[mu] + _dot(row, spins)
                factor = -rules.rate * signal(rules.signal, bid)
                _score(row, factor, gain, rules.online or turn == 0)
                if len(tally.wealth):
                    _pay(row, common[mu], spins, bid, tally.wealth)
                if uses_own and rules.online:
                    for i in range(len(q)):
                        own[i] = rules.rate if row[i] else 0.0
                if rules.online or turn == p - 1:
                    _add(learn(rules.learn, agents, gain), q, rules.is_rounded)
                book_round(book, turn, mu, bid, news.random())
                sums[step, 0] += bid
                sums[step, 1] += bid * bid

    return play


class RoundsEngine(TableEngine):
    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(market, run)
        self._play = _player(*(hooks_of(run, kind)[0] for kind in _KINDS))
        values = (values_of(run, kind) for kind in _KINDS)
        self._rules = Rules(self._online, self._rate, self._is_rounded, self._levels, *values)

    def advance(self, steps: int) -> np.ndarray:
        sums = np.zeros((steps, 2))
        game = self._table, self._base, self._common, self._rules, self._agents, self._tally
        self._play(*game, self._book, self._news, self._dice, self.time, sums)
        self.time += steps
        return self._whole(sums)
