"""This module converts between the valuations q and the scaled numbers that the engines hold.

A scaled valuation moves in integer steps and only its sign counts, so rounding its start down
changes no choice. q0 is the initial valuation, N the number of agents and S that of strategies.
With random ties it also counts whether a valuation is exactly 0. There a start that was rounded
down gets one half added, so that it never makes a tie.

An agent's valuation is half the lead in score of its first strategy. `run` holds the settings of a
game, and `run.variants` maps those that depart from the paper's batch game to their values.
"""

import functools
import math
from collections.abc import Callable, Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from minority_game.errors import InputError
from minority_game.inputs.values import decimal_fraction, real
from minority_game.parameters import Parameters

# `check_no_overflow` keeps a run from moving a valuation this far, so larger starts act alike.
_LARGEST_SCALED_START = 2**61
# If integer valuations would need a larger common denominator, they are held as floats.
_LARGEST_DENOMINATOR = 10**6


def floor_scaled(q0: Fraction, scale_squared: int) -> int:
    """Returns floor(q0 * sqrt(scale_squared)) without rounding error, clipped to +-2^61."""
    square = q0**2 * scale_squared
    root = math.isqrt(math.floor(square))
    floor = root if q0 >= 0 else -root - (root**2 != square)
    return max(-_LARGEST_SCALED_START, min(_LARGEST_SCALED_START, floor))


def q0_as_array(q0: Any, agents: int) -> np.ndarray:
    """Returns q0 as an array with one item, or with one for each agent. Refuses other shapes."""
    allowed = f"it must be one number, or {agents} numbers (one per agent)"
    try:
        values = np.asarray(q0)
    except ValueError:
        raise InputError(f"q0 has rows of unequal length: {allowed}") from None
    if values.shape not in ((), (agents,)):
        raise InputError(f"q0 has shape {values.shape}: {allowed}")
    return values.reshape(-1)


def integer_start(q0: Any, agents: int, scale_squared: int) -> np.ndarray:
    """Returns floor(q0 * sqrt(scale_squared)) for each agent, as a read-only array.

    q0 is one number, or one for each agent. A float stands for its shortest decimal, so 0.1 is
    exactly 1/10. An item that is not a finite number raises InputError.
    """
    values = q0_as_array(q0, agents)
    start = np.zeros(len(values), np.int64)
    needs_exact_floor = np.ones(len(values), bool)
    if values.dtype in (np.float32, np.float64):
        # Floats give the right floor except very near an integer, and are far quicker.
        scaled = np.nan_to_num(values.astype(float).clip(-1e9, 1e9)) * scale_squared**0.5
        scaled = scaled.clip(-1e18, 1e18)
        needs_exact_floor = abs(scaled - scaled.round()) <= 1e-6 * abs(scaled)
        start = np.floor(scaled).astype(np.int64)

    @functools.lru_cache(maxsize=1024, typed=True)
    def exact_floor(value: object) -> int:
        return floor_scaled(decimal_fraction(real("q0", value)), scale_squared)

    # The cache cannot take an unhashable item, so that goes in as its text.
    start[needs_exact_floor] = [
        exact_floor(value if isinstance(value, Hashable) else str(value))
        for value in values[needs_exact_floor]
    ]
    return np.broadcast_to(start, agents)


def batch_start(q0: Any, agents: int) -> np.ndarray:
    """Returns floor(N q0) for each agent, from which the engines of the paper's game start."""
    return integer_start(q0, agents, agents**2)


