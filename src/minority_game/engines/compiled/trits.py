"""This module packs vectors of trits (-1, 0 and +1) into two bits an entry, and computes with them.

The vectors are the agents' xi_i = (R_i1 - R_i2) / 2, where R_i1 and R_i2 are agent i's strategies.
They have one entry for each of the p pieces of information mu. The spin s_i is +1 if agent i plays
its first strategy, and else -1. A "market" holds the strategies of all agents, and an engine is
code that plays the game on it.

A lane is one item of a SIMD vector. `load(array, offset, lanes)` and `store(array, offset, vector)`
take flat offsets. `pair_products` (for int16) and `byte_products` (for bytes) multiply two vectors
lane by lane and add neighbours, which gives half as many lanes of twice the size.

The data is laid out as follows:

- `rows` is uint8 [agent, byte]. A pair of bits holds an entry's value plus one, so 0, 1 or 2.
- A row consists of blocks of 16 bytes, or 64 entries, and is padded with entries of value 0.
- Position 16 k + b of a block is bit pair k of byte b. So one shift and one mask of a block give 16
  consecutive positions, in the 16 lanes of a SIMD vector.
- Within a block, the positions are a permutation of the mu, which `stored_positions` gives. Every
  vector over mu that meets the rows is in this "stored order", and is padded to whole blocks.
"""

from typing import Any, NamedTuple

import numpy as np

from minority_game.machine.jit import allocation_free_kernel, inlined_by_llvm
from minority_game.machine.vectors import (
    byte_products,
    concatenate,
    convert,
    four_totals,
    half_totals,
    lanes_as_tuple,
    load,
    pair_products,
    prefetch,
    store,
    zeros,
)
from minority_game.market import Market, used_bits, words_for_bits

BLOCK_BYTES = 16
BLOCK_ENTRIES = 64
# A row adds at most 2 to each sum, so the sums of this many rows fit in 16 bits.
ROWS_PER_INT16_SUM = 16_000
# For a dot product, a 64-bit vector is split into digits of size at most 2^12. A weight, which is
# one digit less 4 times another, then fits in 16 bits. The product of the digits with 2048 blocks
# of stored entries, each at most 2, stays within 2^30.
DIGIT_BITS = 13
MAX_DIGITS = 5
_BLOCKS_PER_INT32_SUM = 2048
# With 8-bit weights, a block adds at most 8 x 2 x 127 to a 16-bit lane.
_BLOCKS_PER_INT16_SUM = 16
_PREFETCH_BYTES = 4096
_EVEN_BITS = np.uint64(0x5555555555555555)


@allocation_free_kernel
def _pack(plus: np.ndarray, minus: np.ndarray, invert: np.ndarray, out: np.ndarray) -> None:
    """Writes each bit of `plus`, less the same bit of `minus ^ invert`, to `out` as a trit.

    `plus` and `minus` are uint64 [agent, word], and `invert` is uint64 [word]. `out` has two words
    for each of theirs: the first takes the even bits, and the second the odd bits.
    """
    shift = np.uint64(1)
    for i in range(plus.shape[0]):
        for word in range(plus.shape[1]):
            # The stored value is plus - minus + 1, which equals plus + (not minus).
            plus_bits = plus[i, word]
            not_minus = ~(minus[i, word] ^ invert[word])
            out[i, 2 * word] = (plus_bits & _EVEN_BITS) + (not_minus & _EVEN_BITS)
            out[i, 2 * word + 1] = (plus_bits >> shift & _EVEN_BITS) + (
                not_minus >> shift & _EVEN_BITS
            )


class PackedMarket(NamedTuple):
    """Holds a market's strategies as packed rows, with the sums over them that the engines need.

    Attributes:
        xi: uint8 [agent, byte]. The packed rows xi_i = (R_i1 - R_i2) / 2.
        omega: int64, in the stored order. The sum over the agents of (R_i1 + R_i2) / 2.
        xi_sum: int64, in the stored order. The sum over the agents of xi_i.
        xi_squared: Unsigned integers [agent]. The products xi_i . xi_i.
    """

    xi: np.ndarray
    omega: np.ndarray
    xi_sum: np.ndarray
    xi_squared: np.ndarray

    def total_bids(self, is_down: np.ndarray) -> np.ndarray:
        """Returns the total bids omega + sum_i s_i xi_i, one for each mu, in the stored order.

        s_i is -1 if `is_down[i]`, and else +1.
        """
        if is_down.all() or not is_down.any():
            return self.omega + (-self.xi_sum if is_down[0] else self.xi_sum)
        return self.omega + signed_sum(self.xi, is_down)


