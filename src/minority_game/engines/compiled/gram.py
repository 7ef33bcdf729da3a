"""The N x N overlaps xi_i . xi_j, by the method of four Russians.

For a strip of 64 columns j, a lookup holds what each of the 81 values of one stored byte (four
entries of xi_i) adds to the strip. One 64-lane addition then stands for 256 products.
"""

from typing import NamedTuple

import numpy as np

from minority_game.engines.compiled.stepper import Team
from minority_game.machine.jit import helper, lean_kernel, template
from minority_game.machine.progress import progress_bar
from minority_game.machine.vectors import convert, interleave, largest_size, load, store, zeros

STRIP = 64
# A pass takes the four bytes of one word, whose lookups together fit in the first-level cache.
# Each byte adds at most 4 to an overlap: 7 words fit in 8 bits, and 2044 in 16.
_WORDS_PER_ROUND = 7
_WORDS_PER_SLAB = 2044
_LOOKUP = 81 * STRIP
_ZERO_ENTRIES = 0x55555555


class OverlapsTooWideError(OverflowError):
    """The agents are so alike that many overlaps do not fit in the width that was tried."""


def aligned(shape: tuple[int, ...], dtype: type) -> np.ndarray:
    """An empty array that starts on a cache line, so that no load straddles two."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.empty(size + 64, np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)


@lean_kernel
def _to_base_three(octets: np.ndarray) -> None:
    """Numbers the 81 values of a byte without gaps, so that a lookup has none."""
    for k in range(len(octets)):
        byte = octets[k]
        octets[k] = byte - (byte >> 2) - 3 * (byte >> 4) - 9 * (byte >> 6)


@helper
def _fill_lookup(codes: np.ndarray, lookups: np.ndarray, at: int) -> None:
    thirds, ninths, top = codes * 171 >> 9, codes * 57 >> 9, codes * 19 >> 9  # divisions
    x0, x1 = convert(codes - thirds * 3, np.int8) - 1, convert(thirds - ninths * 3, np.int8) - 1
    x2, x3 = convert(ninths - top * 3, np.int8) - 1, convert(top, np.int8) - 1
    high = zeros(np.int8, STRIP) - x0 - x1 - x2 - x3
    for _ in range(3):
        middle = high
        for _ in range(3):
            low = middle
            for _ in range(3):
                store(lookups, at, low)
                store(lookups, at + STRIP, low + x0)
                store(lookups, at + 2 * STRIP, low + x0 + x0)
                at += 3 * STRIP
                low += x1
            middle += x2
        high += x3


@helper
def _look_up(octets: np.ndarray, i: int, lookups: np.ndarray) -> np.ndarray:
    total = load(lookups, octets[np.uint64(4 * i)] * STRIP, STRIP)
    for b in range(1, 4):
        total += load(lookups, b * _LOOKUP + octets[np.uint64(4 * i + b)] * STRIP, STRIP)
    return total


@template
def _add_slab(columns: np.ndarray, left: int, first: int, last: int, scratch: "Scratch") -> None:
    """Sums words `first` to `last` of the overlaps of a strip with the agents up to its end."""
    lookups, recent, sums = scratch.lookups, scratch.recent, scratch.narrow
    for i in range(left + STRIP):
        store(sums, STRIP * i, zeros(np.int16, STRIP))
        store(recent, STRIP * i, zeros(np.int8, STRIP))
    for word in range(first, last):
        strip, octets = load(columns[word], left, STRIP), columns[word].view(np.uint8)
        for b in range(4):
            _fill_lookup(convert(strip >> 8 * b, np.int16) & 255, lookups, b * _LOOKUP)
        if (word - first + 1) % _WORDS_PER_ROUND and word + 1 < last:
            for i in range(left + STRIP):
                total = load(recent, STRIP * i, STRIP) + _look_up(octets, i, lookups)
                store(recent, STRIP * i, total)
        else:
            for i in range(left + STRIP):
                total = load(recent, STRIP * i, STRIP) + _look_up(octets, i, lookups)
                store(sums, STRIP * i, load(sums, STRIP * i, STRIP) + convert(total, np.int16))
                store(recent, STRIP * i, zeros(np.int8, STRIP))


class Scratch(NamedTuple):
    """One thread's working memory. `recent`, `narrow` and `wide` hold a strip, as [i, j]."""

    lookups: np.ndarray
    recent: np.ndarray
    narrow: np.ndarray
    wide: np.ndarray
    tiles: np.ndarray
    outliers: np.ndarray  # rows of (i, j, what the stored overlap lacks)


