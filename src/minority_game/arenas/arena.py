"""`Arena`: one market for several kinds of agent."""

import copy
import math
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np

from minority_game import storing
from minority_game.arenas import arrays
from minority_game.arenas.arrays import ByGroup
from minority_game.arenas.engine import Advance, advance_of
from minority_game.arenas.groups import Group, about_group, checked
from minority_game.arenas.guests import Guest, coin_bids
from minority_game.arenas.played import Played
from minority_game.engines import crowd
from minority_game.engines.base import EVERYONE, exact_dot
from minority_game.engines.crowd import EVERY_SIGN, NO_BIDS, NOTHING, Crowd, Rounds
from minority_game.errors import InputError
from minority_game.inputs.seeds import read_seed, warn_of_none
from minority_game.inputs.values import choice, integer, is_many, unknown_name
from minority_game.machine import ram
from minority_game.machine.progress import Tick, progress_bar
from minority_game.market import INFORMATION_STREAM, VARIANT_STREAM, draw, stream
from minority_game.showing import Shown

_STREAMS_A_GROUP = 2000  # the first group's are those of a `Game`
_ROUNDS_AT_ONCE, _ENTRIES_AT_ONCE = 2**14, 2**26
_MAX_ROUNDS, _MAX_SCORE = 2**31, 2**53
_TOO_SMALL_TO_CHECK = 8 * ram.MIB


def _has_strategies(member: Any) -> bool:
    return isinstance(member, Group) and member.strategies > 0


