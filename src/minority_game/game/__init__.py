"""Defines `Game`, a market that you can hold, play on, look into and store.

There are N agents with S strategies each. A strategy bids +1 or -1 for each of the p values of the
information, and alpha is p / N. A variant is a setting that departs from the paper's batch game,
such as `temperature`. An engine is the implementation that plays the steps.

An agent's valuation q is half the lead in score of its first strategy. The setting `model` can
select the grand canonical game, in which an agent has one strategy and may stay out of the market,
or the spherical game, in which it mixes its two strategies with a real weight.
"""

import threading
from typing import Any

import attrs
import numpy as np

from minority_game import pickling, storing
from minority_game.engines.base import first_strategy_leads
from minority_game.errors import InputError
from minority_game.game import saving
from minority_game.game.playing import play_on
from minority_game.game.state import GameState
from minority_game.inputs.seeds import warn_if_seed_is_none
from minority_game.machine import ram
from minority_game.machine.locks import refuse_if_held
from minority_game.parameters import SIZES, Parameters, without_none
from minority_game.results import Result
from minority_game.showing import PrintsAsTable, settings_line
from minority_game.signatures import with_variant_arguments

_READ_ONLY = {*attrs.fields_dict(Parameters), *SIZES, "threads", "parameters"}
_READ_ONLY |= {"time", "valuations", "spins", "tables"}


