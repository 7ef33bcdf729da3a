"""This module gives kernels the random numbers that break ties between an agent's best strategies.

They are those of `engines/ties.py`, which describes them. `hashed_round` is always
`split_mix(key, round_number)`. A vector holds one number for each of `LANES` consecutive agents.
"""

from typing import Any

import numpy as np
from numba.extending import intrinsic

from minority_game.engines.crowd import LANES
from minority_game.machine.jit import inlined_by_llvm
from minority_game.machine.vectors import convert, load

_LANE_NUMBERS = np.arange(LANES, dtype=np.int32)
_LANE_BITS = (1 << np.arange(LANES)).astype(np.int16)


@inlined_by_llvm
def split_mix(seed: Any, position: int) -> Any:
    """Returns the 64 bits of SplitMix64 at this position, counted from 0."""
    bits = np.uint64(seed) + np.uint64(position + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)


@inlined_by_llvm
def coin_bits(hashed_round: Any, place: int) -> Any:
    """Returns the coins from this place up to the next multiple of 64, from the lowest bit on."""
    return split_mix(hashed_round, place >> 6) >> np.uint64(place & 63)


@inlined_by_llvm
def bits_in_lanes(bits: Any) -> Any:
    """Returns a 16-bit vector whose lane k is not 0 if bit k of the integer `bits` is set."""
    return load(_LANE_BITS, 0, LANES) & bits


@intrinsic
def _xor(_: Any, left: Any, right: Any) -> Any:
    """Returns the XOR of two vectors. Like those in `vectors.py`, this is a Numba intrinsic."""
    return left(left, right), lambda _context, builder, _signature, args: builder.xor(*args)


@inlined_by_llvm
def random_ranks(hashed_round: Any, first_place: int, counts: Any) -> Any:
    """Returns a 32-bit vector of random whole numbers, each from 0 to below its lane's count.

    The lanes belong to the agents from `first_place` on.
    """
    bits = (load(_LANE_NUMBERS, 0, LANES) + first_place) * 0x9E3779B9 + hashed_round
    bits = _xor(bits, bits >> 16) * 0x21F0AAAD + (hashed_round >> np.uint64(32))
    bits = _xor(bits, bits >> 15) * 0x735A2D97
    return (bits >> 8) * convert(counts, np.int32) >> 24
