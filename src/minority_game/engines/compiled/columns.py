"""This module multiplies the xi_i by a vector of weights for small p, with one agent in each lane.

xi_i is half the difference of agent i's two strategies, and has p entries of -1, 0 or +1. Its
"packed row" holds each entry plus one in two bits, in blocks of 16 bytes. Bit pair k of byte b is
position 16 k + b of its block, and the weights are listed by position. A lane is one item of a SIMD
vector. `load(array, offset, lanes)` and `store(array, offset, vector)` take flat offsets.

This module uses a transposed copy of the packed rows. A nibble (half a byte) holds two entries of
xi_i, so a table of 16 items holds all their possible products with their two weights. One byte
shuffle looks these up for 32 agents, and nothing is summed across lanes. That is twice as quick as
a dot product along each row. The sums have 16 bits, which limits p to 512.

A table item is either one byte, or two digits of 7 bits. Two digits take more arithmetic, but allow
weights 65 times as fine, which leaves far fewer agents whose sign the rounding leaves uncertain.

The data is laid out as follows:

- `used_bytes` is int64 [column]. It lists the bytes of a packed row that are not just padding.
- `columns` is uint8 [tile, column, lane]. A tile is 64 agents. In each half of its lanes, the even
  lanes hold the first 16 agents, and the odd lanes the next 16.
- `tables` is uint8 [nibble, digit, value of the nibble], with the low nibble of each column before
  the high one. An item is the product plus twice `largest_weight`, so that it is not negative.
"""

from typing import Any

import numpy as np

from minority_game.engines.compiled.trits import BLOCK_BYTES, BLOCK_ENTRIES, stored_positions
from minority_game.machine.jit import allocation_free_kernel, inlined_by_llvm
from minority_game.machine.vectors import (
    convert,
    load,
    look_up_bytes,
    prefetch,
    store,
    view_as_uint16,
    zeros,
)

TILE_AGENTS = 64
_PREFETCH_BYTES = 2048
# For each of a nibble's 16 values, these are the entries in its upper and in its lower bit pair.
_UPPER_ENTRY, _LOWER_ENTRY = (stored - 1 for stored in np.divmod(np.arange(16, dtype=np.int16), 4))


