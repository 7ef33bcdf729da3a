"""This module records time series and two-time matrices while a game is played.

A record is one of the arrays that a user can ask for with `record=`, and `names` always lists the
records that are wanted. Only the response needs the game to be played more than once.

There are N agents, and a step has p rounds. `run` holds the settings of one stretch of play, and an
engine plays it. "Bids" are the rounds' total bids (the attendance). A spin says which strategy an
agent plays, and its valuation q is half the lead of its first one. "sigma_t" is the volatility
within each step. The paper's game is the batch game with two strategies and default settings.

An agent's "wealth" is the running sum of minus its own bid times the total bid, and the "price" is
the running sum of the total bids over sqrt(N). A field is a small, single push to a valuation.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from minority_game.engines.base import BatchEngine, Engine, StepRecords
from minority_game.engines.start import ValuationScale
from minority_game.inputs.values import choice, refusal
from minority_game.machine.progress import progress_bar
from minority_game.market import Market
from minority_game.measure.observables import step_volatility
from minority_game.measure.wealth import ENTRIES_AT_ONCE, batch_gains
from minority_game.parameters import Parameters

_PER_AGENT_RECORDS = ("spins", "valuations", "wealth")
# These records have a row and a column for each step.
MATRICES = ("correlation", "volatility_matrix", "response")
RECORDABLE = ("sigma_t", "attendance", "price", *_PER_AGENT_RECORDS, *MATRICES)
_RECORDS_NEEDING_BIDS = {"attendance", "price", "wealth", "volatility_matrix"}
# One call of `Engine.record` takes about this many bids or valuations, to bound temporary arrays.
_ENTRIES_PER_CALL = 2**16


def checked_record_names(record: Any, run: Parameters) -> tuple[str, ...]:
    """Returns the names in a user's argument `record`, which is one name or several.

    Raises InputError for an unknown name, and for a matrix unless the run plays the paper's game.
    """
    is_several = isinstance(record, Iterable) and not isinstance(record, str)
    requested = record if is_several else [record]
    names = tuple(choice("record", name, RECORDABLE) for name in requested)
    for name in names:
        if name in MATRICES and not run.is_plain:
            others = ", ".join(RECORDABLE[: -len(MATRICES)])
            raise refusal("record", name, f"one of {others}, unless this is the paper's own game")
    return names


def required_engine_features(names: tuple[str, ...], run: Parameters) -> frozenset[str]:
    """Returns the tags of the features that an engine must offer for these records.

    "bids" means that it forms each round's total bid. "wealth" means that it tracks the wealth as
    it plays, which is needed on-line, where only the engine sees the choices of every round.
    """
    features = set()
    if _RECORDS_NEEDING_BIDS.intersection(names):
        features.add("bids")
    if "wealth" in names and run.is_online:
        features.add("wealth")
    return frozenset(features)


def bytes_needed(names: tuple[str, ...], run: Parameters) -> int:
    """Returns an estimate of the memory that these records take, with their temporary arrays.

    The numerical factors are bytes per item, such as 8 for one array of floats. `ENTRIES_AT_ONCE`
    is the number of items in the blocks in which large products are taken.
    """
    agents, p, steps = run.agents, run.p, run.steps
    wanted = set(names)
    # In a batch game, the wealth is computed afterwards from the recorded spins and bids.
    derives_wealth = "wealth" in wanted and not run.is_online

    other_bytes = 0
    if wanted - {"sigma_t"}:
        other_bytes += 80 * max(_ENTRIES_PER_CALL, agents if "valuations" in wanted else 0, p)
    if matrix_count := len(wanted.intersection(MATRICES)):
        other_bytes += 8 * (matrix_count + 2) * steps**2 + 8 * ENTRIES_AT_ONCE + 64 * agents
    if "wealth" in wanted:
        other_bytes += 40 * ENTRIES_AT_ONCE * derives_wealth + 3 * run.strategies * agents * p

    bytes_per_agent = 8 * len(wanted.intersection(_PER_AGENT_RECORDS))
    bytes_per_agent += ("correlation" in wanted) + 9 * derives_wealth
    records_of_bids = wanted & _RECORDS_NEEDING_BIDS
    bytes_per_round = 8 * bool(records_of_bids) + 16 * bool(records_of_bids - {"attendance"})
    bytes_per_step = 200 * ("sigma_t" in wanted) + 32 * ("price" in wanted)
    bytes_per_step += agents * bytes_per_agent + p * bytes_per_round
    return other_bytes + steps * bytes_per_step


def _mean_row_products(rows: np.ndarray) -> np.ndarray:
    """Returns the matrix whose item (t, t') is the mean over the columns of rows[t] * rows[t']."""
    steps, columns = rows.shape
    products = np.zeros((steps, steps))
    columns_at_once = max(1, ENTRIES_AT_ONCE // steps)
    for first_column in range(0, columns, columns_at_once):
        block = rows[:, first_column : first_column + columns_at_once].astype(float)
        products += block @ block.T
    return products / columns


def _cumulative_sums(initial: Any, values: np.ndarray) -> np.ndarray:
    """Returns `initial`, followed by the running total after each value is added to it.

    Floats are thus added in the same order, however a game's steps are divided into runs.
    """
    return np.cumsum(np.concatenate([[initial], values]))


class Recorder:
    """Advances an engine through one run, and keeps what the wanted records need of each step.

    Attributes:
        steps_played: The number of steps of this run that have been played.
        cumulative_bid: The sum of all bids since the game began, also those before this run.
    """

    def __init__(
        self,
        run: Parameters,
        engine: Engine,
        names: tuple[str, ...],
        q0: Any,
        total: Any,
        wealth: Any,
    ) -> None:
        """Allocates the arrays for all of the run's steps.

        Args:
            run: The run's settings.
            engine: The engine, which stands at the start of the run.
            names: The records that are wanted.
            q0: The valuations with which the game began, as one number or one for each agent.
            total: The sum of all bids before this run.
            wealth: The agents' wealth before this run. It is read only if the wealth is recorded.
        """
        self._run = run
        self._engine = engine
        self._names = names
        self._initial_wealth = wealth
        self._initial_cumulative_bid = total
        self.cumulative_bid = total
        self.steps_played = 0

        engine_tracks_wealth = "wealth" in required_engine_features(names, run)
        if engine_tracks_wealth:
            engine.track_wealth(wealth)
        # If the engine tracks the wealth, no bids and spins need to be kept for it.
        remaining = set(names) - {"wealth"} if engine_tracks_wealth else set(names)
        needs_bids = bool(remaining & _RECORDS_NEEDING_BIDS)
        needs_spins = bool(remaining & {"spins", "correlation", "wealth"})

        bid_type = float if run.has_real_spins else np.int64
        # Integer spins that the user does not get to see need only one byte.
        spin_type = bid_type if run.has_real_spins or "spins" in names else np.int8

        def allocate(is_needed: bool, columns: int, dtype: type) -> np.ndarray:
            """Returns an array with a row for each step, or with no rows if it is not needed."""
            return np.empty((run.steps if is_needed else 0, columns), dtype)

        self._bid_sums = allocate("sigma_t" in names or "price" in names, columns=2, dtype=bid_type)
        self._bids = allocate(needs_bids, run.p, bid_type)
        self._spins = allocate(needs_spins, run.agents, spin_type)
        self._valuations = allocate("valuations" in names, run.agents, float)
        self._wealth = allocate(engine_tracks_wealth, run.agents, np.int64)
        scale = ValuationScale(run)
        self._leads_to_q = scale.make_q_converter(q0) if "valuations" in names else None
        self._lead_type = np.int64 if scale.is_integer else float

    def _record_steps(self, rows: slice) -> np.ndarray:
        """Plays the steps of these rows of the arrays, and fills them.

        Returns each step's sums of the bids and their squares. The engine reports the valuations in
        its own scaled units, as `leads`, which are converted to q here.
        """
        valuations = self._valuations[rows]
        leads = np.empty(valuations.shape, self._lead_type)
        records = StepRecords(
            steps=rows.stop - rows.start,
            bids=self._bids[rows],
            spins=self._spins[rows],
            leads=leads,
            wealth=self._wealth[rows],
        )
        bid_sums = self._engine.record(records)
        if self._leads_to_q:
            valuations[:] = self._leads_to_q(leads)
        return bid_sums

    def advance(self, steps: int) -> np.ndarray:
        """Plays and records more steps. Returns each step's sums of the bids and their squares."""
        start, stop = self.steps_played, self.steps_played + steps
        if set(self._names) <= {"sigma_t"}:
            bid_sums = self._engine.advance(steps)
        else:
            row_length = max(self._run.p, self._run.agents if self._leads_to_q else 0)
            steps_per_call = max(1, _ENTRIES_PER_CALL // row_length)
            chunks = [
                self._record_steps(slice(t, min(t + steps_per_call, stop)))
                for t in range(start, stop, steps_per_call)
            ]
            bid_sums = np.concatenate(chunks)
        if len(self._bid_sums):
            self._bid_sums[start:stop] = bid_sums
        self.steps_played = stop
        self.cumulative_bid = _cumulative_sums(self.cumulative_bid, bid_sums[:, 0])[-1].item()
        return bid_sums

    def arrays(self, market: Callable[[], Market]) -> dict[str, Any]:
        """Returns the wanted records by name, except the response, once all steps are played.

        `market()` returns the strategies. It is called only for the wealth in a batch game.
        """
        run, names = self._run, self._names
        recorded = {
            "attendance": self._bids,
            "spins": self._spins,
            "valuations": self._valuations,
            "wealth": self._wealth,
        }
        arrays = {name: array for name, array in recorded.items() if name in names}
        if "sigma_t" in names:
            arrays["sigma_t"] = step_volatility(self._bid_sums, run.agents, run.p)
        if "price" in names:
            step_totals = self._bid_sums[:, 0]
            before_step = _cumulative_sums(self._initial_cumulative_bid, step_totals)[:-1, None]
            after_round = before_step + np.cumsum(self._bids, axis=1)
            arrays["price"] = after_round / math.sqrt(run.agents)
        if "wealth" in names and not len(self._wealth):  # The engine has not tracked it.
            gains = batch_gains(run, market(), self._spins, self._bids)
            gains = gains.astype(self._bids.dtype, copy=False)
            gains[0] += self._initial_wealth
            arrays["wealth"] = np.cumsum(gains, axis=0, out=gains)
        if "correlation" in names:  # This is C(t, t'), the mean of s(t) s(t') (eq:meaningof_C).
            arrays["correlation"] = _mean_row_products(self._spins)
        if "volatility_matrix" in names:  # This is the bids' covariance Xi (eq:volatility_matrix).
            mean_bids = self._bids.mean(axis=1)
            covariance = _mean_row_products(self._bids) - np.outer(mean_bids, mean_bids)
            arrays["volatility_matrix"] = covariance / run.agents
        return arrays


def random_signs(agents: int, rng: np.random.Generator) -> np.ndarray:
    """Returns +1 or -1 at random for each agent, as the sign of the field that is applied to it.

    The effect of an agent's field on the others then averages out. What is left is each agent's
    response to its own field.
    """
    return np.where(rng.random(agents) < 0.5, 1, -1)


def measure_response(
    engine: BatchEngine, start: np.ndarray, steps: int, theta: float, rng: np.random.Generator
) -> np.ndarray:
    """Returns G(t, t') of eq:meaningof_K: the response of the spins at t to a field at t' < t.

    It takes a central difference. For each t', it replays the rest of the game twice, with
    opposite fields.

    Args:
        engine: An engine on the market. It is restarted, so its state is lost.
        start: The scaled valuations N q at t = 0.
        steps: The number of rows and of columns of G.
        theta: The size of the field. N theta is rounded to an integer, which is at least 1.
        rng: The generator that draws the field's sign for each agent.
    """
    agents = len(start)
    scaled_field = max(1, round(theta * agents))
    differences = np.zeros((steps, steps))
    unperturbed_q = start
    with progress_bar(steps * (steps - 1), "response") as tick:
        for field_time in range(steps - 1):
            engine.restart(unperturbed_q)
            engine.advance(1)
            unperturbed_q = engine.valuations()
            signs = random_signs(agents, rng)
            for direction in (1, -1):
                engine.restart(unperturbed_q + direction * scaled_field * signs)
                for t in range(field_time + 1, steps):
                    engine.advance(1)
                    differences[t, field_time] += direction * int(engine.spins() @ signs)
                    tick(1)
    return differences / (2 * scaled_field)
