"""Vectors of -1, 0 and +1 at two bits an entry, and sums and dot products over their rows.

An entry is stored as its value plus one. A block of 16 bytes holds 64 entries, and entry
16 k + b of a block is bit pair k of byte b. That shuffles the mu; `stored_places` says how.
"""

from typing import Any, NamedTuple

import numpy as np

from minority_game.machine.jit import helper, lean_kernel
from minority_game.machine.vectors import (
    byte_products,
    convert,
    four_totals,
    half_totals,
    join,
    lanes_of,
    load,
    pair_products,
    prefetch,
    store,
    zeros,
)
from minority_game.market import Market, used_bits, words

BLOCK_BYTES = 16
BLOCK_ENTRIES = 64
# A row adds at most 2 to a lane, so this many rows fit in 16 bits.
ROWS_PER_TALLY = 16_000
# A vector is split into digits of at most 2^12, so that a weight, digit - 4 digit', fits in
# 16 bits, and its product with 2048 blocks of entries up to 2 stays within 2^30.
DIGIT_BITS = 13
DIGITS = 5
BLOCKS_PER_SUM = 2048
# With 8-bit weights, a block adds at most 8 x 2 x 127 to a 16-bit lane.
_BLOCKS_PER_SMALL_SUM = 16
_BYTES_AHEAD = 4096
_LOW_BITS = np.uint64(0x5555555555555555)


@lean_kernel
def _pack(plus: np.ndarray, minus: np.ndarray, invert: np.ndarray, out: np.ndarray) -> None:
    """Stores the bits of `plus` less those of `minus ^ invert`."""
    one = np.uint64(1)
    for i in range(plus.shape[0]):
        for word in range(plus.shape[1]):
            up, not_down = plus[i, word], ~(minus[i, word] ^ invert[word])
            out[i, 2 * word] = (up & _LOW_BITS) + (not_down & _LOW_BITS)
            out[i, 2 * word + 1] = (up >> one & _LOW_BITS) + (not_down >> one & _LOW_BITS)


class PackedMarket(NamedTuple):
    """Vectors over mu are in the stored order, and padded with zeros to whole blocks."""

    xi: np.ndarray  # one row per agent
    omega: np.ndarray  # sum_i omega_i
    xi_sum: np.ndarray  # sum_i xi_i
    squares: np.ndarray  # xi_i . xi_i

    def bids(self, down: np.ndarray) -> np.ndarray:
        """a, when the agents marked `down` have s = -1."""
        if down.all() or not down.any():
            return self.omega + (-self.xi_sum if down[0] else self.xi_sum)
        return self.omega + signed_sum(self.xi, down)


def pack_market(market: Market) -> PackedMarket:
    packed = np.empty((market.agents + 7, 2 * words(market.p)), np.uint64)[:-7]  # see dot_range
    rows, used = packed.view(np.uint8), used_bits(market.p)
    omega, xi_sum = np.zeros((2, 4 * rows.shape[1]), np.int64)
    squares = np.empty(market.agents, np.min_scalar_type(market.p))
    done = 0
    for first, second in market.blocks():
        own, upright = slice(done, done := done + len(first)), np.zeros(len(first), np.bool_)
        # omega_i is the xi_i of R_1 and -R_2.
        for invert, total in ((used, omega), (np.zeros_like(used), xi_sum)):
            _pack(first, second, invert, packed[own])
            total += signed_sum(rows[own], upright)
        squares[own] = np.einsum("ij->i", np.bitwise_count(first ^ second).astype(np.int64))
    return PackedMarket(rows, omega, xi_sum, squares)


def stored_places(p: int) -> np.ndarray:
    """Where each mu is stored."""
    mu = np.arange(p)
    pair = mu % 64 // 2
    return mu // 64 * 64 + pair % 4 * 16 + mu % 2 * 8 + pair // 4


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
    return digits if largest else 0, total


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
        sums, shift = lanes_of(four_totals(sum_a, sum_b, sum_c, sum_d)), DIGIT_BITS * place
        a, b = a + (sums[0] << shift), b + (sums[1] << shift)
        c, d = c + (sums[2] << shift), d + (sums[3] << shift)
        if first == width:
            place, first = place + 1, 0
    return a, b, c, d


@helper
def _twice(vector: np.ndarray, at: int) -> np.ndarray:
    return join(load(vector, at, 16), load(vector, at, 16))


@helper
def _pair_dot(rows: np.ndarray, one: int, other: int, weights: tuple[np.ndarray, ...]) -> Any:
    blocks = join(load(rows, one, 16), load(rows, other, 16))
    low = byte_products(blocks & 3, weights[0]) + byte_products(blocks >> 2 & 3, weights[1])
    return low + byte_products(blocks >> 4 & 3, weights[2]) + byte_products(blocks >> 6, weights[3])


@lean_kernel
def dot_range(rows: np.ndarray, first: int, last: int, small: np.ndarray, out: np.ndarray) -> None:
    """The stored entries of consecutive rows times an 8-bit vector, eight rows at a time.

    So it reads up to 7 rows past `last`, and `out` needs room for as many more.
    """
    width = rows.shape[1]
    ones = zeros(np.int16, 16) + (1 + (width & 15))  # a constant 1 would cost LLVM's multiply-add
    for i in range(first, last, 8):
        total, byte = zeros(np.int64, 8), 0
        while byte < width:
            a = b = c = d = zeros(np.int16, 16)
            stop = min(byte + _BLOCKS_PER_SMALL_SUM * BLOCK_BYTES, width)
            while byte < stop:
                weights = (
                    *(_twice(small, 4 * byte), _twice(small, 4 * byte + 16)),
                    *(_twice(small, 4 * byte + 32), _twice(small, 4 * byte + 48)),
                )
                at = i * width + byte
                prefetch(rows, i * width + 8 * byte + _BYTES_AHEAD)
                prefetch(rows, i * width + 8 * byte + _BYTES_AHEAD + 64)
                a += _pair_dot(rows, at, at + 4 * width, weights)
                b += _pair_dot(rows, at + width, at + 5 * width, weights)
                c += _pair_dot(rows, at + 2 * width, at + 6 * width, weights)
                d += _pair_dot(rows, at + 3 * width, at + 7 * width, weights)
                byte += BLOCK_BYTES
            wide_a, wide_b = pair_products(a, ones), pair_products(b, ones)
            wide_c, wide_d = pair_products(c, ones), pair_products(d, ones)
            total += convert(half_totals(wide_a, wide_b, wide_c, wide_d), np.int64)
        store(out, i - first, total)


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
