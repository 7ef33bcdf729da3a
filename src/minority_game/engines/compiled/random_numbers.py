"""This module gives the numbers of NumPy's `Generator.random`, three times as fast as Numba does.

It writes out NumPy's PCG64, whose 128-bit state advances as state * multiplier + increment. The
even and the odd draws form two chains of states, each of which jumps two steps at a time. Neither
waits for the other, so the CPU overlaps their multiplications. A 128-bit number is stored as two
64-bit words, the low one first.
"""

from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload_method, register_model, typeof_impl

from minority_game.machine.jit import allocation_free_kernel, inlined_by_llvm

_PCG64_MULTIPLIER = 0x2360ED051FC65DA44385DF649FCCF645


class FastGenerator(NamedTuple):
    """Stands in for a NumPy Generator in compiled code, where it offers only `random(size)`.

    Attributes:
        words: Five 128-bit numbers in ten words: the state, the multiplier and the increment of
            one step, and the multiplier and the increment of two steps.
    """

    words: np.ndarray


class _FastGeneratorType(types.NamedUniTuple):
    """Describes a FastGenerator to Numba.

    Numba attaches a method to a whole class of types. Without a class of its own, `random` would
    hide the field of that name in every named tuple, also in the user's compiled code.
    """


register_model(_FastGeneratorType)(models.UniTupleModel)


@typeof_impl.register(FastGenerator)
def _numba_type_of(rng: FastGenerator, context: Any) -> _FastGeneratorType:
    """Returns the Numba type of a FastGenerator. Numba calls this for a kernel's argument."""
    return _FastGeneratorType(typeof_impl(rng.words, context), len(rng), FastGenerator)


def to_fast_generator(rng: np.random.Generator) -> FastGenerator:
    """Returns a FastGenerator that draws the numbers which `rng` would draw next."""
    pcg64 = rng.bit_generator.state["state"]
    one_step = _PCG64_MULTIPLIER, pcg64["inc"]
    two_steps = _PCG64_MULTIPLIER**2, (_PCG64_MULTIPLIER + 1) * pcg64["inc"]
    numbers = pcg64["state"], *one_step, *two_steps
    words = [(number >> shift) & (2**64 - 1) for number in numbers for shift in (0, 64)]
    return FastGenerator(np.array(words, np.uint64))


def copy_state_back(rng: np.random.Generator, fast_rng: FastGenerator) -> None:
    """Advances `rng` past the numbers that `fast_rng` has drawn in its place."""
    low, high = fast_rng.words[:2]
    state: Any = rng.bit_generator.state
    state["state"]["state"] = int(low) | (int(high) << 64)
    rng.bit_generator.state = state


@intrinsic
def _multiply_add_128(_: Any, state: Any, multiplier: Any, increment: Any) -> Any:
    """Returns state * multiplier + increment modulo 2^128. Each is a pair of words (low, high).

    This is a Numba intrinsic, which compiled code calls without the first argument. The Python body
    runs at compile time, sees the arguments' types, and returns the signature and `emit`.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        """Writes the LLVM instructions with `builder`, for the three pairs of words in `args`."""
        int128 = ir.IntType(128)

        def join_words(pair: Any) -> Any:
            """Writes the instructions that make one 128-bit integer of a pair, and returns it."""
            low, high = (builder.zext(builder.extract_value(pair, k), int128) for k in (0, 1))
            return builder.or_(low, builder.shl(high, int128(64)))

        product = builder.mul(join_words(args[0]), join_words(args[1]))
        result = builder.add(product, join_words(args[2]))
        low_and_high = result, builder.lshr(result, int128(64))
        words = [builder.trunc(half, ir.IntType(64)) for half in low_and_high]
        return context.make_tuple(builder, state, words)

    # Here `state` is a Numba type, and calling it gives a signature that returns this type.
    return state(state, multiplier, increment), emit


@inlined_by_llvm
def _uniform_from_state(state: tuple[Any, Any]) -> float:
    """Returns the number in [0, 1) that PCG64 gives for a state, a pair of uint64 (low, high).

    It rotates the XOR of the two words right by the state's top 6 bits, and keeps the top 53 bits.
    """
    folded = state[0] ^ state[1]
    rotation = state[1] >> np.uint64(58)
    bits = (folded >> rotation) | (folded << ((np.uint64(64) - rotation) & np.uint64(63)))
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@allocation_free_kernel
def _fill_uniform(words: np.ndarray, out: np.ndarray) -> None:
    """Fills `out` with numbers in [0, 1), and advances the state in a FastGenerator's `words`."""
    state = words[0], words[1]
    multiplier, increment = (words[2], words[3]), (words[4], words[5])
    two_step_multiplier, two_step_increment = (words[6], words[7]), (words[8], words[9])
    next_state = _multiply_add_128(state, multiplier, increment)
    for k in range(len(out) >> 1):
        state = _multiply_add_128(state, two_step_multiplier, two_step_increment)
        out[2 * k], out[2 * k + 1] = _uniform_from_state(next_state), _uniform_from_state(state)
        next_state = _multiply_add_128(next_state, two_step_multiplier, two_step_increment)
    if len(out) & 1:
        out[-1] = _uniform_from_state(next_state)
        state = next_state
    words[0], words[1] = state


@overload_method(_FastGeneratorType, "random")
def _overload_random(rng: Any, size: Any) -> Any:
    """Gives a FastGenerator the method `random` in compiled code.

    Numba calls this at compile time with the types of `rng` and `size`. It returns the function to
    compile, or None to refuse these types.
    """

    def random(rng: Any, size: Any) -> Any:
        """Returns the generator's next `size` numbers in [0, 1)."""
        out = np.empty(size)
        _fill_uniform(rng.words, out)
        return out

    return random if isinstance(size, types.Integer) else None
