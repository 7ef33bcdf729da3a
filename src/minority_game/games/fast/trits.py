"""Vectors of -1, 0 and +1 at two bits an entry, and sums and dot products over their rows.

An entry is stored as its value plus one. A block of 16 bytes holds 64 entries, and entry
16 k + b of a block is bit pair k of byte b. That shuffles the mu, which no observable notices.
"""

import numpy as np

from minority_game.games.fast.vectors import convert, load, pair_products, store, totals, zeros
from minority_game.games.market import Market, used_bits
from minority_game.jit import helper, kernel, lean_kernel

BLOCK_BYTES = 16
BLOCK_ENTRIES = 64
# A row adds at most 2 to a lane, so this many rows fit in 16 bits.
ROWS_PER_TALLY = 16_000
# A vector is split into digits of at most 2^12, so that a weight, digit - 4 digit', fits in
# 16 bits, and its product with 2048 blocks of entries up to 2 stays within 2^30.
DIGIT_BITS = 13
DIGITS = 5
BLOCKS_PER_SUM = 2048
_LOW_BITS = np.uint64(0x5555555555555555)


@kernel
def _pack(plus: np.ndarray, minus: np.ndarray, invert: np.ndarray, out: np.ndarray) -> None:
    """Stores the bits of `plus` less those of `minus ^ invert`."""
    one = np.uint64(1)
    for i in range(plus.shape[0]):
        for word in range(plus.shape[1]):
            up, not_down = plus[i, word], ~(minus[i, word] ^ invert[word])
            out[i, 2 * word] = (up & _LOW_BITS) + (not_down & _LOW_BITS)
            out[i, 2 * word + 1] = (up >> one & _LOW_BITS) + (not_down >> one & _LOW_BITS)


def pack_market(market: Market) -> tuple[np.ndarray, np.ndarray]:
    """The rows xi_i, packed, and the vector sum_i omega_i in the same order of mu."""
    first, second = market.bits
    packed = np.empty((market.agents, 2 * first.shape[1]), np.uint64)
    rows, used = packed.view(np.uint8), used_bits(market.p)
    _pack(first, second, used, packed)  # omega_i is the xi_i of R_1 and -R_2
    omega = signed_sum(rows, np.zeros(market.agents, np.bool_))
    _pack(first, second, np.zeros_like(used), packed)
    return rows, omega


@helper
def tally_row(rows: np.ndarray, i: int, negate: bool, tally: np.ndarray) -> None:
    """Adds the stored entries of row i, or of its negative, to a 16-bit tally."""
    width = rows.shape[1]
    sign, mirror = (-1, 0xAA) if negate else (1, 0)  # 0xAA - byte negates four entries
    for offset in range(0, width, BLOCK_BYTES):
        block = convert(load(rows, i * width + offset, 16), np.int16) * sign + mirror
        for k in range(4):
            at = 4 * offset + 16 * k
            store(tally, at, load(tally, at, 16) + (block >> 2 * k & 3))


@helper
def empty_tally(tally: np.ndarray, count: int, total: np.ndarray) -> None:
    """Moves a tally of `count` rows into a 64-bit total of their values."""
    for mu in range(len(tally)):
        total[mu] += tally[mu] - count
        tally[mu] = 0


@lean_kernel
def _signed_sum(rows: np.ndarray, negate: np.ndarray, tally: np.ndarray, out: np.ndarray) -> None:
    for first in range(0, len(rows), ROWS_PER_TALLY):
        last = min(first + ROWS_PER_TALLY, len(rows))
        for i in range(first, last):
            tally_row(rows, i, negate[i], tally)
        empty_tally(tally, last - first, out)


def signed_sum(rows: np.ndarray, negate: np.ndarray) -> np.ndarray:
    """The sum of all rows, with a minus sign where `negate` is true."""
    total = np.zeros(4 * rows.shape[1], np.int64)
    _signed_sum(rows, negate, np.zeros(len(total), np.int16), total)
    return total