@helper
def _store_strip(wide: np.ndarray, left: int, tiles: np.ndarray, overlaps: np.ndarray) -> None:
    """Stores the strip and its mirror image. A value that does not fit wraps around."""
    size, offset = STRIP * STRIP, 128 if overlaps.itemsize == 1 else 0
    for top in range(0, left + STRIP, STRIP):
        for i in range(STRIP):
            row = convert(load(wide, STRIP * (top + i), STRIP) + offset, overlaps.dtype)
            store(overlaps, (top + i) * overlaps.shape[1] + left, row)
            store(tiles, STRIP * i, row)
        for turn in range(6):  # six perfect shuffles transpose 2^6 x 2^6 entries
            source, target = size * (turn & 1), size * (~turn & 1)
            for k in range(0, size // 2, 32):
                halves = load(tiles, source + k, 32), load(tiles, source + size // 2 + k, 32)
                store(tiles, target + 2 * k, interleave(halves[0], halves[1]))
        for j in range(STRIP):
            store(overlaps, (left + j) * overlaps.shape[1] + top, load(tiles, STRIP * j, STRIP))


@lean_kernel
def _strip(
    columns: np.ndarray, scratch: Scratch, overlaps: np.ndarray, left: int, limit: int
) -> tuple[int, int]:
    """Fills the strip from column `left`, with a zero diagonal.

    Returns the largest |overlap|, and how many exceed `limit`. It lists those that it has room for.
    """
    narrow, wide, outliers = scratch.narrow, scratch.wide, scratch.outliers
    for first in range(0, len(columns), _WORDS_PER_SLAB):
        _add_slab(columns, left, first, min(first + _WORDS_PER_SLAB, len(columns)), scratch)
        for k in range(STRIP * (left + STRIP)):
            wide[k] = narrow[k] + (wide[k] if first else 0)
    for j in range(STRIP):
        wide[STRIP * (left + j) + j] = 0
    _store_strip(wide, left, scratch.tiles, overlaps)
    largest = count = 0
    for i in range(left + STRIP):
        own = largest_size(load(wide, STRIP * i, STRIP))
        largest = max(largest, own)
        if own > limit:
            for j in range(max(0, i - left), STRIP):
                lacking = (wide[STRIP * i + j] + limit + 1) & ~(2 * limit + 1)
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

    matrix: np.ndarray  # padded to whole strips, and by one row of zeros; 8 bits hold x + 128
    largest: int  # no entry of the matrix is larger in size
    starts: np.ndarray
    outliers: np.ndarray


def _transposed(xi: np.ndarray, padded: int) -> np.ndarray:
    xi = xi.view(np.uint32)
    columns = np.full((xi.shape[1], padded), _ZERO_ENTRIES, np.uint32)
    for first in range(0, len(xi), STRIP):  # a strip at a time stays in cache
        block = xi[first : first + STRIP]
        columns[:, first : first + len(block)] = block.T
    _to_base_three(columns.view(np.uint8).reshape(-1))
    return columns


def overlap_matrix(xi: np.ndarray, team: Team, dtype: type) -> Overlaps:
    """Raises OverlapsTooWideError unless nearly all overlaps fit in `dtype`."""
    padded = -(-len(xi) // STRIP) * STRIP
    columns, matrix = _transposed(xi, padded), aligned((padded + 1, padded), dtype)
    matrix[-1] = -128 if matrix.itemsize == 1 else 0
    limit = int(np.iinfo(dtype).max)
    scratches = [
        Scratch(
            lookups=aligned((4 * _LOOKUP,), np.int8),
            recent=aligned((padded * STRIP,), np.int8),
            narrow=aligned((padded * STRIP,), np.int16),
            wide=aligned((padded * STRIP,), np.int32),
            tiles=aligned((2 * STRIP * STRIP,), dtype),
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
