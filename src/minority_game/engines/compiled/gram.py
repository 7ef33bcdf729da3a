"""This module computes the N x N overlaps xi_i . xi_j (a Gram matrix) by the four Russians' method.

xi_i is half the difference of agent i's two strategies, so its entries are -1, 0 or +1. The "packed
rows" `xi` are uint8 [agent, byte], and hold each entry plus one in two bits. A lane is one item of
a SIMD vector. `load(array, offset, lanes)` and `store(array, offset, vector)` take flat offsets.
`convert` casts a vector's lanes to another type, and `interleave` alternates those of two vectors.

The matrix is filled in strips of 64 columns j, each from the top down to the diagonal, and then
mirrored. One packed byte holds four entries of xi_i, and so has 81 possible values. A lookup table
holds what each of those values adds to a row of the strip. One addition of 64 lanes then stands for
256 products.

The data is laid out as follows:

- `codes` is uint32 [word, agent], the transpose of the packed rows. Each of a word's four bytes is
  recoded as a number below 81, whose base-3 digits are four entries, each plus one.
- A lookup table is int8 [value of the byte, column of the strip].
- A strip's sums are flat arrays [agent i, column of the strip]. They are gathered in 8 bits, then
  in 16, and then in 32, each for as long as no overflow is possible.
- `Overlaps` describes the result.
"""

from typing import NamedTuple

import numpy as np

from minority_game.engines.compiled.stepper import ThreadTeam
from minority_game.machine.jit import allocation_free_kernel, inlined_by_llvm, inlined_by_numba
from minority_game.machine.progress import progress_bar
from minority_game.machine.vectors import convert, interleave, load, max_abs, store, zeros

STRIP = 64  # This is the number of columns in a strip.
# A pass over the agents takes the four bytes of one word, whose tables together fit in the
# first-level cache. Each byte adds at most 4 to an overlap: 7 words fit in 8 bits, and 2044 in 16.
_WORDS_PER_INT8_SUM = 7
_WORDS_PER_INT16_SUM = 2044
_TABLE_BYTES = 81 * STRIP
_WORD_OF_ZERO_ENTRIES = 0x55555555
_CACHE_LINE_BYTES = 64


class OverlapsTooWideError(OverflowError):
    """Says that the agents are so alike that their overlaps do not fit the integer type tried."""


def empty_aligned(shape: tuple[int, ...], dtype: type) -> np.ndarray:
    """Returns an uninitialised array that starts on a cache line, so that no load straddles two."""
    byte_count = int(np.prod(shape)) * np.dtype(dtype).itemsize
    buffer = np.empty(byte_count + _CACHE_LINE_BYTES, np.uint8)
    start = -buffer.ctypes.data % _CACHE_LINE_BYTES
    return buffer[start : start + byte_count].view(dtype).reshape(shape)


@allocation_free_kernel
def _to_base_three(packed_bytes: np.ndarray) -> None:
    """Rewrites each byte in place, so that its four base-4 digits become base-3 digits.

    No digit is 3, so this numbers a byte's 81 values without gaps, and a table needs only 81 rows.
    """
    for k in range(len(packed_bytes)):
        byte = packed_bytes[k]
        packed_bytes[k] = byte - (byte >> 2) - 3 * (byte >> 4) - 9 * (byte >> 6)