class ValuationScale:
    """Describes the units in which the engines hold the valuations of one game.

    They hold N q in a batch game and sqrt(N) q on-line, times a common denominator. A variant may
    take out a factor sqrt(N). With S > 2 they hold the S scores, and the first starts 2 q0 ahead.

    Attributes:
        denominator: The least common denominator of the values of the variants that change the
            gains. Multiplying by it keeps those gains integers. It is 1 unless `is_integer`.
        is_integer: Whether the scaled valuations are always integers.
        unit: The scaled valuation that stands for q = 1.
    """

    def __init__(self, run: Parameters) -> None:
        """Works out the units from what the run's variants declare.

        A variant is `exact` if it keeps scaled valuations integers. It has `learn` if it changes
        the gains that are added to them, and `fewer_roots` counts the factors sqrt(N) that it takes
        out.
        """
        self._run = run
        variants = run.variants
        denominators = [
            decimal_fraction(value).denominator
            for variant, value in variants.items()
            if variant.exact and variant.learn
        ]
        self.denominator = math.lcm(*denominators)
        self.is_integer = all(variant.exact for variant in variants)
        if not self.is_integer or self.denominator > _LARGEST_DENOMINATOR:
            self.denominator = 1
            self.is_integer = False
        powers_of_root_n = 1 if run.is_online else 2
        powers_of_root_n -= sum(variant.fewer_roots for variant in variants)
        self._unit_squared = run.agents**powers_of_root_n * self.denominator**2
        self.unit = math.sqrt(self._unit_squared)
        # With two strategies an engine holds q itself. With more, the first one's lead is 2 q.
        self._lead_per_q = 1 if run.strategies == 2 else 2

    def _initial_q(self, q0: Any) -> np.ndarray:
        """Returns q0 as an array, with one item or one for each agent.

        A variant may replace it, as when its model prescribes the start.
        """
        for variant, value in self._run.variants.items():
            q0 = variant.start(value, q0)
        return q0_as_array(q0, self._run.agents)

    def _integer_leads(self, initial_q: np.ndarray) -> np.ndarray:
        """Returns each agent's scaled lead, rounded down, for what `_initial_q` returned."""
        q0 = initial_q[0] if len(initial_q) == 1 else initial_q
        return integer_start(q0, self._run.agents, self._lead_per_q**2 * self._unit_squared)

    def start(self, q0: Any) -> np.ndarray:
        """Returns the scaled valuations at t = 0: N numbers, or with S > 2, S blocks of N."""
        agents, strategies = self._run.agents, self._run.strategies
        q0, unit = self._initial_q(q0), self._lead_per_q * self.unit
        if self.is_integer:
            leads = self._integer_leads(q0)
        else:
            leads = np.broadcast_to(q0.astype(float).clip(-1e250, 1e250) * unit, agents)
        if self.is_integer and self._run.ties == "random":
            # The q that `make_q_converter` gives for a whole lead may be some last digits too high.
            margin = 8 * np.spacing((np.abs(leads) + 1) / unit)
            is_rounded_down = q0.astype(float) - leads / unit > margin
            leads = leads + is_rounded_down / 2 if is_rounded_down.any() else leads
        return leads if strategies == 2 else np.pad(leads, (0, (strategies - 1) * agents))

    def make_q_converter(self, q0: Any) -> Callable[[np.ndarray], np.ndarray]:
        """Returns a function that converts an array of leads to q, in a game that began at q0.

        A lead is an agent's scaled valuation, or with S > 2 its first score minus its best other.

        An integer lead L stands for the interval L <= q * unit < L + 1. The function adds back what
        was rounded off q0, and keeps q inside that interval. So a game that takes this q as its q0
        starts from the same leads.
        """
        unit = self._lead_per_q * self.unit
        if not self.is_integer:
            return lambda leads: leads / unit
        initial_q = self._initial_q(q0)
        rounded_off = initial_q.astype(float) - self._integer_leads(initial_q) / unit
        rounded_off[np.abs(rounded_off) < 1e-9 / unit] = 0
        # A float q0 stands for its shortest decimal. That is exactly L / unit if this has at most
        # five digits before the point and nine after it. Nine suffice if `short_decimal_step`
        # divides L.
        if math.isqrt(self._unit_squared) ** 2 == self._unit_squared:
            short_decimal_step = round(unit) // math.gcd(round(unit), 10**9)
        else:
            short_decimal_step = 2**62  # The unit is irrational, so only L = 0 is exact.

        def leads_to_q(leads: np.ndarray) -> np.ndarray:
            """Returns lead / unit plus what was rounded off q0, clipped to the lead's interval."""
            leads = np.floor(leads) if leads.dtype.kind == "f" else leads  # This drops any halves.
            lower_edge = leads / unit
            is_short_decimal = (leads % short_decimal_step == 0) & (np.abs(lower_edge) < 1e5)
            # Any other q must stay some last digits away from the edges of its interval.
            margin = 4 * np.spacing(np.abs(lower_edge) + 1 / unit)
            lowest = np.where(is_short_decimal, lower_edge, lower_edge + margin)
            highest = (leads + 1) / unit - margin
            q = lower_edge + rounded_off
            # The interval of a huge lead holds too few floats for such margins.
            return np.where(np.abs(leads) < 2**46, np.clip(q, lowest, highest), q)

        return leads_to_q
