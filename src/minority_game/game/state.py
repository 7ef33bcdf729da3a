"""Holds all that a `Game` knows between two runs.

There are N agents with S strategies each, and p values of the information. A `Market` holds all
strategies, and `tables` are those that a user gives, as +1 and -1 in shape (N, S, p). A valuation
is half the lead in score of an agent's first strategy. A run is one call of `Game.run`, whose
burn-in is the steps that it plays before it measures. An engine is the code that plays the steps. A
`Position` has the steps played, the sum of all bids so far, and a snapshot that an engine resumes.
"""

from typing import Any, NamedTuple

from minority_game.engines import building
from minority_game.engines.start import ValuationScale, integer_start, q0_as_array
from minority_game.errors import InputError
from minority_game.game.engine_keeper import EngineKeeper, Position
from minority_game.inputs.values import integer, is_collection, refusal
from minority_game.market import Market, market_from_signs
from minority_game.parameters import MAX_THREADS, Parameters, parse_settings, with_run_length


class Checkpoint(NamedTuple):
    """Holds the game's state between two steps, with each agent's wealth there (0 at t = 0)."""

    position: Position
    wealth: Any


class Progress(NamedTuple):
    """Says how far a game has come. It is replaced whole, so other threads see no half of it.

    Attributes:
        position: where the game stands.
        checkpoint: the latest position at which the wealth is known. Only a run that records the
            wealth works it out, and it first replays the steps since this one.
    """

    position: Position
    checkpoint: Checkpoint


def _with_tables(tables: Any, settings: dict[str, Any]) -> tuple[Market, Parameters]:
    """Checks a user's strategies, and returns them with settings that have their N, S and p.

    `settings` are the user's keyword arguments. They must not give a size, nor an option that
    changes how strategies are drawn (a variant with a `market` method). Such an option is allowed
    if it is part of another `model` than the usual one, "minority".
    """
    market = tables if isinstance(tables, Market) else market_from_signs(tables)
    strategies = len(next(market.blocks()))  # A block of bits is [strategy, agent, word].
    for name in ("alpha", "memory", "p", "agents", "strategies"):
        if name in settings:
            raise refusal(name, settings[name], "left out with tables, whose shape gives it")
    size = {"agents": market.agents, "p": market.p, "strategies": max(2, strategies)}
    parameters = parse_settings({**settings, **size})
    if (strategies == 1) != parameters.has_one_strategy:
        allowed = "one strategy" if parameters.has_one_strategy else "two strategies or more"
        raise InputError(
            f"tables has S = {strategies}, but model = {parameters.model} needs {allowed}"
        )
    for variant, value in parameters.variants.items():
        if variant.market and variant.model == "minority":
            allowed = "left out with tables, as it says how they are drawn"
            raise refusal(variant.name, value, allowed)
    return market, parameters


def _checked_valuations(q0: Any, agents: int) -> Any:
    """Returns a copy of a user's initial valuations, one for each agent, as an array of numbers."""
    integer_start(q0, agents, scale_squared=1)  # This refuses any item that is not a number.
    valuations = q0_as_array(q0, agents).copy()
    return valuations if valuations.dtype.kind in "iuf" else valuations.astype(float)


class GameState:
    """Holds a game's settings, its engine and its progress.

    Attributes:
        parameters: the settings. Their `steps` and `burn_in` are placeholders.
        q0: the initial valuation, as one number or an array with one for each agent.
        scale: converts between valuations and the units in which engines keep them.
        keeper: holds the engine, and the user's own strategies.
        progress: where the game stands.
    """

    def __init__(self, settings: dict[str, Any], tables: Any, q0: Any, threads: Any) -> None:
        """Checks the arguments of `Game`, and starts at t = 0. `settings` has all the others."""
        settings = settings | {"steps": 2} | ({} if is_collection(q0) else {"q0": q0})
        if tables is None:
            market, parsed = None, parse_settings(settings)
        else:
            market, parsed = _with_tables(tables, settings)
        self.scale = ValuationScale(parsed)
        self.q0 = _checked_valuations(q0, parsed.agents) if is_collection(q0) else parsed.q0
        self.parameters = with_run_length(
            parsed, steps=2, burn_in=0, q0=None if is_collection(q0) else parsed.q0
        )
        self.keeper = EngineKeeper(market, integer("threads", threads, low=1, high=MAX_THREADS))
        start = Position(time=0, summed_bids=0, snapshot={"q": self.scale.start(self.q0)})
        self.progress = Progress(start, Checkpoint(start, wealth=0))

    def settings_for(self, steps: Any, burn_in: Any) -> Parameters:
        """Returns the checked settings of a run of this game with these steps and this burn-in.

        Their q0 is NaN if each agent has its own.
        """
        return with_run_length(
            self.parameters, steps, burn_in, q0=None if is_collection(self.q0) else self.q0
        )

    def market(self) -> Market:
        """Returns the strategies. Unless they are the user's own, they are drawn again."""
        return building.market_of(self.parameters, self.keeper.tables)