@inlined_by_llvm
def _fill_table(strip_codes: np.ndarray, tables: np.ndarray, offset: int) -> None:
    """Writes the 81 rows of one byte's lookup table to `tables`, from the flat `offset` on.

    `strip_codes` is a vector with that byte of each of the strip's 64 agents. Row c of the table
    gets the dot products of their four entries with the four entries that c stands for.
    """
    # For numbers below 81, these products and shifts divide by 3, 9 and 27.
    over_3, over_9, over_27 = strip_codes * 171 >> 9, strip_codes * 57 >> 9, strip_codes * 19 >> 9
    entry_0 = convert(strip_codes - over_3 * 3, np.int8) - 1
    entry_1 = convert(over_3 - over_9 * 3, np.int8) - 1
    entry_2 = convert(over_9 - over_27 * 3, np.int8) - 1
    entry_3 = convert(over_27, np.int8) - 1
    # Row 0 stands for four entries of -1. Raising digit k of the row's number adds entry k.
    outer_row = zeros(np.int8, STRIP) - entry_0 - entry_1 - entry_2 - entry_3
    for _ in range(3):
        middle_row = outer_row
        for _ in range(3):
            row = middle_row
            for _ in range(3):
                store(tables, offset, row)
                store(tables, offset + STRIP, row + entry_0)
                store(tables, offset + 2 * STRIP, row + entry_0 + entry_0)
                offset += 3 * STRIP
                row += entry_1
            middle_row += entry_2
        outer_row += entry_3


@inlined_by_llvm
def _look_up_word(code_bytes: np.ndarray, i: int, tables: np.ndarray) -> np.ndarray:
    """Returns what one word of agent i adds to its overlaps with the strip, as 64 int8 lanes.

    `code_bytes` holds that word of every agent, as 4 bytes each, and `tables` the bytes' 4 tables.
    """
    sums = load(tables, code_bytes[np.uint64(4 * i)] * STRIP, STRIP)
    for byte in range(1, 4):
        sums += load(
            tables, byte * _TABLE_BYTES + code_bytes[np.uint64(4 * i + byte)] * STRIP, STRIP
        )
    return sums


class Scratch(NamedTuple):
    """Holds one thread's working memory. All arrays but the last are flat.

    Attributes:
        tables: int8 [byte of the word, value of the byte, column of the strip].
        sums_int8: [agent, column of the strip]. The overlaps, summed over the latest few words.
        sums_int16: The same, summed over one range of words.
        sums_int32: The same, summed over all words.
        tiles: Room for two 64 x 64 tiles of the matrix, in which one is transposed.
        outliers: int32 rows of (i, j, what the stored overlap lacks).
    """

    tables: np.ndarray
    sums_int8: np.ndarray
    sums_int16: np.ndarray
    sums_int32: np.ndarray
    tiles: np.ndarray
    outliers: np.ndarray


@inlined_by_numba
def _sum_words(
    codes: np.ndarray, strip_start: int, first_word: int, stop_word: int, scratch: Scratch
) -> None:
    """Writes to `scratch.sums_int16` what a range of words adds to the overlaps of one strip.

    The strip's first column is `strip_start`, and its rows are the agents up to its last column.
    """
    tables, sums_int8, sums_int16 = scratch.tables, scratch.sums_int8, scratch.sums_int16
    for i in range(strip_start + STRIP):
        store(sums_int16, STRIP * i, zeros(np.int16, STRIP))
        store(sums_int8, STRIP * i, zeros(np.int8, STRIP))
    for word in range(first_word, stop_word):
        strip_words = load(codes[word], strip_start, STRIP)
        code_bytes = codes[word].view(np.uint8)
        for byte in range(4):
            _fill_table(
                convert(strip_words >> 8 * byte, np.int16) & 255, tables, byte * _TABLE_BYTES
            )
        if (word - first_word + 1) % _WORDS_PER_INT8_SUM and word + 1 < stop_word:
            for i in range(strip_start + STRIP):
                row = load(sums_int8, STRIP * i, STRIP) + _look_up_word(code_bytes, i, tables)
                store(sums_int8, STRIP * i, row)
        else:
            # The 8-bit sums are full, or the range ends, so they move into the 16-bit sums.
            for i in range(strip_start + STRIP):
                row = load(sums_int8, STRIP * i, STRIP) + _look_up_word(code_bytes, i, tables)
                wide_row = load(sums_int16, STRIP * i, STRIP) + convert(row, np.int16)
                store(sums_int16, STRIP * i, wide_row)
                store(sums_int8, STRIP * i, zeros(np.int8, STRIP))


