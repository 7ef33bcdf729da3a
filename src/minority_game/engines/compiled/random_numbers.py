"""The numbers of a NumPy Generator's `random`, three times as quick as Numba fetches them.

It is PCG64 written out, in two interleaved halves so that their products overlap in time.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload_method

from minority_game.machine.jit import helper, lean_kernel

_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645


class Dice(NamedTuple):
    # Low and high words: the state, then the factor and the increment of one throw and of two.
    words: np.ndarray


def dice_of(source: np.random.Generator) -> Dice:
    own = source.bit_generator.state["state"]
    numbers = own["state"], _MULTIPLIER, own["inc"], _MULTIPLIER**2, (_MULTIPLIER + 1) * own["inc"]
    return Dice(np.array([x >> shift & 2**64 - 1 for x in numbers for shift in (0, 64)], np.uint64))


def move_on(source: np.random.Generator, dice: Dice) -> None:
    """Lets the generator go on from where the dice stand."""
    state: Any = source.bit_generator.state
    state["state"]["state"] = int(dice.words[0]) | int(dice.words[1]) << 64
    source.bit_generator.state = state


@intrinsic
def _affine(_: Any, state: Any, factor: Any, increment: Any) -> Any:
    """state * factor + increment, in 128 bits."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = ir.IntType(128)

        def joined(pair: Any) -> Any:
            low, high = (builder.zext(builder.extract_value(pair, k), wide) for k in (0, 1))
            return builder.or_(low, builder.shl(high, wide(64)))

        value = builder.add(builder.mul(joined(args[0]), joined(args[1])), joined(args[2]))
        halves = (builder.trunc(x, ir.IntType(64)) for x in (value, builder.lshr(value, wide(64))))
        return context.make_tuple(builder, state, list(halves))

    return state(state, factor, increment), emit


@helper
def _throw(state: Any) -> float:
    mixed, turn = state[0] ^ state[1], state[1] >> np.uint64(58)
    bits = mixed >> turn | mixed << (np.uint64(64) - turn & np.uint64(63))
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@lean_kernel
def _fill(words: np.ndarray, out: np.ndarray) -> None:
    last, twice, shift = (words[0], words[1]), (words[6], words[7]), (words[8], words[9])
    coming = _affine(last, (words[2], words[3]), (words[4], words[5]))
    for k in range(len(out) >> 1):
        last = _affine(last, twice, shift)
        out[2 * k], out[2 * k + 1] = _throw(coming), _throw(last)
        coming = _affine(coming, twice, shift)
    if len(out) & 1:
        out[-1], last = _throw(coming), coming
    words[0], words[1] = last


@overload_method(types.BaseNamedTuple, "random")
def _random(dice: Any, size: Any) -> Any:
    def random(dice: Any, size: Any) -> Any:
        out = np.empty(size)
        _fill(dice.words, out)
        return out

    return random if dice.instance_class is Dice and isinstance(size, types.Integer) else None
