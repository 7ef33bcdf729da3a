"""`Game`: a market that you can hold, play on, look into and store."""

import copy
import math
from os import PathLike
from typing import Any

import attrs
import numpy as np

from minority_game import storing
from minority_game.errors import InputError
from minority_game.games import methods
from minority_game.games.costs import Method
from minority_game.games.engine import BatchEngine, Engine
from minority_game.games.market import FIELD_STREAM, Market, from_bits, from_signs, stream
from minority_game.games.start import Scale, per_agent, whole_start
from minority_game.inputs.seeds import warn_of_none
from minority_game.inputs.signatures import with_rules
from minority_game.inputs.values import integer, is_many, real, refusal
from minority_game.machine import ram
from minority_game.machine.progress import progress_bar
from minority_game.measure import recording
from minority_game.measure.observables import Observables, measure
from minority_game.parameters import (
    MAX_THREADS,
    Parameters,
    check_exact,
    given,
    of_held_game,
    settings_of,
)
from minority_game.results import Result
from minority_game.showing import Shown, settings_line

_ENTRIES_A_REPLAY = 2**22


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


class Game(Shown):
    """One market, which plays on from where it stands each time that you call `run`.

    Runs in a row equal one long run bit for bit, also across `save` and `minority_game.load`.

    Attributes:
        time: the number of steps played so far.
        valuations: each agent's q now, which is half the lead of its first strategy.
        spins: what these valuations favour, in the terms of `Result.spins`.
        tables: the strategies, as an array of +1 and -1 with shape (N, S, p).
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
        if tables is None:
            self._own, run = None, settings_of(settings)
        else:
            self._own, run = _own_market(tables, settings)
        self._q0: Any = run.q0
        self._scale = Scale(run)
        if is_many(q0):
            whole_start(q0, run.agents, 1)  # checks each number
            self._q0 = per_agent(q0, run.agents).copy()
            self._q0 = self._q0 if self._q0.dtype.kind in "iuf" else self._q0.astype(float)
        self.parameters = of_held_game(run, 2, 0, None if is_many(q0) else run.q0)
        self._threads = integer("threads", threads, 1, MAX_THREADS)
        self._state: dict[str, Any] = {"q": self._scale.start(self._q0)}
        self._engine: Engine | None = None  # while there is one, it holds the state
        self._method = Method("", 0, 0)
        self._time, self._total = 0, 0  # the steps played, and the sum of their bids
        self._wealth: Any = 0  # None after a run that did not record it

    @property
    def time(self) -> int:
        return self._time

    def _snapshot(self) -> dict[str, Any]:
        return self._engine.snapshot() if self._engine else self._state

    def _market(self) -> Market:
        return methods.market_of(self.parameters, self._own)

    @property
    def valuations(self) -> np.ndarray:
        return self._scale.reader(self._q0)(self._snapshot()["q"])

    @property
    def spins(self) -> np.ndarray:
        run = self.parameters
        if run.strategies > 2:
            return self._snapshot()["q"].reshape(-1, run.agents).argmax(axis=0)
        if "real spins" in run.needs:
            return self.valuations
        return np.where(self.valuations >= 0, 1, 0 if "other spins" in run.needs else -1)

    @property
    def tables(self) -> np.ndarray:
        run = self.parameters
        ram.require(10 * run.strategies * run.agents * run.p, "the array of all strategies")
        count = 1 if "other spins" in run.needs else run.strategies
        return self._market().signs()[:count].swapaxes(0, 1).astype(np.int64, order="C")

    def _engine_for(self, run: Parameters, names: tuple[str, ...]) -> Engine:
        """The engine at hand, unless another repays its set-up or this one lacks a record."""
        horizon = attrs.evolve(run, q0=0, steps=max(2, run.steps, self._time), burn_in=0)
        extra, needs = recording.bytes_needed(names, run), recording.needs_of(names, run)
        usable = methods.usable_methods(horizon, self._threads, extra, needs)
        held = [m.seconds - m.set_up_seconds for m in usable if m.name == self._method.name]
        if self._engine is None or not held or held[0] > usable[0].seconds:
            self._state, self._engine = self._snapshot(), None
            engine = methods.engine_of(horizon, self._market(), usable, self._threads)
            engine.resume(self._state)
            self._engine, self._method = engine, usable[0]
        return self._engine

    def _wealth_now(self) -> Any:
        """Steps that were played without this record are played again."""
        if self._wealth is None:
            twin = copy.copy(self)
            twin._state = {"q": self._scale.start(self._q0)}
            twin._time = twin._total = twin._wealth = 0
            most = max(2, _ENTRIES_A_REPLAY // max(self.parameters.agents, self.parameters.p))
            while twin.time < self.time:
                twin.run(min(most, self.time - twin.time), record="wealth")
            self._wealth = twin._wealth
        return self._wealth

    def run(self, steps: int, *, burn_in: int = 0, record: Any = (), theta: float = 0.05) -> Result:
        """Plays on, and measures these steps. If it is interrupted, the game stays as it was.

        Args:
            steps: how many steps to play. On-line, a step is p rounds.
            burn_in: how many of them the observables leave out. Records hold every step.
            record: one or more of the arrays that `Result` lists.
            theta: the field that measures the response.

        Raises:
            TooLargeError: the game or its record would not fit in memory.
        """
        q0 = None if is_many(self._q0) else self._q0
        run = of_held_game(self.parameters, steps, burn_in, q0)
        check_exact(run.agents, run.p, self._time + run.steps)
        names, theta = recording.names_in(record, run), real("theta", theta, 1e-9, 1e3)
        engine, before = self._engine_for(run, names), self._state
        if self._time:
            before = engine.snapshot()
        wealth = self._wealth_now() if "wealth" in names else None
        read = self._scale.reader(self._q0) if "valuations" in names else None
        try:
            recorder = recording.Recorder(run, engine, names, read, self._total)
            result = observe(run, engine, recorder.advance)
            if left := run.steps - recorder.played:  # the window has an even length
                recorder.advance(left)
            arrays = recorder.arrays(self._market, wealth)
            if "response" in names and isinstance(engine, BatchEngine):
                source = stream(run.seed, run.agents, run.p, FIELD_STREAM)
                twin = engine.fork(before["q"])
                arrays["response"] = recording.response(twin, before["q"], run.steps, theta, source)
        except BaseException:
            self._engine, self._state = None, before
            raise
        self._time, self._total = self._time + run.steps, recorder.total
        self._wealth = arrays["wealth"][-1].copy() if "wealth" in names else None
        return attrs.evolve(result, **arrays)

    def _shown(self) -> tuple[str, dict[str, Any]]:
        caption = settings_line(self.parameters, without=("steps", "burn_in"))
        return caption, {"time": self.time, "p": self.parameters.p}

    def _parts(self) -> tuple[dict[str, Any], dict[str, Any]]:
        state, settings = dict(self._snapshot()), attrs.asdict(self.parameters)
        arrays = {"scaled_valuations": state.pop("q"), "q0": self._q0}
        if self._own:
            arrays["tables"] = np.concatenate(list(self._own.blocks()), axis=1)
        if self._wealth is not None:
            arrays["wealth"] = self._wealth
        settings = {k: v for k, v in settings.items() if k not in ("q0", "steps", "burn_in")}
        clock = {"time": self._time, "total": self._total, "threads": self._threads}
        return {"parameters": settings, "state": state, **clock}, arrays

    def save(self, path: str | PathLike[str]) -> None:
        """Writes an .npz file, from which `minority_game.load` carries on."""
        storing.write(path, "Game", *self._parts())

    @classmethod
    def _restored(cls, about: dict[str, Any], arrays: dict[str, Any]) -> "Game":
        settings = dict(about["parameters"])
        if "tables" in arrays:
            p = round(settings.pop("alpha") * settings.pop("agents"))
            settings |= {"tables": from_bits(arrays["tables"], p), "strategies": None}
        game = cls(**settings, q0=arrays["q0"], threads=about["threads"])
        if (q := arrays["scaled_valuations"]).shape != game._state["q"].shape:
            raise ValueError("its valuations do not fit its settings")
        game._state, game._wealth = {**about["state"], "q": q}, arrays.get("wealth")
        game._time, game._total = about["time"], about["total"]
        return game

    def __reduce__(self) -> tuple[Any, ...]:
        """An engine holds threads, so a pickle and a copy take what `save` does."""
        return self._restored, self._parts()
