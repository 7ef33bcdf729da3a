"""The games whose rules need hooks, played round by round with those hooks compiled in."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from minority_game.engines.base import Tape
from minority_game.engines.compiled.hooks import chained
from minority_game.engines.compiled.random_numbers import dice_of, move_on
from minority_game.engines.general import Book, ByteEngine, Tally, enter
from minority_game.engines.hooks import ROUNDING, hooks_of, not_whole
from minority_game.errors import HookError
from minority_game.machine.function_digest import names_used
from minority_game.machine.jit import helper, kernel, lean_kernel, named_after
from minority_game.machine.vectors import convert, lanes_of, load, zeros
from minority_game.market import Market
from minority_game.parameters import Parameters
from minority_game.variants.base import Agents

_KINDS = ("choose", "signal", "learn")


class Rules(NamedTuple):
    online: bool
    rate: float
    is_rounded: bool
    rounding: float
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
def _add(gain: np.ndarray, q: np.ndarray, is_rounded: bool, rounding: float, rounds: float) -> int:
    """Returns how many gains should have been whole, and were not."""
    faults = 0
    for i in range(len(q)):
        taken = np.rint(gain[i]) if is_rounded else gain[i]
        q[i] += taken
        faults += is_rounded & (not abs(gain[i] - taken) <= rounding * (abs(taken) + rounds))
    return faults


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
    book_round = helper(named_after(enter, [enter]))
    is_plain = not (hooks[1] or hooks[2])  # no hook sees the gains
    uses_own = any("own" in names_used(hook) for kind in hooks for hook in kind)

    def play(
        entries: np.ndarray,
        base: np.ndarray,
        common: np.ndarray,
        rules: Rules,
        agents: Agents,
        tally: Tally,
        book: Book,
        news: np.random.Generator,
        dice: Any,
        start: int,
        sums: np.ndarray,
    ) -> bool:
        """A batch step chooses once and takes each mu in turn; on-line, each round chooses anew.

        A row of `sums` may have room for the bids too. Returns False if a gain is not as declared.
        """
        q, spins, own, first, p = agents.q, agents.spins, agents.own, tally.first, len(base)
        choice, gain = np.empty(agents.n, np.int8), np.empty(len(q))
        is_direct = is_plain and rules.online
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
                row = entries[mu]
                bid = base[mu] + _dot(row, spins)
                factor = -rules.rate * signal(rules.signal, bid)
                if is_direct:
                    _score(row, factor, q, False)
                else:
                    _score(row, factor, gain, rules.online or turn == 0)
                if len(tally.wealth):
                    _pay(row, common[mu], spins, bid, tally.wealth)
                if uses_own and rules.online:
                    for i in range(len(q)):
                        own[i] = rules.rate if row[i] else 0.0
                if not is_direct and (rules.online or turn == p - 1):
                    learnt = learn(rules.learn, agents, gain)
                    if _add(learnt, q, rules.is_rounded, rules.rounding, agents.rounds):
                        return False
                book_round(book, turn, mu, bid, news.random())
                sums[step, 0] += bid
                sums[step, 1] += bid * bid
                if sums.shape[1] > 2:
                    sums[step, 2 + turn] = bid
        return True

    return kernel(named_after(play, [enter, *(hook for kind in hooks for hook in kind)]))


class RoundsEngine(ByteEngine):
    def __init__(self, market: Market, run: Parameters) -> None:
        super().__init__(market, run)
        self._play = _player(*(hooks_of(run, kind)[0] for kind in _KINDS))
        values = (np.array(hooks_of(run, kind)[1]) for kind in _KINDS)
        whole = self._is_rounded, ROUNDING
        used = set().union(*map(names_used, hooks_of(run, "choose")[0]))
        self._throws_only = {name for name in used if hasattr(self._dice, name)} == {"random"}
        self._rules = Rules(self._online, self._rate, *whole, self._levels, *values)

    def _rows(self, steps: int, columns: int) -> np.ndarray:
        rows = np.zeros((steps, columns))
        game = self._entries, self._base, self._common, self._rules, self._agents, self._tally
        dice: Any = dice_of(self._dice) if self._throws_only else self._dice
        try:
            is_sound = self._play(*game, self._book, self._news, dice, self.time, rows)
        except (NumbaError, UnsupportedBytecodeError) as error:
            if self._throws_only:  # the quick dice know only `random(n)`
                self._throws_only = False
                return self._rows(steps, columns)
            lines = [line.strip() for line in str(error).splitlines()]
            cause = next(line for line in lines if line and not line.startswith("Failed in"))
            names = " or ".join(rule.name for rule in self._run.variants if rule.needs & {*_KINDS})
            raise HookError(
                f"Numba cannot compile a hook of the variant {names}: {cause}"
            ) from None
        if not is_sound:
            raise not_whole(self._run)
        if self._throws_only:
            move_on(self._dice, dice)
        self.time += steps
        return self._whole(rows)

    def advance(self, steps: int) -> np.ndarray:
        return self._rows(steps, 2)

    def record(self, tape: Tape) -> np.ndarray:
        if not tape.wants_only_bids:
            return super().record(tape)
        tape.bids[:] = (rows := self._rows(tape.steps, 2 + self._run.p))[:, 2:]
        return rows[:, :2]
