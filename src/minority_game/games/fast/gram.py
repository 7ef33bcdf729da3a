"""The N x N overlaps xi_i . xi_j, by the method of four Russians.

For a strip of 64 columns j, a table holds what each of the 81 values of one stored byte (four
entries of xi_i) adds to the strip. One 64-lane addition then stands for 256 products.
"""

from typing import NamedTuple

import numpy as np

from minority_game.games.fast.stepper import Team
from minority_game.games.fast.vectors import convert, largest_size, load, store, zeros
from minority_game.jit import helper, lean_kernel
from minority_game.progress import progress_bar

STRIP = 64
# Each byte adds at most 4 to an overlap: 16 of them fit in 8 bits, and 8176 in 16.
_BYTES_PER_PASS = 16
_BYTES_PER_SLAB = 8176
# Only 81 rows of a table are used. An odd length spreads them over the cache's sets.
_TABLE_ROWS = 171
_ZERO_ENTRIES = 0x55


class OverlapsTooWideError(OverflowError):
    """The agents are so alike that many overlaps do not fit in the width that was tried."""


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


class Scratch(NamedTuple):
    """One thread's working memory. `narrow` and `wide` hold a strip, as [i, j]."""

    tables: np.ndarray
    narrow: np.ndarray
    wide: np.ndarray
    outliers: np.ndarray  # rows of (i, j, what the stored overlap lacks)


@helper
def _store_strip(wide: np.ndarray, left: int, overlaps: np.ndarray) -> None:
    """Stores the strip and its mirror image. A value that does not fit wraps around."""
    for top in range(0, left + STRIP, STRIP):
        for i in range(top, top + STRIP):
            row = convert(load(wide, STRIP * i, STRIP), overlaps.dtype)
            store(overlaps, i * len(overlaps) + left, row)
        for j in range(STRIP):
            mirror = overlaps[left + j]
            for i in range(top, top + STRIP):
                mirror[np.uint64(i)] = wide[np.uint64(STRIP * i + j)]


@lean_kernel
def _strip(
    columns: np.ndarray, scratch: Scratch, overlaps: np.ndarray, left: int, limit: int
) -> tuple[int, int]:
    """Fills the strip from column `left`, with a zero diagonal.

    Returns the largest |overlap|, and how many exceed `limit`. It lists those that it has room for.
    """
    tables, narrow, wide, outliers = scratch
    for first in range(0, len(columns), _BYTES_PER_SLAB):
        _add_slab(columns, left, first, min(first + _BYTES_PER_SLAB, len(columns)), tables, narrow)
        for k in range(STRIP * (left + STRIP)):
            wide[k] = narrow[k] + (wide[k] if first else 0)
    for j in range(STRIP):
        wide[STRIP * (left + j) + j] = 0
    _store_strip(wide, left, overlaps)
    largest = count = 0
    for i in range(left + STRIP):
        own = largest_size(load(wide, STRIP * i, STRIP))
        largest = max(largest, own)
        if own > limit:
            for j in range(max(0, i - left), STRIP):
                lacking = wide[STRIP * i + j] - overlaps[i, left + j]
                if lacking != 0:
                    if count < len(outliers):
                        outliers[count, 0], outliers[count, 1] = i, left + j
                        outliers[count, 2] = lacking
                    count += 1
    return largest, count


class Overlaps(NamedTuple):
    """Off the diagonal, xi_i . xi_j is `matrix[i, j]` plus a rare correction.

    Row i has its corrections in `outliers[starts[i] : starts[i + 1]]`, as (j, correction).
    """

    matrix: np.ndarray  # padded to whole strips
    largest: int  # no entry of the matrix is larger in size
    starts: np.ndarray
    outliers: np.ndarray


def _transposed(xi: np.ndarray, padded: int) -> np.ndarray:
    columns = np.full((xi.shape[1], padded), _ZERO_ENTRIES, np.uint8)
    for first in range(0, len(xi), STRIP):  # a strip at a time stays in cache
        block = xi[first : first + STRIP]
        columns[:, first : first + len(block)] = block.T
    return columns


def overlap_matrix(xi: np.ndarray, team: Team, dtype: type) -> Overlaps:
    """Raises OverlapsTooWideError unless nearly all overlaps fit in `dtype`."""
    padded = -(-len(xi) // STRIP) * STRIP
    columns, matrix = _transposed(xi, padded), aligned((padded, padded), dtype)
    limit = int(np.iinfo(dtype).max)
    scratches = [
        Scratch(
            tables=aligned((_BYTES_PER_PASS * _TABLE_ROWS * STRIP,), np.int8),
            narrow=aligned((padded * STRIP,), np.int16),
            wide=aligned((padded * STRIP,), np.int32),
            outliers=np.empty((padded, 3), np.int32),  # room for one overlap in 64
        )
        for _ in range(team.size)
    ]

    def fill(first: int, part: int, parts: int) -> tuple[int, np.ndarray]:
        scratch, left = scratches[part], first + part * STRIP
        largest, count = _strip(columns, scratch, matrix, left, limit) if left < padded else (0, 0)
        if count > len(scratch.outliers):
            raise OverlapsTooWideError
        return largest, scratch.outliers[:count].copy()

    strips = []
    with progress_bar(padded, "overlaps", "agent") as tick:
        for first in range(0, padded, STRIP * team.size):
            strips += team.run(fill, first)
            tick(min(STRIP * team.size, padded - first))
    upper = np.concatenate([outliers for _, outliers in strips])
    both = np.concatenate([upper, upper[:, [1, 0, 2]]])
    both = both[np.argsort(both[:, 0])]
    return Overlaps(
        matrix=matrix,
        largest=min(limit + 1, max(largest for largest, _ in strips)),
        starts=np.searchsorted(both[:, 0], np.arange(padded + 1)),
        outliers=np.ascontiguousarray(both[:, 1:]),
    )