@inlined_by_llvm
def _store_strip(sums: np.ndarray, strip_start: int, tiles: np.ndarray, matrix: np.ndarray) -> None:
    """Writes a strip's int32 `sums` and their mirror image to `matrix`, one square tile at a time.

    An 8-bit matrix gets each overlap plus 128, and a value that does not fit wraps around. `tiles`
    is scratch space.
    """
    tile_size = STRIP * STRIP
    addend = 128 if matrix.itemsize == 1 else 0
    for top in range(0, strip_start + STRIP, STRIP):
        for i in range(STRIP):
            row = convert(load(sums, STRIP * (top + i), STRIP) + addend, matrix.dtype)
            store(matrix, (top + i) * matrix.shape[1] + strip_start, row)
            store(tiles, STRIP * i, row)
        # A shuffle interleaves the two halves of a tile. Six of them, back and forth between the
        # two tiles, transpose its 2^6 x 2^6 entries.
        for shuffle in range(6):
            source, target = tile_size * (shuffle & 1), tile_size * (~shuffle & 1)
            for k in range(0, tile_size // 2, 32):
                from_first_half = load(tiles, source + k, 32)
                from_second_half = load(tiles, source + tile_size // 2 + k, 32)
                store(tiles, target + 2 * k, interleave(from_first_half, from_second_half))
        for j in range(STRIP):
            store(matrix, (strip_start + j) * matrix.shape[1] + top, load(tiles, STRIP * j, STRIP))


@allocation_free_kernel
def _fill_strip(
    codes: np.ndarray, scratch: Scratch, matrix: np.ndarray, strip_start: int, type_max: int
) -> tuple[int, int]:
    """Computes the strip from column `strip_start` on, and writes it and its mirror to `matrix`.

    The diagonal is set to zero. An outlier is an overlap that does not fit the matrix's signed
    type, whose largest value is `type_max`. Those above the diagonal go to `scratch.outliers`, as
    far as there is room.

    Returns:
        The largest absolute overlap, and the number of outliers, including any that found no room.
    """
    sums_int16, sums, outliers = scratch.sums_int16, scratch.sums_int32, scratch.outliers
    for first_word in range(0, len(codes), _WORDS_PER_INT16_SUM):
        stop_word = min(first_word + _WORDS_PER_INT16_SUM, len(codes))
        _sum_words(codes, strip_start, first_word, stop_word, scratch)
        for k in range(STRIP * (strip_start + STRIP)):
            sums[k] = sums_int16[k] + (sums[k] if first_word else 0)
    for j in range(STRIP):
        sums[STRIP * (strip_start + j) + j] = 0
    _store_strip(sums, strip_start, scratch.tiles, matrix)
    largest = outlier_count = 0
    for i in range(strip_start + STRIP):
        largest_in_row = max_abs(load(sums, STRIP * i, STRIP))
        largest = max(largest, largest_in_row)
        if largest_in_row > type_max:
            for j in range(max(0, i - strip_start), STRIP):
                # This is the true overlap less the one that has wrapped around.
                correction = (sums[STRIP * i + j] + type_max + 1) & ~(2 * type_max + 1)
                if correction != 0:
                    if outlier_count < len(outliers):
                        outliers[outlier_count, 0] = i
                        outliers[outlier_count, 1] = strip_start + j
                        outliers[outlier_count, 2] = correction
                    outlier_count += 1
    return largest, outlier_count


class Overlaps(NamedTuple):
    """Holds the overlaps xi_i . xi_j for i != j, as a narrow matrix plus rare corrections.

    Attributes:
        matrix: int8 or int16 [i, j], with overlaps of zero on the diagonal. It is padded to whole
            strips, and has one more row of zero overlaps at the end. An 8-bit entry, read as
            unsigned, is the overlap plus 128.
        magnitude_bound: No overlap in the matrix, before its correction, is larger in size.
        outlier_starts: Row i's corrections are `outliers[outlier_starts[i]:outlier_starts[i + 1]]`.
        outliers: int32 rows of (j, correction), for the overlaps that do not fit in the matrix.
    """

    matrix: np.ndarray
    magnitude_bound: int
    outlier_starts: np.ndarray
    outliers: np.ndarray


def _base_three_codes(xi: np.ndarray, padded_agents: int) -> np.ndarray:
    """Returns the packed rows `xi` as uint32 [word, agent], with each byte recoded in base 3.

    The agents that are added to reach `padded_agents` have xi = 0.
    """
    row_words = xi.view(np.uint32)
    codes = np.full((row_words.shape[1], padded_agents), _WORD_OF_ZERO_ENTRIES, np.uint32)
    for start in range(0, len(row_words), STRIP):  # One strip at a time stays in the cache.
        block = row_words[start : start + STRIP]
        codes[:, start : start + len(block)] = block.T
    _to_base_three(codes.view(np.uint8).reshape(-1))
    return codes


def compute_overlaps(xi: np.ndarray, team: ThreadTeam, dtype: type) -> Overlaps:
    """Returns the overlaps of the packed rows `xi`, in a matrix of `dtype` (int8 or int16).

    The threads of `team` fill one strip each at a time. `team.run(function, argument)` calls
    `function(argument, thread, threads)` in each of them, and returns the list of the results.

    Raises:
        OverlapsTooWideError: Too many overlaps do not fit in `dtype`.
    """
    padded_agents = -(-len(xi) // STRIP) * STRIP
    codes = _base_three_codes(xi, padded_agents)
    matrix = empty_aligned((padded_agents + 1, padded_agents), dtype)
    matrix[-1] = -128 if matrix.itemsize == 1 else 0  # Read as unsigned, -128 is 0 + 128.
    type_max = int(np.iinfo(dtype).max)
    scratch_by_thread = [
        Scratch(
            tables=empty_aligned((4 * _TABLE_BYTES,), np.int8),
            sums_int8=empty_aligned((padded_agents * STRIP,), np.int8),
            sums_int16=empty_aligned((padded_agents * STRIP,), np.int16),
            sums_int32=empty_aligned((padded_agents * STRIP,), np.int32),
            tiles=empty_aligned((2 * STRIP * STRIP,), dtype),
            outliers=np.empty((padded_agents, 3), np.int32),  # This is room for 1 overlap in 64.
        )
        for _ in range(team.size)
    ]

    def fill_one_strip(first_column: int, thread: int, threads: int) -> tuple[int, np.ndarray]:
        """Fills the strip that is `thread` strips after `first_column`, if the matrix has it.

        It returns the largest absolute overlap, and the outliers as rows of (i, j, correction).
        """
        scratch = scratch_by_thread[thread]
        strip_start = first_column + thread * STRIP
        largest = outlier_count = 0
        if strip_start < padded_agents:
            largest, outlier_count = _fill_strip(codes, scratch, matrix, strip_start, type_max)
        if outlier_count > len(scratch.outliers):
            raise OverlapsTooWideError
        return largest, scratch.outliers[:outlier_count].copy()

    strip_results = []
    with progress_bar(padded_agents, label="overlaps", unit="agent") as report_progress:
        for first_column in range(0, padded_agents, STRIP * team.size):
            strip_results += team.run(fill_one_strip, first_column)
            report_progress(min(STRIP * team.size, padded_agents - first_column))
    above_diagonal = np.concatenate([strip_outliers for _, strip_outliers in strip_results])
    below_diagonal = above_diagonal[:, [1, 0, 2]]  # This swaps i and j.
    outliers = np.concatenate([above_diagonal, below_diagonal])
    outliers = outliers[np.argsort(outliers[:, 0])]
    return Overlaps(
        matrix=matrix,
        magnitude_bound=min(type_max + 1, max(largest for largest, _ in strip_results)),
        outlier_starts=np.searchsorted(outliers[:, 0], np.arange(padded_agents + 1)),
        outliers=np.ascontiguousarray(outliers[:, 1:]),
    )
