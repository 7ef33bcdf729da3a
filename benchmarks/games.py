"""Times the games that most people play, their records, the arena, and a first small run.

N agents have S strategies and the memory M, so the information takes p = 2^M values. A round plays
one value, and a step p of them. A record is an array that `simulate` is asked to return, an arena
is a market of several groups of agents, and an engine is the library's code that plays a game.
`interleaved` calls some functions in turn, `rounds` times over, and returns each one's best time.
"""

import os
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from unittest import mock

import baseline_games
from harness import interleaved, python, report

import minority_game as mg

# In the original game, agents learn in every round ("online") from the sign of the total bid, and
# the information is the last M winning sides.
ORIGINAL = {"game": "online", "information": "history", "payoff": "sign"}
_ROUNDS = 2**13
# An engine plays this many times NumPy's rounds, so that both take about as long.
_ENGINE_FACTOR = 32


def _compare(
    slow: Callable[[], object], fast: Callable[[], object], counts: tuple[int, int]
) -> list[float]:
    """Returns the microseconds that each function takes for a round or a step, and their ratio.

    `counts` are the numbers of rounds or steps that the two play.
    """
    for _ in range(3):  # The library loads its compiled engine only once short runs add up.
        fast()
    times = interleaved([slow, fast], rounds=5)
    first, second = (1e6 * elapsed / count for elapsed, count in zip(times, counts, strict=True))
    return [first, second, first / second]


def _against_numpy() -> Iterator[list[object]]:
    """Yields the times of NumPy and of `simulate` for the original, thermal and batch games.

    In the thermal game, agents choose with noise of the temperature T. In the batch game, they
    learn only once in a step. Each row is a label, and then what `_compare` returns.
    """
    counts = _ROUNDS, _ENGINE_FACTOR * _ROUNDS
    for agents, memory, strategies in (
        (1001, 6, 2),
        (1001, 6, 3),
        (1001, 10, 3),
        (1001, 6, 8),
        (1001, 10, 8),
        (101, 6, 5),
    ):
        size = {"agents": agents, "memory": memory, "strategies": strategies}
        slow = partial(baseline_games.original, **size, rounds=_ROUNDS)
        fast = partial(mg.simulate, **size, steps=counts[1] >> memory, **ORIGINAL)
        label = f"original, N = {agents}, M = {memory}, S = {strategies}"
        yield [label, *_compare(slow, fast, counts)]
    size = {"agents": 1000, "p": 256, "temperature": 5}
    slow = partial(baseline_games.thermal, **size, rounds=_ROUNDS)
    fast = partial(mg.simulate, **size, game="online", steps=8 * _ROUNDS // 256)
    yield [
        "on-line, N = 1000, p = 256, T = 5",
        *_compare(slow, fast, counts=(_ROUNDS, 8 * _ROUNDS)),
    ]
    size = {"agents": 2000, "p": 2000, "strategies": 3, "steps": 500}
    slow, fast = partial(baseline_games.batch, **size), partial(mg.simulate, **size)
    yield ["batch, N = p = 2000, S = 3, 500 steps", *_compare(slow, fast, counts=(500, 500))]


def _records() -> Iterator[list[object]]:
    """Yields the time of a step with a record and without it, for several games."""
    for name, settings in (
        ("attendance", {"agents": 101, "memory": 3, "steps": 10**5, **ORIGINAL}),
        ("attendance", {"agents": 101, "memory": 3, "steps": 10**5}),
        ("wealth", {"agents": 1001, "memory": 6, "steps": 4000, **ORIGINAL}),
        ("wealth", {"agents": 1001, "memory": 6, "steps": 4000, "strategies": 3, **ORIGINAL}),
    ):
        runs = partial(mg.simulate, **settings, record=name), partial(mg.simulate, **settings)
        size = ", ".join(f"{k} {settings.get(k, 2)}" for k in ("agents", "memory", "strategies"))
        yield [
            f"{name}, {settings.get('game', 'batch')}, {size}",
            *_compare(*runs, counts=(settings["steps"],) * 2),
        ]


def _ties() -> Iterator[list[object]]:
    """Yields the time of a round of the original game with random ties, and with the default."""
    size, rounds = {"agents": 1001, "memory": 6}, _ENGINE_FACTOR * _ROUNDS
    for strategies in (2, 3):
        first = partial(mg.simulate, **size, strategies=strategies, steps=rounds >> 6, **ORIGINAL)
        times = _compare(partial(first, ties="random"), first, counts=(rounds, rounds))
        yield [f"original, N = 1001, M = 6, S = {strategies}", *times]


def _first_run() -> Iterator[list[object]]:
    """Yields the times of a new process that plays a small game, by the library and by NumPy.

    Numba's cache of compiled code starts empty, as after an installation.
    """
    run = "agents=4000, alpha=0.05, steps=1000"
    in_numpy = f"import baseline; baseline.simulate({run}, q0=0, seed=1, burn_in=500, dense=False)"
    programs = f"import minority_game as mg; mg.simulate({run})", in_numpy
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        ours, numpy = interleaved([partial(python, "-c", text) for text in programs], rounds=9)
    yield [run, ours, numpy, ours / numpy]


def games() -> None:
    """Prints the times of the popular games, of random ties, of records, and of a first run."""
    header = ["game", "NumPy", "engine", "ratio"]
    report("Microseconds for a round, or a batch step", header, _against_numpy())
    report("Ties: microseconds for a round", ["game", "random", "first", "ratio"], _ties())
    report("Records: microseconds for a step", ["record", "with", "without", "ratio"], _records())
    header = ["run", "library (s)", "NumPy script (s)", "ratio"]
    report("A whole process, with an empty kernel cache", header, _first_run())


class _Buyer:
    """Plays in an arena as an agent written in Python, who always bids +1."""

    def bid(self, view: object) -> int:
        return 1


def _arena() -> Iterator[list[object]]:
    """Yields an arena's time for a round beside NumPy's, and with an agent in Python added."""
    groups = {
        str(memory): mg.Group(agents=125, memory=memory, strategies=3) for memory in range(2, 10)
    }
    slow = partial(baseline_games.original, agents=1000, memory=6, strategies=3, rounds=_ROUNDS)
    fast = partial(mg.Arena(groups).play, _ENGINE_FACTOR * _ROUNDS)
    yield [
        "8 groups of 125, beside NumPy's one",
        *_compare(slow, fast, counts=(_ROUNDS, _ENGINE_FACTOR * _ROUNDS)),
    ]
    slow = partial(mg.Arena(groups | {"buyer": _Buyer()}).play, _ROUNDS)
    yield [
        "with a Python agent, and without",
        *_compare(slow, fast, counts=(_ROUNDS, _ENGINE_FACTOR * _ROUNDS)),
    ]


def arena() -> None:
    """Prints the time of an arena's round, beside NumPy's and with an agent in Python added."""
    report("The arena: microseconds for a round", ["market", "first", "second", "ratio"], _arena())