def pack_market(market: Market) -> PackedMarket:
    """Packs a market with two strategies for each agent, some agents at a time.

    `market.blocks()` yields the strategies of consecutive agents as uint64 [strategy, agent, word].
    Bit mu is set for a bid of +1. `used_bits(p)` is one strategy's words with all p bits set.
    """
    spare_rows = 7  # `dot_range` reads up to this many rows past the last one.
    row_words = np.empty((market.agents + spare_rows, 2 * words_for_bits(market.p)), np.uint64)[
        :-spare_rows
    ]
    rows = row_words.view(np.uint8)
    all_bits = used_bits(market.p)
    no_bits = np.zeros_like(all_bits)
    omega, xi_sum = np.zeros((2, 4 * rows.shape[1]), np.int64)
    xi_squared = np.empty(market.agents, np.min_scalar_type(market.p))
    first_agent = 0
    for strategy_1, strategy_2 in market.blocks():
        agents = slice(first_agent, first_agent + len(strategy_1))
        negate_none = np.zeros(len(strategy_1), np.bool_)
        # Packing R_1 with -R_2 gives omega_i. It goes first, so that the xi_i stay in the rows.
        for invert, sum_over_agents in ((all_bits, omega), (no_bits, xi_sum)):
            _pack(strategy_1, strategy_2, invert, row_words[agents])
            sum_over_agents += signed_sum(rows[agents], negate_none)
        differences_by_word = np.bitwise_count(strategy_1 ^ strategy_2).astype(np.int64)
        xi_squared[agents] = np.einsum("ij->i", differences_by_word)
        first_agent = agents.stop
    return PackedMarket(rows, omega, xi_sum, xi_squared)


def stored_positions(p: int) -> np.ndarray:
    """Returns, for each mu below p, its position in the stored order."""
    mu = np.arange(p)
    # In a block, the even mu fill the first 8 bytes and the odd mu the last 8, four to a byte.
    rank = mu % BLOCK_ENTRIES // 2
    byte = mu % 2 * 8 + rank // 4
    bit_pair = rank % 4
    return mu // BLOCK_ENTRIES * BLOCK_ENTRIES + bit_pair * BLOCK_BYTES + byte


@inlined_by_llvm
def accumulate_row(rows: np.ndarray, i: int, negate: bool, accumulator: np.ndarray) -> None:
    """Adds the stored entries (value + 1) of row i, or of its negative, to an int16 accumulator.

    The accumulator has an item for each position of the stored order.
    """
    row_bytes = rows.shape[1]
    # 0xAA has a 2 in each bit pair, so 0xAA - byte negates four entries at once.
    sign, addend = (-1, 0xAA) if negate else (1, 0)
    for byte in range(0, row_bytes, BLOCK_BYTES):
        block = convert(load(rows, i * row_bytes + byte, 16), np.int16) * sign + addend
        for bit_pair in range(4):
            position = 4 * byte + 16 * bit_pair
            store(
                accumulator, position, load(accumulator, position, 16) + (block >> 2 * bit_pair & 3)
            )


@inlined_by_llvm
def flush_accumulator(accumulator: np.ndarray, row_count: int, totals: np.ndarray) -> None:
    """Moves the sum of `row_count` rows from the accumulator, which it clears, into `totals`.

    Entries are stored plus one, so each sum in the accumulator is too large by `row_count`.
    """
    for position in range(len(accumulator)):
        totals[position] += accumulator[position] - row_count
        accumulator[position] = 0


@allocation_free_kernel
def _add_signed_rows(
    rows: np.ndarray, negate: np.ndarray, accumulator: np.ndarray, totals: np.ndarray
) -> None:
    """Adds every row to `totals`, with a minus sign where `negate` is true.

    `accumulator` is int16 scratch space as long as `totals`, and must be zero.
    """
    for start in range(0, len(rows), ROWS_PER_INT16_SUM):
        stop = min(start + ROWS_PER_INT16_SUM, len(rows))
        for i in range(start, stop):
            accumulate_row(rows, i, negate[i], accumulator)
        flush_accumulator(accumulator, stop - start, totals)


def signed_sum(rows: np.ndarray, negate: np.ndarray) -> np.ndarray:
    """Returns the sum of all rows in the stored order, with a minus sign where `negate` is true."""
    totals = np.zeros(4 * rows.shape[1], np.int64)
    _add_signed_rows(rows, negate, np.zeros(len(totals), np.int16), totals)
    return totals


