"""For small p, a second copy of the xi with the agents across the lanes of a vector.

Half a byte holds two entries, so one byte shuffle looks up their products for 32 agents, and
nothing is summed across lanes. That is twice as quick as a sweep along the rows.
"""

import numpy as np

from minority_game.games.fast.trits import BLOCK_BYTES, BLOCK_ENTRIES, stored_places
from minority_game.machine.jit import helper, lean_kernel
from minority_game.machine.vectors import as_words, convert, load, look_up, prefetch, store, zeros

TILE = 64
LARGEST_WEIGHT = 63
_OFFSET = 2 * LARGEST_WEIGHT  # keeps a table's entries within one unsigned byte
_BYTES_AHEAD = 2048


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


@lean_kernel
def fill_tables(used: np.ndarray, weights: np.ndarray, tables: np.ndarray) -> None:
    """For each half of each byte, the product of its two entries with their weights."""
    for k in range(2 * len(used)):
        byte = used[k >> 1]
        at = byte // BLOCK_BYTES * BLOCK_ENTRIES + byte % BLOCK_BYTES + 32 * (k & 1)
        for high in range(3):
            for low in range(3):
                product = (low - 1) * weights[at] + (high - 1) * weights[at + 16]
                tables[k, 4 * high + low] = product + _OFFSET


@helper
def _store_sums(
    out: np.ndarray, at: int, words: np.ndarray, high: np.ndarray, less: int, times: int
) -> None:
    store(out, at, convert((convert(words - high * 256, np.int32) - less) * times, np.int64))
    store(out, at + 16, convert((convert(high, np.int32) - less) * times, np.int64))


@lean_kernel
def dot_tiles(
    columns: np.ndarray, first: int, last: int, tables: np.ndarray, times: int, out: np.ndarray
) -> None:
    """A multiple of the products with the weights, for whole tiles from agent `first` on."""
    count = columns.shape[1]
    for i in range(first, last, TILE):
        # Sums of 16-bit words, and of their high bytes alone, give the sums of both bytes.
        a = a_high = b = b_high = zeros(np.uint16, 16)
        for k in range(count):
            at, low, high = (
                i * count + k * TILE,
                load(tables, 32 * k, 16),
                load(tables, 32 * k + 16, 16),
            )
            prefetch(columns, at + _BYTES_AHEAD)
            left, right = load(columns, at, 32), load(columns, at + 32, 32)
            x, y = as_words(look_up(low, left & 15)), as_words(look_up(high, left >> 4))
            a, a_high = a + x + y, a_high + (x >> 8) + (y >> 8)
            x, y = as_words(look_up(low, right & 15)), as_words(look_up(high, right >> 4))
            b, b_high = b + x + y, b_high + (x >> 8) + (y >> 8)
        _store_sums(out, i - first, a, a_high, 2 * count * _OFFSET, times)
        _store_sums(out, i - first + 32, b, b_high, 2 * count * _OFFSET, times)