@helper
def _digit(value: int, place: int) -> int:
    """A digit of `value` in base 2^13, with digits from -2^12 to 2^12 - 1."""
    half = 1 << (DIGIT_BITS - 1)
    for _ in range(place):
        value = (value + half) >> DIGIT_BITS
    return ((value + half) & (2 * half - 1)) - half


@lean_kernel
def make_weights(vector: np.ndarray, weights: np.ndarray) -> tuple[int, int]:
    """Prepares `vector` for `dot_four`. Returns its number of digits and its sum.

    sum_k entry_k v_k = sum_k (byte >> 2 k) (v_k - 4 v_(k-1)), so with these weights the
    product needs no masks.
    """
    largest = total = 0
    for mu in range(len(vector)):
        largest = max(largest, abs(vector[mu]))
        total += vector[mu]
    digits = 1
    while largest >= 1 << (DIGIT_BITS - 1):
        largest = (largest >> DIGIT_BITS) + 1
        digits += 1
    for place in range(digits):
        for mu in range(len(vector)):
            weights[place, mu] = _digit(vector[mu], place)
        for first in range(0, len(vector), BLOCK_ENTRIES):
            for k in range(3, 0, -1):
                at = place * len(vector) + first + 16 * k
                store(weights, at, load(weights, at, 16) - load(weights, at - 16, 16) * 4)
    return digits, total


@helper
def _block_dot(rows: np.ndarray, offset: int, weights: np.ndarray, at: int) -> np.ndarray:
    # The added term is zero. It stops LLVM from shifting the bytes and widening each result,
    # which takes twice as long.
    block = convert(load(rows, offset, 16), np.int16) + (rows.shape[1] & 15)
    low = pair_products(block, load(weights, at, 16))
    low += pair_products(block >> 2, load(weights, at + 16, 16))
    high = pair_products(block >> 4, load(weights, at + 32, 16))
    high += pair_products(block >> 6, load(weights, at + 48, 16))
    return low + high


@helper
def dot_four(
    rows: np.ndarray, agents: tuple[int, ...], weights: np.ndarray, digits: int, total: int
) -> tuple[int, int, int, int]:
    """The dot products of four rows with a vector that `make_weights` prepared."""
    width = rows.shape[1]
    a = b = c = d = -total  # entries are stored plus one
    place = first = 0
    while place < digits:
        last = min(first + BLOCKS_PER_SUM * BLOCK_BYTES, width)
        sum_a = sum_b = sum_c = sum_d = zeros(np.int32, 8)
        while first < last:
            at = 4 * (place * width + first)
            sum_a += _block_dot(rows, agents[0] * width + first, weights, at)
            sum_b += _block_dot(rows, agents[1] * width + first, weights, at)
            sum_c += _block_dot(rows, agents[2] * width + first, weights, at)
            sum_d += _block_dot(rows, agents[3] * width + first, weights, at)
            first += BLOCK_BYTES
        sums, shift = totals(sum_a, sum_b, sum_c, sum_d), DIGIT_BITS * place
        a, b = a + (sums[0] << shift), b + (sums[1] << shift)
        c, d = c + (sums[2] << shift), d + (sums[3] << shift)
        if first == width:
            place, first = place + 1, 0
    return a, b, c, d


@lean_kernel
def _dot_all(rows: np.ndarray, vector: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    digits, total = make_weights(vector, weights)
    last = len(rows) - 1
    for i in range(0, len(rows), 4):
        agents = (i, min(i + 1, last), min(i + 2, last), min(i + 3, last))
        products = dot_four(rows, agents, weights, digits, total)
        for k in range(4):
            out[agents[k]] = products[k]


def dot_all(rows: np.ndarray, vector: np.ndarray) -> np.ndarray:
    """The dot product of every row with `vector`."""
    products = np.empty(len(rows), np.int64)
    _dot_all(rows, vector, np.empty((DIGITS, len(vector)), np.int16), products)
    return products