@inlined_by_llvm
def _signed_digit(value: int, place: int) -> int:
    """Returns the digit of `value` that counts 2^(13 place). Digits run from -2^12 to 2^12 - 1."""
    half_base = 1 << (DIGIT_BITS - 1)
    for _ in range(place):
        value = (value + half_base) >> DIGIT_BITS
    return ((value + half_base) & (2 * half_base - 1)) - half_base


@allocation_free_kernel
def write_weights(vector: np.ndarray, weights: np.ndarray) -> tuple[int, int]:
    """Writes an int64 `vector` to `weights`, int16 [digit, position], as `dot_four_rows` needs it.

    Each item is split into signed digits of base 2^13, and each place gets a row of `weights`. At
    one place, let v_k be the digit of the item that multiplies bit pair k of a byte, and let
    v_(-1) = 0. Then sum_k entry_k v_k = sum_k (byte >> 2 k) (v_k - 4 v_(k-1)). The last factor is
    the weight, so a dot product needs shifts but no masks.

    Returns:
        The number of digits that the vector needs, which is 0 if it is all zero, and its sum.
    """
    largest = vector_sum = 0
    for position in range(len(vector)):
        largest = max(largest, abs(vector[position]))
        vector_sum += vector[position]
    digits = 1
    while largest >= 1 << (DIGIT_BITS - 1):
        largest = (largest >> DIGIT_BITS) + 1
        digits += 1
    for place in range(digits):
        for position in range(len(vector)):
            weights[place, position] = _signed_digit(vector[position], place)
        for block_start in range(0, len(vector), BLOCK_ENTRIES):
            for bit_pair in range(3, 0, -1):
                offset = place * len(vector) + block_start + 16 * bit_pair
                store(
                    weights, offset, load(weights, offset, 16) - load(weights, offset - 16, 16) * 4
                )
    return digits if largest else 0, vector_sum


@inlined_by_llvm
def _dot_block(
    rows: np.ndarray, block_offset: int, weights: np.ndarray, weight_offset: int
) -> np.ndarray:
    """Returns 8 int32 lanes whose sum is the dot product of one stored block with 64 digits.

    It reads 16 bytes of `rows`, and the 64 `weights` that `write_weights` made of those digits, at
    the given flat offsets.
    """
    # The added term is zero, which LLVM cannot know. It stops LLVM from shifting the bytes and
    # widening each result, which takes twice as long.
    block = convert(load(rows, block_offset, 16), np.int16) + (rows.shape[1] & 15)
    low = pair_products(block, load(weights, weight_offset, 16))
    low += pair_products(block >> 2, load(weights, weight_offset + 16, 16))
    high = pair_products(block >> 4, load(weights, weight_offset + 32, 16))
    high += pair_products(block >> 6, load(weights, weight_offset + 48, 16))
    return low + high


@inlined_by_llvm
def dot_four_rows(
    rows: np.ndarray, agents: tuple[int, ...], weights: np.ndarray, digits: int, vector_sum: int
) -> tuple[int, int, int, int]:
    """Returns the exact dot products of the rows of four `agents` with one vector.

    `weights`, `digits` and `vector_sum` are what `write_weights` made of that vector.
    """
    row_bytes = rows.shape[1]
    dot_0 = dot_1 = dot_2 = dot_3 = -vector_sum  # This undoes the 1 added to each stored entry.
    place = byte = 0
    # Each turn takes one digit, and as many blocks as 32-bit sums can hold.
    while place < digits:
        stop = min(byte + _BLOCKS_PER_INT32_SUM * BLOCK_BYTES, row_bytes)
        lanes_0 = lanes_1 = lanes_2 = lanes_3 = zeros(np.int32, 8)
        while byte < stop:
            weight_offset = 4 * (place * row_bytes + byte)
            lanes_0 += _dot_block(rows, agents[0] * row_bytes + byte, weights, weight_offset)
            lanes_1 += _dot_block(rows, agents[1] * row_bytes + byte, weights, weight_offset)
            lanes_2 += _dot_block(rows, agents[2] * row_bytes + byte, weights, weight_offset)
            lanes_3 += _dot_block(rows, agents[3] * row_bytes + byte, weights, weight_offset)
            byte += BLOCK_BYTES
        # `four_totals` sums the lanes of each of the four vectors.
        sums = lanes_as_tuple(four_totals(lanes_0, lanes_1, lanes_2, lanes_3))
        shift = DIGIT_BITS * place
        dot_0, dot_1 = dot_0 + (sums[0] << shift), dot_1 + (sums[1] << shift)
        dot_2, dot_3 = dot_2 + (sums[2] << shift), dot_3 + (sums[3] << shift)
        if byte == row_bytes:
            place += 1
            byte = 0
    return dot_0, dot_1, dot_2, dot_3