class Game(PrintsAsTable):
    """Holds one market, which plays on from where it stands each time that you call `run`.

    Runs in a row equal one long run bit for bit, also across `save` and `minority_game.load`.

    While a run plays, another thread or a signal handler sees and saves a recent whole step.

    Its settings are fixed. For other settings from this state on, start another game:
    `Game(tables=game.tables, q0=game.valuations, temperature=5)`. With two strategies, that
    takes over all that the agents know. Its random streams start anew.

    Attributes:
        time: the number of steps played so far.
        valuations: a copy of each agent's q, which is half the lead of its first strategy.
        spins: what these valuations favour: +1 for the first strategy and -1 for the second, or
            the strategy's index if S > 2. In the grand canonical game it is 1 to trade and 0 to
            stay out, and in the spherical game it is q itself. A tie counts for the first of the
            best strategies here, also with random `ties`.
        tables: a copy of the strategies, as an array of +1 and -1 with shape (N, S, p).
        parameters: the settings, with `p`.

    Example:
        >>> game = mg.Game(agents=301, memory=5, game="online", information="history", seed=2)
        >>> game.run(100, record="attendance").attendance.shape
        (100, 32)
        >>> game.time, game.valuations.shape, game.tables.shape
        (100, (301,), (301, 2, 32))
    """

    @with_variant_arguments(Parameters)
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
        **variants: Any,
    ) -> None:
        """Starts a game at t = 0. It takes the settings of `simulate`, except those of `run`.

        Args:
            alpha, memory, p: exactly one of these sets p (to alpha N, 2^memory or p), unless there
                are `tables`.
            agents: N, which is 4000 unless there are `tables`.
            tables: your own strategies, an array of +1 and -1 with shape (N, S, p).
            q0: the initial valuation, as one number or one for each agent.
            seed: a whole number, or a NumPy Generator or SeedSequence to draw one from.
            threads: threads for a large batch game. They never change the result.
            {variants}
        """
        warn_if_seed_is_none(seed)
        for name in {"steps", "burn_in", "record", "theta"} & variants.keys():
            raise InputError(f"{name} is an argument of Game.run, not of Game")
        settings = without_none(
            alpha=alpha, memory=memory, p=p, agents=agents, seed=seed, **variants
        )
        self._game_state = GameState(settings, tables, q0, threads)
        self._run_lock = threading.Lock()

    def __setattr__(self, name: str, value: Any) -> None:
        """Refuses to set a setting, since that would look as if it took effect."""
        if name in _READ_ONLY:
            raise AttributeError(
                f"a Game's {name} cannot be set. To play on from this state with other settings, "
                "start another game: Game(tables=game.tables, q0=game.valuations, ...)"
            )
        super().__setattr__(name, value)

    @property
    def parameters(self) -> Parameters:
        return self._game_state.parameters

    @property
    def time(self) -> int:
        return self._game_state.progress.position.time

    @property
    def _scaled_valuations(self) -> np.ndarray:
        """Returns the N valuations in the engines' units, such as N q in the batch game.

        With S > 2, it returns the N scores of each strategy in turn, in one flat array.
        """
        return self._game_state.progress.position.snapshot["q"]

    @property
    def valuations(self) -> np.ndarray:
        """Returns each agent's q, converted back from the engines' units."""
        state = self._game_state
        to_valuations = state.scale.make_q_converter(state.q0)
        return to_valuations(first_strategy_leads(self._scaled_valuations, self.parameters.agents))

    @property
    def spins(self) -> np.ndarray:
        settings = self.parameters
        if settings.strategies > 2:
            return self._scaled_valuations.reshape(-1, settings.agents).argmax(axis=0)
        if settings.has_real_spins:
            return self.valuations
        return np.where(self.valuations >= 0, 1, 0 if settings.has_one_strategy else -1)

    @property
    def tables(self) -> np.ndarray:
        settings = self.parameters
        # This raises unless 10 bytes for each bid are free: 8 for the result, and 2 to build it.
        ram.require(
            10 * settings.strategies * settings.agents * settings.p, "the array of all strategies"
        )
        count = 1 if settings.has_one_strategy else settings.strategies
        signs = self._game_state.market().signs()[:count]  # This is [strategy, agent, mu].
        return signs.swapaxes(0, 1).astype(np.int64, order="C")

    def run(self, steps: int, *, burn_in: int = 0, record: Any = (), theta: float = 0.05) -> Result:
        """Plays on, and measures these steps. If it is interrupted, the game stays as it was.

        Args:
            steps: how many steps to play. On-line, a step is p rounds.
            burn_in: how many of them the observables leave out. Records hold every step.
            record: one or more names of the arrays that `Result` lists, such as "attendance",
                "spins" or "wealth".
            theta: the size of the field that perturbs the valuations, if "response" is recorded.

        Raises:
            InputError: the game is already playing, in another thread.
            TooLargeError: the game or its record would not fit in memory.
        """
        refusal = "this game is already playing; give each thread a game of its own"
        with refuse_if_held(self._run_lock, refusal):
            return play_on(self._game_state, steps, burn_in, record, theta, keeps_position=True)

    def _caption_and_values(self) -> tuple[str, dict[str, Any]]:
        """Returns the settings as a caption, and the time and p as rows, for printing."""
        caption = settings_line(self.parameters, without=("steps", "burn_in"))
        return caption, {"time": self.time, "p": self.parameters.p}

    def save(self, path: storing.File) -> None:
        """Writes the game as .npz to a path or an open binary file, for `minority_game.load`."""
        about, arrays = saving.to_saved(self._game_state)
        storing.write(path, "Game", about, arrays, self.parameters.format_version)

    @classmethod
    def _restored(cls, about: dict[str, Any], arrays: dict[str, Any]) -> "Game":
        """Returns the game that `save` stored.

        `about` is the JSON part, with the settings and the time. `arrays` has the rest by name.
        The pickles of releases 1.2.0 and 1.3.0 call it by this name.
        """
        game = cls(**saving.game_arguments(about, arrays))
        saving.restore_progress(game._game_state, about, arrays)
        return game

    def __reduce__(self) -> tuple[Any, ...]:
        """Lets a pickle or a copy take what `save` stores, since an engine would hold threads."""
        about, arrays = saving.to_saved(self._game_state)
        version = self.parameters.format_version
        state = pickling.with_version({"about": about, "arrays": arrays}, version)
        return unpickle_game, (type(self), state)


def unpickle_game(game_class: type[Game], state: dict[str, Any]) -> Game:
    """Rebuilds a game of this class from its pickled state. Pickles call it by this name."""
    pickling.require_known_version(state, game_class)
    return game_class._restored(state["about"], state["arrays"])