@allocation_free_kernel
def _write_columns(rows: np.ndarray, used_bytes: np.ndarray, columns: np.ndarray) -> None:
    """Copies the used bytes of each packed row into that agent's lane of `columns`."""
    for i in range(len(rows)):
        row = rows[i]
        tile = columns[i // TILE_AGENTS]
        # Read as 16 words, 32 lanes then have 16 consecutive agents in their low bytes, and the
        # next 16 in their high bytes.
        lane = (i & 32) + 2 * (i & 15) + (i >> 4 & 1)
        for column in range(len(used_bytes)):
            tile[column, lane] = row[np.uint64(used_bytes[column])]


def transpose_rows(rows: np.ndarray, p: int, is_wanted: bool) -> tuple[np.ndarray, np.ndarray]:
    """Returns `used_bytes` and `columns` for the packed `rows`, which are uint8 [agent, byte].

    If `is_wanted` is false, both arrays are empty.
    """
    # These are the positions that hold one of the p entries, and no padding.
    positions = stored_positions(p if is_wanted else 0)
    used_bytes = np.unique(positions // BLOCK_ENTRIES * BLOCK_BYTES + positions % BLOCK_BYTES)
    tile_count = -(-len(rows) // TILE_AGENTS)
    columns = np.empty((tile_count, len(used_bytes), TILE_AGENTS), np.uint8)
    columns[-1] = 0  # The last tile may have lanes without an agent.
    if is_wanted:
        _write_columns(rows, used_bytes, columns)
    return used_bytes, columns


@inlined_by_llvm
def largest_weight(tables: np.ndarray) -> int:
    """Returns the largest size of a weight that `tables` can take, given its number of digits.

    A table item is at most 4 times this, and must fit in 8 bits, or in two digits of 7 bits.
    """
    return 2**6 - 1 if tables.shape[1] == 1 else 2**12 - 1


@allocation_free_kernel
def fill_tables(used_bytes: np.ndarray, weights: np.ndarray, tables: np.ndarray) -> None:
    """Writes to `tables` the product of each value of each nibble with the nibble's two weights.

    `weights` is int16 [position].
    """
    for nibble in range(2 * len(used_bytes)):
        byte = used_bytes[nibble >> 1]
        # The nibble's lower entry is at this position, and its upper entry 16 further on.
        position = byte // BLOCK_BYTES * BLOCK_ENTRIES + byte % BLOCK_BYTES + 32 * (nibble & 1)
        products = (
            load(_LOWER_ENTRY, 0, 16) * weights[position]
            + load(_UPPER_ENTRY, 0, 16) * weights[position + 16]
        )
        products += 2 * largest_weight(tables)
        if tables.shape[1] == 1:
            store(tables, 16 * nibble, convert(products, np.uint8))
        else:
            store(tables, 32 * nibble, convert(products & 127, np.uint8))
            store(tables, 32 * nibble + 16, convert(products >> 7, np.uint8))


@inlined_by_llvm
def _add_bytes(sums: Any, byte_lanes: np.ndarray) -> Any:
    """Returns the running `sums` of 32 agents, with one byte added for each of them.

    `sums` is a pair of vectors of 16 uint16 lanes. The first sums the bytes in pairs, as 16-bit
    words, and the second sums only the high bytes. Together they give the sums of the low bytes.
    """
    words = view_as_uint16(byte_lanes)
    return sums[0] + words, sums[1] + (words >> 8)


@inlined_by_llvm
def _add_column(
    sums: Any, packed: np.ndarray, tables: np.ndarray, table_offset: int, digits: int
) -> Any:
    """Returns the running `sums` of 32 agents, with one digit of one column's products added.

    `packed` holds the agents' bytes of that column. `table_offset` is the flat offset of that
    digit's table for the low nibble, and a table item has `digits` digits, 1 or 2. `sums` is the
    pair of vectors that `_add_bytes` describes.
    """
    low = look_up_bytes(load(tables, table_offset, 16), packed & 15)
    high = look_up_bytes(load(tables, table_offset + 16 * digits, 16), packed >> 4)
    # The sum of two 7-bit digits fits in a byte, but that of two 8-bit items may not.
    return _add_bytes(_add_bytes(sums, low), high) if digits == 1 else _add_bytes(sums, low + high)


@inlined_by_llvm
def _store_products(
    out: np.ndarray, start: int, low_digit: Any, high_digit: Any, excess: int, factor: int
) -> None:
    """Writes `factor` times the dot products of 32 agents to `out[start : start + 32]`.

    `low_digit` and `high_digit` are running sums of `_add_bytes`: each a pair of the sums of words
    and of their high bytes. `excess` is what the tables added to keep their items from being
    negative.
    """
    even_lanes = convert(low_digit[0] - low_digit[1] * 256, np.int32)
    even_lanes += convert(high_digit[0] - high_digit[1] * 256, np.int32) * 128
    odd_lanes = convert(low_digit[1], np.int32) + convert(high_digit[1], np.int32) * 128
    store(out, start, convert((even_lanes - excess) * factor, np.int64))
    store(out, start + 16, convert((odd_lanes - excess) * factor, np.int64))


@inlined_by_llvm
def _dot_tile(
    columns: np.ndarray,
    first_agent: int,
    tables: np.ndarray,
    digits: int,
    factor: int,
    out: np.ndarray,
) -> None:
    """Writes `factor` times xi_i . weights to `out[:64]`, for 64 agents from `first_agent` on.

    The weights are those in `tables`, whose items have `digits` digits, 1 or 2.
    """
    column_count = columns.shape[1]
    # These are the running sums of the low and the high digit, for each half of the tile.
    left_low = left_high = right_low = right_high = zeros(np.uint16, 16), zeros(np.uint16, 16)
    for column in range(column_count):
        offset = first_agent * column_count + column * TILE_AGENTS
        table_offset = 32 * digits * column
        prefetch(columns, offset + _PREFETCH_BYTES)
        left, right = load(columns, offset, 32), load(columns, offset + 32, 32)
        left_low = _add_column(left_low, left, tables, table_offset, digits)
        right_low = _add_column(right_low, right, tables, table_offset, digits)
        if digits == 2:
            left_high = _add_column(left_high, left, tables, table_offset + 16, digits)
            right_high = _add_column(right_high, right, tables, table_offset + 16, digits)
    excess = 4 * column_count * largest_weight(tables)
    _store_products(out, 0, left_low, left_high, excess, factor)
    _store_products(out, 32, right_low, right_high, excess, factor)


@allocation_free_kernel
def dot_tiles(
    columns: np.ndarray,
    agent_range: tuple[int, int],
    tables: np.ndarray,
    factor: int,
    out: np.ndarray,
    to_prefetch: np.ndarray,
) -> None:
    """Writes `factor` times xi_i . weights to the int64 array `out`, for a range of agents.

    The weights are those in `tables`. `agent_range` is (start, stop), and `out[0]` is for the agent
    `start`, who must be the first of a tile. The range is rounded up to whole tiles.

    Tables of two digits are used when `columns` is too large for the CPU's cache. With those, it
    also prefetches the agents' items of `to_prefetch`, an int64 array that the caller reads next.
    """
    start, stop = agent_range
    for i in range(start, stop, TILE_AGENTS):
        # The number of digits is a constant in each call, so that each gets a loop of its own.
        if tables.shape[1] == 1:
            _dot_tile(columns, i, tables, 1, factor, out[i - start :])
        else:
            for agent in range(i, i + TILE_AGENTS, 8):
                prefetch(to_prefetch, agent)
            _dot_tile(columns, i, tables, 2, factor, out[i - start :])
