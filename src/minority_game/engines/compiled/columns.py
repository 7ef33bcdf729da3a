"""For small p, a second copy of the xi with the agents across the lanes of a vector.

Half a byte holds two entries, so one byte shuffle looks up their products for 32 agents, and
nothing is summed across lanes. That is twice as quick as a sweep along the rows.

A product is looked up as one byte, or as two digits of 7 bits. Two digits take more arithmetic, but
allow weights 65 times as fine, which leaves far fewer agents in doubt.
"""

from typing import Any

import numpy as np

from minority_game.engines.compiled.trits import BLOCK_BYTES, BLOCK_ENTRIES, stored_places
from minority_game.machine.jit import helper, lean_kernel
from minority_game.machine.vectors import as_words, convert, load, look_up, prefetch, store, zeros

TILE = 64
_BYTES_AHEAD = 2048
# The two entries that each half of a byte stands for.
_HIGH, _LOW = (stored - 1 for stored in np.divmod(np.arange(16, dtype=np.int16), 4))


@lean_kernel
def _transpose(rows: np.ndarray, used: np.ndarray, out: np.ndarray) -> None:
    for i in range(len(rows)):
        # In this order, the low and the high bytes of 16 words are each 16 agents in a row.
        row, tile, lane = rows[i], out[i // TILE], (i & 32) + 2 * (i & 15) + (i >> 4 & 1)
        for k in range(len(used)):
            tile[k, lane] = row[np.uint64(used[k])]


def transposed(rows: np.ndarray, p: int, is_wanted: bool) -> tuple[np.ndarray, np.ndarray]:
    """The bytes of a row that hold entries, and those of all rows as [tile, byte, lane]."""
    places = stored_places(p if is_wanted else 0)
    used = np.unique(places // BLOCK_ENTRIES * BLOCK_BYTES + places % BLOCK_BYTES)
    out = np.empty((-(-len(rows) // TILE), len(used), TILE), np.uint8)
    out[-1] = 0
    if is_wanted:
        _transpose(rows, used, out)
    return used, out


@helper
def largest_weight(lookups: np.ndarray) -> int:
    """A product plus twice this is positive and fits the lookups: [half byte, digit, value]."""
    return 2**6 - 1 if lookups.shape[1] == 1 else 2**12 - 1


@lean_kernel
def fill_lookups(used: np.ndarray, weights: np.ndarray, lookups: np.ndarray) -> None:
    """For each half of each byte, the product of its two entries with their weights."""
    for k in range(2 * len(used)):
        byte = used[k >> 1]
        at = byte // BLOCK_BYTES * BLOCK_ENTRIES + byte % BLOCK_BYTES + 32 * (k & 1)
        products = load(_LOW, 0, 16) * weights[at] + load(_HIGH, 0, 16) * weights[at + 16]
        products += 2 * largest_weight(lookups)
        if lookups.shape[1] == 1:
            store(lookups, 16 * k, convert(products, np.uint8))
        else:
            store(lookups, 32 * k, convert(products & 127, np.uint8))
            store(lookups, 32 * k + 16, convert(products >> 7, np.uint8))


@helper
def _add(sums: Any, octets: np.ndarray) -> Any:
    """Sums of 16-bit words, and of their high bytes alone, give the sums of both bytes."""
    words = as_words(octets)
    return sums[0] + words, sums[1] + (words >> 8)


@helper
def _add_digit(sums: Any, packed: np.ndarray, lookups: np.ndarray, at: int, digits: int) -> Any:
    low = look_up(load(lookups, at, 16), packed & 15)
    high = look_up(load(lookups, at + 16 * digits, 16), packed >> 4)
    # Two digits of 7 bits add up within a byte.
    return _add(_add(sums, low), high) if digits == 1 else _add(sums, low + high)


@helper
def _store_sums(out: np.ndarray, at: int, lower: Any, upper: Any, less: int, times: int) -> None:
    even = convert(lower[0] - lower[1] * 256, np.int32)
    even += convert(upper[0] - upper[1] * 256, np.int32) * 128
    odd = convert(lower[1], np.int32) + convert(upper[1], np.int32) * 128
    store(out, at, convert((even - less) * times, np.int64))
    store(out, at + 16, convert((odd - less) * times, np.int64))


@helper
def _dot_tile(
    columns: np.ndarray, i: int, lookups: np.ndarray, digits: int, times: int, out: np.ndarray
) -> None:
    count = columns.shape[1]
    a = a_upper = b = b_upper = zeros(np.uint16, 16), zeros(np.uint16, 16)
    for k in range(count):
        at, lookup = i * count + k * TILE, 32 * digits * k
        prefetch(columns, at + _BYTES_AHEAD)
        left, right = load(columns, at, 32), load(columns, at + 32, 32)
        a = _add_digit(a, left, lookups, lookup, digits)
        b = _add_digit(b, right, lookups, lookup, digits)
        if digits == 2:
            a_upper = _add_digit(a_upper, left, lookups, lookup + 16, digits)
            b_upper = _add_digit(b_upper, right, lookups, lookup + 16, digits)
    less = 4 * count * largest_weight(lookups)
    _store_sums(out, 0, a, a_upper, less, times)
    _store_sums(out, 32, b, b_upper, less, times)


@lean_kernel
def dot_tiles(
    columns: np.ndarray,
    agents: tuple[int, int],
    lookups: np.ndarray,
    times: int,
    out: np.ndarray,
    needed_next: np.ndarray,
) -> None:
    """A multiple of the products with the weights, for the whole tiles of this range of agents.

    Two digits are for markets beyond the cache, so these also fetch their items of `needed_next`.
    """
    first, last = agents
    for i in range(first, last, TILE):
        # The number of digits is a constant in each call, so that each gets a loop of its own.
        if lookups.shape[1] == 1:
            _dot_tile(columns, i, lookups, 1, times, out[i - first :])
        else:
            for k in range(i, i + TILE, 8):
                prefetch(needed_next, k)
            _dot_tile(columns, i, lookups, 2, times, out[i - first :])
