"""`Game`: a market that you can hold, play on, look into and store."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from minority_game import storing
from minority_game.engines import methods
from minority_game.engines.base import BatchEngine, Engine, leads_in
from minority_game.engines.player import Player, Position
from minority_game.engines.start import Scale, per_agent, whole_start
from minority_game.errors import InputError
from minority_game.inputs.seeds import warn_of_none
from minority_game.inputs.values import integer, is_many, real, refusal
from minority_game.machine import ram
from minority_game.machine.progress import progress_bar
from minority_game.market import FIELD_STREAM, Market, from_bits, from_signs, stream
from minority_game.measure import recording
from minority_game.measure.observables import Observables, measure
from minority_game.measure.wealth import Known, caught_up
from minority_game.parameters import (
    MAX_THREADS,
    SIZES,
    Parameters,
    check_exact,
    given,
    of_held_game,
    settings_of,
)
from minority_game.results import Result
from minority_game.showing import Shown, settings_line
from minority_game.signatures import with_rules

_FIXED = {*attrs.fields_dict(Parameters), *SIZES, "threads", "parameters"}
_FIXED |= {"time", "valuations", "spins", "tables"}
# A long run notes its position this often, or more rarely if that would take over 1 % of its time.
_SECONDS_BETWEEN_POSITIONS = 0.25


def observe(run: Parameters, engine: Engine, advance: Any = None) -> Result:
    """Plays the burn-in and the window, through `advance` if that is given."""
    found: Any = dict.fromkeys(Observables._fields, math.nan) | {"drift": None}
    if run.window:
        with progress_bar(run.burn_in + run.window, "simulate") as tick:
            found = measure(engine, run.burn_in, run.window, run.needs, tick, advance)
    return Result(parameters=run, **found)


def _own_market(tables: Any, settings: dict[str, Any]) -> tuple[Market, Parameters]:
    """The user's strategies, which also say what N, S and p are."""
    market = tables if isinstance(tables, Market) else from_signs(tables)
    count = len(next(market.blocks()))
    for name in ("alpha", "memory", "p", "agents", "strategies"):
        if name in settings:
            raise refusal(name, settings[name], "left out with tables, whose shape gives it")
    size = {"agents": market.agents, "p": market.p, "strategies": max(2, count)}
    run = settings_of({**settings, **size})
    if (count == 1) != (has_one := "other spins" in run.needs):
        allowed = "one strategy" if has_one else "two strategies or more"
        raise InputError(f"tables has S = {count}, but model = {run.model} needs {allowed}")
    for rule, value in run.variants.items():
        if rule.market and rule.model == "minority":
            raise refusal(rule.name, value, "left out with tables, as it says how they are drawn")
    return market, run


def _stored(position: Position, prefix: str) -> tuple[dict[str, Any], dict[str, Any]]:
    state = dict(position.state)
    arrays = {f"{prefix}scaled_valuations": state.pop("q")}
    return {"state": state, "time": position.time, "total": position.total}, arrays


def _position(about: dict[str, Any], q: np.ndarray, start: Position) -> Position:
    if q.shape != start.state["q"].shape:
        raise ValueError("its valuations do not fit its settings")
    return Position(about["time"], about["total"], {**about["state"], "q": q})