class Arena(Shown):
    """A market of several groups and of your own agents, played round by round.

    Your agent is any object with `bid(view)`, which returns +1, -1, or 0 to stay out. With an
    attribute `agents`, it returns that many bids. Its `learn(view)`, if it has one, is called
    after each round. A view has `information`, `history` (the winning sides so far, as +1 or -1),
    `attendance` (the latest) and a seeded `rng`.

    Plays in a row equal one long play bit for bit, also across `save` and `minority_game.load`.

    Attributes:
        time: the rounds played so far.
        wins: by group, the rounds in which each agent was in the minority.
        wealth: by group, each agent's sum of minus its bid times the attendance.
        scores: by group with strategies, an array of shape (agents, S).
        tables: by group with strategies, an array of +1 and -1 with shape (agents, S, 2^M).

    Example:
        >>> class Buyer:
        ...     def bid(self, view):
        ...         return 1
        >>> arena = mg.Arena({"crowd": mg.Group(agents=100, memory=3), "mine": Buyer()})
        >>> arena.play(500).groups.agents.to_dict(), arena.scores["crowd"].shape
        ({'crowd': 100, 'mine': 1}, (100, 2))
    """

    _meanings: ClassVar[dict[str, str]] = {}  # its rows have the user's names

    def __init__(
        self,
        groups: Mapping[str, Any],
        information: str = "history",
        payoff: str = "sign",
        seed: Any = 1,
    ) -> None:
        """The defaults give the original game.

        Args:
            groups: by name, a `Group` or an object of your own.
            information: "history", or "random". It takes 2^M values, for the largest memory M.
            payoff: a score loses its strategy's bid times the "sign" of the attendance, or times
                the attendance itself if this is "linear".
            seed: a whole number, or a NumPy Generator or SeedSequence to draw one from.
        """
        warn_of_none(seed)
        members, self._seed = checked(groups), read_seed("seed", 1 if seed is None else seed)
        self._rules = {
            "information": choice("information", information, ("history", "random")),
            "payoff": choice("payoff", payoff, ("sign", "linear")),
        }
        self._sizes = {name: int(getattr(one, "agents", 1)) for name, one in members.items()}
        self._agents = sum(self._sizes.values())
        self._p = 2 ** max([0, *(x.memory for x in members.values() if isinstance(x, Group))])
        self._require_room(members)
        self._numbers = {
            name: k for k, name in enumerate(n for n in members if _has_strategies(members[n]))
        }
        markets = [
            (one := members[name]).tables
            or draw(self._seed, one.agents, 2**one.memory, one.strategies, self._first_stream(name))
            for name in self._numbers
        ]
        guests = [name for name in members if name not in self._numbers]
        signals = EVERY_SIGN if self._rules["payoff"] == "sign" else NOTHING
        is_history = self._rules["information"] == "history"
        count = sum(self._sizes[name] for name in guests)
        self._crowd = Crowd(markets, self._p, signals, is_history, count)
        self._crowd.clock["mu"] = int(self._news().random() * self._p)
        self._places = {name: self._crowd.places_of(k) for name, k in self._numbers.items()}
        self._coins: dict[str, slice] = {}  # their columns among the guests' bids
        self._guests: list[Guest] = []
        first, offset = 0, self._crowd.places
        for name in guests:
            columns = slice(first, first := first + self._sizes[name])
            self._places[name] = slice(offset + columns.start, offset + columns.stop)
            if isinstance(members[name], Group):
                self._coins[name] = columns
            else:
                self._guests.append(Guest(name, members[name], columns, self._stream(name)))
        self._shapes = {
            n: (x.memory, x.strategies) for n, x in members.items() if isinstance(x, Group)
        }
        self._births = stream(self._seed, self._agents, self._p, VARIANT_STREAM)
        self._history = np.zeros(0, np.int64)  # only the user's agents need it
        self._make_locks()

    def _make_locks(self) -> None:
        self._turn = threading.Lock()  # held for a whole play
        self._still = threading.RLock()  # held while a round is half done, or is being read

    def __getstate__(self) -> dict[str, Any]:
        with self._still:
            own = {k: v for k, v in vars(self).items() if k not in ("_turn", "_still")}
            return own | {
                "_crowd": copy.deepcopy(self._crowd),
                "_history": self._history[: self.time].copy(),
            }

    def __setstate__(self, own: dict[str, Any]) -> None:
        vars(self).update(own)
        self._make_locks()

    def _require_room(self, members: dict[str, Any]) -> None:
        needs = {
            name: crowd.bytes_needed(one.agents, 2**one.memory, one.strategies)
            if isinstance(one, Group)
            else 40 * self._sizes[name]
            for name, one in members.items()
        }
        if (total := sum(needs.values())) > _TOO_SMALL_TO_CHECK:
            with about_group(max(needs, key=needs.__getitem__)):
                ram.require(total, "an arena with it")

    def _first_stream(self, name: str) -> int:
        return _STREAMS_A_GROUP * list(self._sizes).index(name)

    def _stream(self, name: str) -> np.random.Generator:
        return stream(self._seed, self._sizes[name], 0, self._first_stream(name))

    def _news(self) -> np.random.Generator:
        return stream(self._seed, self._agents, self._p, INFORMATION_STREAM)

    @contextmanager
    def _alone(self) -> Iterator[None]:
        if not self._turn.acquire(blocking=False):
            raise InputError("this arena is already playing; call this between two plays")
        try:
            yield
        finally:
            self._turn.release()

    @property
    def time(self) -> int:
        return int(self._crowd.clock["time"])

    def _total(self, what: str, name: str) -> np.ndarray:
        with self._still:
            return self._crowd.total(what, self._places[name])

    @property
    def wins(self) -> Mapping[str, np.ndarray]:
        return ByGroup(self._sizes, lambda name: self._total("wins", name))

    @property
    def wealth(self) -> Mapping[str, np.ndarray]:
        return ByGroup(self._sizes, lambda name: self._total("wealth", name))

    @property
    def scores(self) -> Mapping[str, np.ndarray]:
        def read(name: str) -> np.ndarray:
            with self._still:
                return self._crowd.scores(self._numbers[name]).T

        return ByGroup(self._numbers, read)

    @property
    def tables(self) -> Mapping[str, np.ndarray]:
        def read(name: str) -> np.ndarray:
            return self._crowd.strategies(self._numbers[name]).swapaxes(0, 1).astype(np.int64)

        return ByGroup(self._numbers, read)

    def _teach(self, history: np.ndarray) -> None:
        """Shows the last round to each agent, once, also if a play was cut short before that."""
        time, _, mu, attendance, *_ = self._crowd.clock.item()
        for guest in self._guests:
            if guest.taught < time:
                view, guest.taught = guest.view, time
                view.information, view.attendance, view.history = mu, attendance, history[:time]
                if guest.learns:
                    guest.agent.learn(view)

    def _with_guests(self, advance: Advance, rounds: Rounds, tick: Tick) -> None:
        history = self._history.view()
        history.flags.writeable = False
        self._teach(history)
        parts = rounds[:-2]
        for t, row in enumerate(rounds.guests):
            mu = int(rounds.asked[t] if len(rounds.asked) else self._crowd.clock["mu"])
            for guest in self._guests:
                guest.view.information = mu
                guest.bid(row)
            with self._still:
                advance(Rounds(*parts, t, 1))
            self._teach(history)
            tick(1)

    def _guest_bids(self, rounds: int) -> np.ndarray:
        bids = np.zeros((rounds, len(self._crowd.state.far.wins) - self._crowd.places), np.int8)
        for name, columns in self._coins.items():
            bids[:, columns] = coin_bids(self._stream(name), self._sizes[name], self.time, rounds)
        return bids

    def _sums(self) -> np.ndarray:
        own = [
            [self._total(x, name).sum(dtype=float) for name in self._sizes]
            for x in ("wins", "wealth")
        ]
        return np.array(own)

    def _play(
        self, rounds: int, asked: np.ndarray, outside: np.ndarray, keeps_bids: bool
    ) -> Played:
        own, start, before = self._crowd, self.time, self._sums()
        largest = self._agents + int(np.abs(outside).max(initial=0))
        if crowd.needs_width(max(own.sizes, default=0), 1 if len(own.state.signals) else largest):
            own.widen()
        if self._guests and len(self._history) < start + rounds:
            self._history = np.pad(self._history[:start], (0, max(rounds, start)))
        advance, news = advance_of(own, rounds, bool(self._guests)), self._news()
        news.bit_generator.advance(1 + start)  # type: ignore[attr-defined]
        attendance, information = np.empty(rounds, np.int64), np.empty(rounds, np.int64)
        bids = {
            name: np.empty((rounds, n), np.int64) for name, n in self._sizes.items() if keeps_bids
        }
        size = max(
            1,
            min(
                _ROUNDS_AT_ONCE, _ENTRIES_AT_ONCE // (len(own.state.far.scores) + 16 * self._agents)
            ),
        )
        with progress_bar(rounds, "arena", "round") as tick:
            for first in range(0, rounds, size):
                part = slice(first, first + (count := min(size, rounds - first)))
                some = Rounds(
                    chances=news.random(count),
                    attendance=attendance[part],
                    asked=asked[part],
                    outside=outside[part],
                    guests=self._guest_bids(count),
                    information=information[part],
                    winners=self._history[start + first :],
                    bids=np.empty((count, own.places), np.int8) if keeps_bids else NO_BIDS,
                )
                if self._guests:
                    self._with_guests(advance, some, tick)
                else:
                    with self._still:
                        advance(some)
                    tick(count)
                everyone = np.hstack([some.bids, some.guests]) if keeps_bids else NO_BIDS
                for name, kept in bids.items():
                    kept[part] = everyone[:, self._places[name]]
        means = (self._sums() - before) / rounds / list(self._sizes.values())
        success, gain = (dict(zip(self._sizes, row, strict=True)) for row in means)
        spread = rounds * exact_dot(attendance, attendance) - int(attendance.sum()) ** 2
        return Played(
            attendance=attendance,
            information=information,
            sigma=math.sqrt(spread / rounds**2 / self._agents),
            bids=bids or None,
            start=start,
            columns={"agents": dict(self._sizes), "success": success, "gain": gain},
        )

    def play(
        self, rounds: int, information: Any = None, outside: Any = None, record: Any = ()
    ) -> Played:
        """Plays on. After an error or Ctrl-C, the arena stands at the end of a whole round.

        Args:
            rounds: how many to play.
            information: each round's mu, from 0 to p - 1, in place of the arena's own rule.
            outside: whole numbers that are added to each round's attendance. They also decide
                who wins.
            record: "bids" keeps every bid.

        Returns:
            An object with `attendance` and `information`, one item a round; `sigma`; `groups`, a
            table of each group's `success` and `gain`; and `bids` by group, if recorded.

        Raises:
            InputError: a series or a bid is not usable.
            TooLargeError: the record would not fit in memory.
        """
        rounds = integer("rounds", rounds, 1, _MAX_ROUNDS - self.time)
        names = [choice("record", x, ("bids",)) for x in (record if is_many(record) else [record])]
        each = 24 + 16 * bool(self._guests) + 8 * self._agents * bool(names)
        if rounds * each > _TOO_SMALL_TO_CHECK:
            ram.require(rounds * each, f"a play with rounds = {rounds}")
        asked = arrays.series("information", information, rounds, 0, self._p - 1)
        room = crowd.LARGEST_SIGNAL - self._agents
        added = arrays.series("outside", outside, rounds, -room, room)
        with self._alone():
            return self._play(rounds, asked, added, bool(names))

    def replace(self, group: str, agents: Any, tables: Any = None, scores: Any = None) -> None:
        """Puts new agents in some places. They have no wins and no wealth.

        Args:
            group: its name. In a group without strategies, only wins and wealth start anew.
            agents: their numbers within the group, or a mask.
            tables: their strategies, with shape (agents, S, 2^M). By default they are random.
            scores: whole numbers, with shape (agents, S). By default they are 0.
        """
        if group not in self._sizes:
            raise unknown_name(str(group), "group of this arena", self._sizes)
        with self._alone(), self._still, about_group(group):
            chosen = arrays.places(agents, self._sizes[group])
            if group in self._numbers:
                self._set_agents(group, chosen, tables, scores)
            elif tables is not None or scores is not None:
                raise InputError("it has no strategies, and so takes no tables or scores")
            self._set_accounts(group, chosen, 0, 0)

    def _set_agents(self, group: str, chosen: np.ndarray, tables: Any, scores: Any) -> None:
        memory, count = self._shapes[group]
        shape = len(chosen), count, 2**memory
        if scores is not None:
            scores = arrays.whole_numbers("scores", scores, -_MAX_SCORE, _MAX_SCORE)
        scores = arrays.fitted(
            "scores", np.zeros(count, int) if scores is None else scores, shape[:2]
        )
        if tables is None:
            signs = 2 * (self._births.random(shape) < 0.5).astype(np.int8) - 1
        else:
            signs = arrays.fitted("tables", arrays.whole_numbers("tables", tables, -1, 1), shape)
            if not signs.all():
                raise InputError("tables holds 0: it must hold +1 and -1")
        self._crowd.set_strategies(self._numbers[group], chosen, signs.swapaxes(0, 1))
        self._crowd.set_scores(self._numbers[group], chosen, scores.T)

    def _set_accounts(self, group: str, chosen: Any, wins: Any, wealth: Any) -> None:
        self._crowd.settle()
        far, places = self._crowd.state.far, self._places[group]
        far.wins[places][chosen], far.wealth[places][chosen] = wins, wealth

    def _shown(self) -> tuple[str, dict[str, Any]]:
        settings = self._rules | {"seed": self._seed, "p": self._p, "time": self.time}
        kinds = {name: f", M = {m}, S = {s}" for name, (m, s) in self._shapes.items()}
        rows = {name: f"N = {n}{kinds.get(name, '')}" for name, n in self._sizes.items()}
        return ", ".join(f"{name} = {value}" for name, value in settings.items()), rows

    def save(self, path: storing.File) -> None:
        """Writes an .npz file, by its path or open, from which `minority_game.load` carries on.

        An arena with objects of your own refuses. Pickle it, if they can be pickled.
        """
        for guest in self._guests:
            with about_group(guest.name):
                raise InputError("`save` stores no object of your own; pickle the arena")
        with self._still:
            groups = [[name, n, *self._shapes[name]] for name, n in self._sizes.items()]
            clock = {name: int(self._crowd.clock[name]) for name in ("time", "mu")}
            about = {"groups": groups, "rules": self._rules, "seed": self._seed, "clock": clock}
            about["births"] = self._births.bit_generator.state
            held: dict[str, np.ndarray] = {}
            for k, name in enumerate(self._sizes):
                held |= {f"wins_{k}": self.wins[name], f"wealth_{k}": self.wealth[name]}
                if name in self._numbers:
                    signs = self._crowd.strategies(self._numbers[name]).swapaxes(0, 1)
                    held |= {f"tables_{k}": signs, f"scores_{k}": self.scores[name]}
        storing.write(path, "Arena", about, held)

    @classmethod
    def _restored(cls, about: dict[str, Any], held: dict[str, Any]) -> "Arena":
        groups = {
            name: Group(agents=n, memory=m, strategies=s, tables=held[f"tables_{k}"] if s else None)
            for k, (name, n, m, s) in enumerate(about["groups"])
        }
        arena = cls(groups, seed=about["seed"], **about["rules"])
        for k, name in enumerate(groups):
            if name in arena._numbers:
                arena._crowd.set_scores(arena._numbers[name], EVERYONE, held[f"scores_{k}"].T)
            arena._set_accounts(name, EVERYONE, held[f"wins_{k}"], held[f"wealth_{k}"])
        for name, most in (("time", _MAX_ROUNDS), ("mu", arena._p - 1)):
            arena._crowd.clock[name] = integer(name, about["clock"][name], 0, most)
        arena._births.bit_generator.state = about["births"]
        return arena