@inlined_by_llvm
def _load_twice(array: np.ndarray, offset: int) -> np.ndarray:
    """Returns 32 lanes that hold the 16 items of `array` from `offset` on, twice over."""
    return concatenate(load(array, offset, 16), load(array, offset, 16))


@inlined_by_llvm
def _dot_two_blocks(
    rows: np.ndarray, lower_offset: int, upper_offset: int, weights: tuple[np.ndarray, ...]
) -> Any:
    """Multiplies the stored entries of two blocks of `rows` by the same 64 int8 weights.

    `weights[k]` holds the 16 weights of bit pair k, twice over. Of the 16 int16 lanes returned, the
    lower 8 sum to the product of the block at `lower_offset`, and the upper 8 to that of the other.
    """
    blocks = concatenate(load(rows, lower_offset, 16), load(rows, upper_offset, 16))
    low = byte_products(blocks & 3, weights[0]) + byte_products(blocks >> 2 & 3, weights[1])
    return low + byte_products(blocks >> 4 & 3, weights[2]) + byte_products(blocks >> 6, weights[3])


@allocation_free_kernel
def dot_range(rows: np.ndarray, start: int, stop: int, vector: np.ndarray, out: np.ndarray) -> None:
    """Writes the dot products of `rows[start:stop]` with an int8 `vector` to the int64 array `out`.

    It multiplies the stored entries (value + 1), so each result is too large by the vector's sum.
    It takes eight rows at a time. So it reads up to 7 rows past `stop`, and `out` needs room for as
    many more results.
    """
    row_bytes = rows.shape[1]
    # `row_bytes & 15` is zero. With a plain 1, LLVM would not use its multiply-add instruction.
    ones = zeros(np.int16, 16) + (1 + (row_bytes & 15))
    for i in range(start, stop, 8):
        byte = 0
        products = zeros(np.int64, 8)
        while byte < row_bytes:
            # `sums_04` has row i + 0 in its lower lanes and row i + 4 in its upper ones, and so on.
            sums_04 = sums_15 = sums_26 = sums_37 = zeros(np.int16, 16)
            stop_byte = min(byte + _BLOCKS_PER_INT16_SUM * BLOCK_BYTES, row_bytes)
            while byte < stop_byte:
                weights = (
                    *(_load_twice(vector, 4 * byte), _load_twice(vector, 4 * byte + 16)),
                    *(_load_twice(vector, 4 * byte + 32), _load_twice(vector, 4 * byte + 48)),
                )
                block = i * row_bytes + byte
                # Each turn uses up two cache lines' worth of the eight rows.
                prefetch(rows, i * row_bytes + 8 * byte + _PREFETCH_BYTES)
                prefetch(rows, i * row_bytes + 8 * byte + _PREFETCH_BYTES + 64)
                sums_04 += _dot_two_blocks(rows, block, block + 4 * row_bytes, weights)
                sums_15 += _dot_two_blocks(rows, block + row_bytes, block + 5 * row_bytes, weights)
                sums_26 += _dot_two_blocks(
                    rows, block + 2 * row_bytes, block + 6 * row_bytes, weights
                )
                sums_37 += _dot_two_blocks(
                    rows, block + 3 * row_bytes, block + 7 * row_bytes, weights
                )
                byte += BLOCK_BYTES
            wide_04, wide_15 = pair_products(sums_04, ones), pair_products(sums_15, ones)
            wide_26, wide_37 = pair_products(sums_26, ones), pair_products(sums_37, ones)
            # `half_totals` sums each lower half and then each upper half, which gives rows 0 to 7.
            products += convert(half_totals(wide_04, wide_15, wide_26, wide_37), np.int64)
        store(out, i - start, products)


@allocation_free_kernel
def _write_all_dots(
    rows: np.ndarray, vector: np.ndarray, weights: np.ndarray, out: np.ndarray
) -> None:
    """Writes the dot product of every row with `vector` to `out`. `weights` is scratch space."""
    digits, vector_sum = write_weights(vector, weights)
    last = len(rows) - 1
    for i in range(0, len(rows), 4):
        agents = (i, min(i + 1, last), min(i + 2, last), min(i + 3, last))
        products = dot_four_rows(rows, agents, weights, digits, vector_sum)
        for k in range(4):
            out[agents[k]] = products[k]


def dot_all(rows: np.ndarray, vector: np.ndarray) -> np.ndarray:
    """Returns the exact dot product of every row with an int64 `vector` in the stored order."""
    products = np.empty(len(rows), np.int64)
    _write_all_dots(rows, vector, np.empty((MAX_DIGITS, len(vector)), np.int16), products)
    return products