class Game(Shown):
    """One market, which plays on from where it stands each time that you call `run`.

    Runs in a row equal one long run bit for bit, also across `save` and `minority_game.load`.

    While a run plays, another thread or a signal handler sees and saves a recent whole step.

    Its settings are fixed. For other rules from this state on, start another game:
    `Game(tables=game.tables, q0=game.valuations, temperature=5)`. With two strategies, that
    takes over all that the agents know. Its information and its dice start anew.

    Attributes:
        time: the number of steps played so far.
        valuations: a copy of each agent's q, which is half the lead of its first strategy.
        spins: what these valuations favour, in the terms of `Result.spins`.
        tables: a copy of the strategies, as an array of +1 and -1 with shape (N, S, p).
        parameters: the settings, with `p`.

    Example:
        >>> game = mg.Game(agents=301, memory=5, game="online", information="history", seed=2)
        >>> game.run(100, record="attendance").attendance.shape
        (100, 32)
        >>> game.time, game.valuations.shape, game.tables.shape
        (100, (301,), (301, 2, 32))
    """

    @with_rules(Parameters)
    def __init__(
        self,
        *,
        alpha: float | None = None,
        memory: int | None = None,
        p: int | None = None,
        agents: int | None = None,
        tables: Any = None,
        q0: Any = 0.0,
        seed: Any = 1,
        threads: int = 1,
        **rules: Any,
    ) -> None:
        """Takes the settings of `simulate`, but for those that `run` takes.

        Args:
            alpha, memory, p: exactly one of these sets p, unless there are `tables`.
            agents: N, which is 4000 unless there are `tables`.
            tables: your own strategies, an array of +1 and -1 with shape (N, S, p).
            q0: the initial valuation, as one number or one for each agent.
            seed: a whole number, or a NumPy Generator or SeedSequence to draw one from.
            threads: threads for a large batch game. They never change the result.
            {rules}
        """
        warn_of_none(seed)
        for name in {"steps", "burn_in", "record", "theta"} & rules.keys():
            raise InputError(f"{name} is an argument of Game.run, not of Game")
        settings = given(alpha=alpha, memory=memory, p=p, agents=agents, seed=seed, **rules)
        settings |= {"steps": 2} | ({} if is_many(q0) else {"q0": q0})
        own, run = (
            (None, settings_of(settings)) if tables is None else _own_market(tables, settings)
        )
        self._q0: Any = run.q0
        self._scale = Scale(run)
        if is_many(q0):
            whole_start(q0, run.agents, 1)  # checks each number
            self._q0 = per_agent(q0, run.agents).copy()
            self._q0 = self._q0 if self._q0.dtype.kind in "iuf" else self._q0.astype(float)
        self._parameters = of_held_game(run, 2, 0, None if is_many(q0) else run.q0)
        self._player = Player(own, integer("threads", threads, 1, MAX_THREADS))
        start = Position(0, 0, {"q": self._scale.start(self._q0)})
        self._now, self._turn = (start, Known(start, 0)), threading.Lock()

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _FIXED:
            raise AttributeError(
                f"a Game's {name} cannot be set. To play on from this state with other settings, "
                "start another game: Game(tables=game.tables, q0=game.valuations, ...)"
            )
        super().__setattr__(name, value)

    @property
    def parameters(self) -> Parameters:
        return self._parameters

    @property
    def time(self) -> int:
        return self._now[0].time

    def _market(self) -> Market:
        return methods.market_of(self.parameters, self._player.own)

    @property
    def valuations(self) -> np.ndarray:
        leads = leads_in(self._now[0].state["q"], self.parameters.agents)
        return self._scale.reader(self._q0)(leads)

    @property
    def spins(self) -> np.ndarray:
        run = self.parameters
        if run.strategies > 2:
            return self._now[0].state["q"].reshape(-1, run.agents).argmax(axis=0)
        if "real spins" in run.needs:
            return self.valuations
        return np.where(self.valuations >= 0, 1, 0 if "other spins" in run.needs else -1)

    @property
    def tables(self) -> np.ndarray:
        run = self.parameters
        ram.require(10 * run.strategies * run.agents * run.p, "the array of all strategies")
        count = 1 if "other spins" in run.needs else run.strategies
        return self._market().signs()[:count].swapaxes(0, 1).astype(np.int64, order="C")

    def _settings(self, steps: Any, burn_in: Any) -> Parameters:
        return of_held_game(
            self.parameters, steps, burn_in, None if is_many(self._q0) else self._q0
        )

    def _play(
        self,
        player: Player,
        start: Known,
        run: Parameters,
        names: tuple[str, ...],
        theta: float = 0,
        note: Callable[[Position], None] | None = None,
    ) -> Result:
        """Plays from `start`. `note` gets a position now and then, and the last one."""
        position, needs = start.position, recording.needs_of(names, run)
        engine = player.engine_at(position, run, recording.bytes_needed(names, run), needs)
        recorder = recording.Recorder(run, engine, names, self._q0, position.total, start.wealth)
        due = time.monotonic() + _SECONDS_BETWEEN_POSITIONS

        def advance(steps: int) -> np.ndarray:
            nonlocal due
            sums, now = recorder.advance(steps), time.monotonic()
            if note and (now > due or recorder.played == run.steps):
                note(Position(position.time + recorder.played, recorder.total, engine.snapshot()))
                due = now + max(_SECONDS_BETWEEN_POSITIONS, 100 * (time.monotonic() - now))
            return sums

        result = observe(run, engine, advance)
        if left := run.steps - recorder.played:  # the window has an even length
            advance(left)
        arrays, q = recorder.arrays(self._market), position.state["q"]
        if "response" in names and isinstance(engine, BatchEngine):
            source = stream(run.seed, run.agents, run.p, FIELD_STREAM)
            arrays["response"] = recording.response(engine.fork(q), q, run.steps, theta, source)
        return attrs.evolve(result, start=position.time, **arrays)

    def _wealth_now(self) -> Any:
        twin = Player(self._player.own, self._player.threads)

        def replay(known: Known, steps: int) -> Known:
            noted: list[Position] = []
            played: Any = self._play(
                twin, known, self._settings(steps, 0), ("wealth",), 0, noted.append
            )
            return Known(noted[-1], played.wealth[-1].copy())

        return caught_up(self._now[1], self.time, self.parameters, replay)

    def _run(self, steps: Any, burn_in: Any, record: Any, theta: Any, is_kept: bool) -> Result:
        """A game that is not kept saves the memory and the time of its positions."""
        run, before = self._settings(steps, burn_in), self._now
        check_exact(run.agents, run.p, self.time + run.steps)
        names, theta = recording.names_in(record, run), real("theta", theta, 1e-9, 1e3)

        def note(position: Position) -> None:
            self._now = position, before[1]

        try:
            start = Known(before[0], self._wealth_now() if "wealth" in names else None)
            result = self._play(self._player, start, run, names, theta, note if is_kept else None)
            if result.wealth is not None:
                self._now = self._now[0], Known(self._now[0], result.wealth[-1].copy())
        except BaseException:
            self._player.forget()
            self._now = before
            raise
        return result

    def run(self, steps: int, *, burn_in: int = 0, record: Any = (), theta: float = 0.05) -> Result:
        """Plays on, and measures these steps. If it is interrupted, the game stays as it was.

        Args:
            steps: how many steps to play. On-line, a step is p rounds.
            burn_in: how many of them the observables leave out. Records hold every step.
            record: one or more of the arrays that `Result` lists.
            theta: the field that measures the response.

        Raises:
            InputError: the game is already playing, in another thread.
            TooLargeError: the game or its record would not fit in memory.
        """
        if not self._turn.acquire(blocking=False):
            raise InputError("this game is already playing; give each thread a game of its own")
        try:
            return self._run(steps, burn_in, record, theta, is_kept=True)
        finally:
            self._turn.release()

    def _shown(self) -> tuple[str, dict[str, Any]]:
        caption = settings_line(self.parameters, without=("steps", "burn_in"))
        return caption, {"time": self.time, "p": self.parameters.p}

    def _parts(self) -> tuple[dict[str, Any], dict[str, Any]]:
        (now, known), own = self._now, self._player.own
        settings = attrs.asdict(self.parameters).items()
        about, arrays = _stored(now, "")
        about["parameters"] = {k: v for k, v in settings if k not in ("q0", "steps", "burn_in")}
        if own:
            arrays["tables"] = np.concatenate(list(own.blocks()), axis=1)
        if known.position.time == now.time:
            arrays["wealth"] = known.wealth
        elif known.position.time:
            about["earlier"], more = _stored(known.position, "earlier_")
            arrays |= more | {"earlier_wealth": known.wealth}
        return about | {"threads": self._player.threads}, arrays | {"q0": self._q0}

    def save(self, path: storing.File) -> None:
        """Writes an .npz file, by its path or open, from which `minority_game.load` carries on."""
        storing.write(path, "Game", *self._parts())

    @classmethod
    def _restored(cls, about: dict[str, Any], arrays: dict[str, Any]) -> "Game":
        settings = dict(about["parameters"])
        if "tables" in arrays:
            p = round(settings.pop("alpha") * settings.pop("agents"))
            settings |= {"tables": from_bits(arrays["tables"], p), "strategies": None}
        game = cls(**settings, q0=arrays["q0"], threads=about["threads"])
        start, known = game._now
        now = _position(about, arrays["scaled_valuations"], start)
        if "wealth" in arrays:
            known = Known(now, arrays["wealth"])
        elif "earlier" in about:
            earlier = _position(about["earlier"], arrays["earlier_scaled_valuations"], start)
            known = Known(earlier, arrays["earlier_wealth"])
        game._now = now, known
        return game

    def __reduce__(self) -> tuple[Any, ...]:
        """An engine holds threads, so a pickle and a copy take what `save` does."""
        return self._restored, self._parts()
