"""The N x N overlaps xi_i . xi_j, by the method of four Russians.

For a strip of 64 columns j, a table holds what each of the 81 values of one stored byte (four
entries of xi_i) adds to the strip. One 64-lane addition then stands for 256 products.
"""

import numpy as np

from minority_game.games.fast.stepper import Team
from minority_game.games.fast.vectors import convert, load, store, zeros
from minority_game.jit import helper, lean_kernel
from minority_game.progress import progress_bar

STRIP = 64
# Each byte adds at most 4 to an overlap: 16 of them fit in 8 bits, and 8176 in 16.
_BYTES_PER_PASS = 16
_BYTES_PER_SLAB = 8176
# Only 81 rows of a table are used. An odd length spreads them over the cache's sets.
_TABLE_ROWS = 171
_ZERO_ENTRIES = 0x55


def aligned(shape: tuple[int, ...], dtype: type) -> np.ndarray:
    """An empty array that starts on a cache line, so that no load straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.empty(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)


@helper
def _fill_table(columns: np.ndarray, offset: int, tables: np.ndarray, at: int) -> None:
    strip = load(columns, offset, STRIP)
    x0, x1 = convert(strip & 3, np.int8) - 1, convert(strip >> 2 & 3, np.int8) - 1
    x2, x3 = convert(strip >> 4 & 3, np.int8) - 1, convert(strip >> 6, np.int8) - 1
    top = zeros(np.int8, STRIP) - x0 - x1 - x2 - x3
    for e3 in range(3):
        middle = top
        for e2 in range(3):
            low = middle
            for e1 in range(3):
                row = at + STRIP * (64 * e3 + 16 * e2 + 4 * e1)
                store(tables, row, low)
                store(tables, row + STRIP, low + x0)
                store(tables, row + 2 * STRIP, low + x0 + x0)
                low += x1
            middle += x2
        top += x3


@lean_kernel
def _add_slab(
    columns: np.ndarray, left: int, first: int, last: int, tables: np.ndarray, sums: np.ndarray
) -> None:
    """Sums bytes `first` to `last` of the overlaps of a strip with the agents up to its end."""
    agents = columns.shape[1]
    for i in range(left + STRIP):
        store(sums, STRIP * i, zeros(np.int16, STRIP))
    for start in range(first, last, _BYTES_PER_PASS):
        for b in range(_BYTES_PER_PASS):
            _fill_table(columns, (start + b) * agents + left, tables, b * _TABLE_ROWS * STRIP)
        for i in range(left + STRIP):
            partial = zeros(np.int8, STRIP)
            for b in range(_BYTES_PER_PASS):
                byte = columns[np.uint64(start + b), np.uint64(i)]
                partial += load(tables, (b * _TABLE_ROWS + byte) * STRIP, STRIP)
            store(sums, STRIP * i, load(sums, STRIP * i, STRIP) + convert(partial, np.int16))


@lean_kernel
def _strip(
    columns: np.ndarray,
    scratch: tuple[np.ndarray, np.ndarray, np.ndarray],
    overlaps: np.ndarray,
    first_strip: int,
    part: int,
    parts: int,
) -> int:
    """Fills one strip and its mirror image, with a zero diagonal. Returns the largest |overlap|."""
    tables, narrow, wide = scratch[0][part], scratch[1][part], scratch[2][part]
    left, agents = STRIP * (first_strip + part), len(overlaps)
    if left >= agents:
        return 0
    for first in range(0, len(columns), _BYTES_PER_SLAB):
        _add_slab(columns, left, first, min(first + _BYTES_PER_SLAB, len(columns)), tables, narrow)
        for k in range(STRIP * (left + STRIP)):
            wide[k] = narrow[k] + (wide[k] if first else 0)
    for j in range(STRIP):
        wide[STRIP * (left + j) + j] = 0
    largest = 0
    for k in range(STRIP * (left + STRIP)):
        largest = max(largest, abs(wide[k]))
    for i in range(left + STRIP):
        store(overlaps, i * agents + left, convert(load(wide, STRIP * i, STRIP), overlaps.dtype))
    for top in range(0, left, STRIP):
        for j in range(STRIP):
            row = overlaps[left + j]
            for i in range(top, top + STRIP):
                row[np.uint64(i)] = wide[np.uint64(STRIP * i + j)]
    return largest


def overlap_matrix(xi: np.ndarray, team: Team, dtype: type) -> tuple[np.ndarray, int]:
    """The off-diagonal overlaps, padded to whole strips, and their true largest size.

    The matrix is valid only if that size fits in `dtype`.
    """
    strips = -(-len(xi) // STRIP)
    padded = strips * STRIP
    columns = np.full((xi.shape[1], padded), _ZERO_ENTRIES, np.uint8)
    for first in range(0, len(xi), STRIP):  # a strip at a time stays in cache
        block = xi[first : first + STRIP]
        columns[:, first : first + len(block)] = block.T
    overlaps = aligned((padded, padded), dtype)
    scratch = (
        aligned((team.size, _BYTES_PER_PASS * _TABLE_ROWS * STRIP), np.int8),
        aligned((team.size, padded * STRIP), np.int16),
        aligned((team.size, padded * STRIP), np.int32),
    )
    largest = 0
    with progress_bar(strips, "overlaps", "strip") as tick:
        for first in range(0, strips, team.size):
            largest = max(largest, *team.run(_strip, columns, scratch, overlaps, first))
            tick(min(team.size, strips - first))
    return overlaps, largest
