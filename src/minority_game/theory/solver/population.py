"""This module stores and advances the sample agents of the solver (eq:singleagent).

The solver estimates the theory at N = infinity from many independent samples of one agent, whose
spin s = sgn(q) says which of its two strategies it plays. A variant is an option that changes the
game, by hooks: functions that alter each agent's choice, or the gain that is added to its q.

Idea. In each step, an agent's valuation q changes by a linear function of its past spins s and
white noise z. The solver then needs the means over agents of the new s and z times all the earlier
ones. Both are passes over the whole history, so the history is kept small and in cache.

Data layout. One 16-bit word holds a sample's step: w = 1024 z + b, where z is rounded to make
1024 z even, and the bit b is 1 if s = -1. Every sum of products is then an exact integer, the same
on every CPU. The history is indexed [tile, step, sample in the tile]. A tile has 256 samples, so
that its whole history stays in cache for a step. The last tile is padded with words of 0.

z is one of 65536 equally likely quantiles of the normal law, which is ten times as quick as
drawing it. Before the rounding, its distribution function is off by under 1e-5.

The kernels work on SIMD vectors. `load(array, offset, n)` reads n items of the flattened array, and
`store` writes them. `pair_products` multiplies two vectors and adds neighbouring products, and
`four_totals` returns the sums of four vectors as one vector.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from minority_game.engines.hooks import Hooks, spin_levels_and_rate
from minority_game.machine.jit import allocation_free_kernel, inlined_by_llvm
from minority_game.machine.limits import compiler_is_off
from minority_game.machine.vectors import (
    convert,
    four_totals,
    load,
    pair_products,
    prefetch,
    store,
    zeros,
)
from minority_game.parameters import SolverParameters
from minority_game.variants.base import Agents

_TILE_SIZE = 256
_TILES_PER_BATCH = 128
_NOISE_SCALE = 1024
_NORMAL_QUANTILES = ndtri((np.arange(2**16) + 0.5) / 2**16)
# These values of 1024 z are even, which leaves a word's lowest bit free for the spin.
_NOISE_WORDS = 2 * np.rint(_NORMAL_QUANTILES * _NOISE_SCALE / 2).astype(np.int16)

# Row u of `product_sums` holds sums over samples of a value of the new step times one of step u
# (primed). The first 8 columns are partial sums of w w'. Then come w b', b w', b b' and padding.
_WB_COLUMN, _BW_COLUMN, _BB_COLUMN = 8, 9, 10
_SUMS_PER_ROW = 12


@inlined_by_llvm
def _weigh_tile_history(
    tile_history: np.ndarray, weights: np.ndarray, increments: np.ndarray
) -> None:
    """Writes each sample's weighted sum of its past words and spin bits to `increments`.

    `tile_history` is indexed [step, sample]. Row u of `weights` holds the weight of the word of
    step u, and that of its lowest bit.
    """
    for first in range(0, _TILE_SIZE, 32):
        from_words = from_bits = zeros(np.float32, 32)
        for u in range(len(weights)):
            words = convert(load(tile_history, u * _TILE_SIZE + first, 32), np.int32)
            from_words += convert(words, np.float32) * weights[u, 0]
            from_bits += convert(words & 1, np.float32) * weights[u, 1]
        store(increments, first, from_words + from_bits)


@inlined_by_llvm
def _add_tile_products(tile_history: np.ndarray, t: int, product_sums: np.ndarray) -> None:
    """Adds one tile's sums of w w', w b', b w' and b b' to row u of `product_sums`, for all u <= t.

    w is a sample's word in step t and b is its lowest bit. The primed ones are those of step u.
    """
    for u in range(t + 1):
        ww = wb = bw = bb = zeros(np.int32, 8)
        # This fetches the next tile, whose weighted sum would otherwise wait for each cache line.
        for first in range(0, _TILE_SIZE, 32):
            prefetch(tile_history, tile_history.size + u * _TILE_SIZE + first)
        for first in range(0, _TILE_SIZE, 16):
            new_words = load(tile_history, t * _TILE_SIZE + first, 16)
            old_words = load(tile_history, u * _TILE_SIZE + first, 16)
            ww += pair_products(new_words, old_words)
            wb += pair_products(new_words, old_words & 1)
            bw += pair_products(new_words & 1, old_words)
            bb += pair_products(new_words & 1, old_words & 1)
        # The 8 lanes of w w' stay apart, as they could overflow if they were added in 32 bits.
        ww_offset = _SUMS_PER_ROW * u
        store(product_sums, ww_offset, load(product_sums, ww_offset, 8) + convert(ww, np.int64))
        wb_offset = ww_offset + _WB_COLUMN
        bit_totals = convert(four_totals(wb, bw, bb, bb), np.int64)
        store(product_sums, wb_offset, load(product_sums, wb_offset, 4) + bit_totals)


@allocation_free_kernel
def _advance_tiles(
    q: np.ndarray,
    history: np.ndarray,
    noise_indices: np.ndarray,
    noise_words: np.ndarray,
    weights: np.ndarray,
    constant: float,
    increments: np.ndarray,
    product_sums: np.ndarray,
) -> int:
    """Plays step t = len(weights) for some tiles, and returns the sum of their new words.

    Args:
        q: the valuations, indexed [tile, sample]. They are updated.
        history: the words, indexed [tile, step, sample]. Step t is filled in.
        noise_indices: a random index into `noise_words` for each sample, without the padding.
        noise_words: the possible values of 1024 z.
        weights: the weights of each earlier step's word and spin bit in the change of q.
        constant: the part of that change that all samples share.
        increments: scratch space for one tile.
        product_sums: the sums of step t times each step so far, to which these tiles are added.
    """
    t = len(weights)
    word_sum = 0
    for tile in range(len(q)):
        tile_q, tile_history = q[tile], history[tile]
        tile_indices = noise_indices[tile * _TILE_SIZE : (tile + 1) * _TILE_SIZE]
        _weigh_tile_history(tile_history, weights, increments)
        new_words = tile_history[t]
        for i in range(len(tile_indices)):
            new_words[i] = noise_words[tile_indices[i]]
        for i in range(len(tile_indices)):
            tile_q[i] += constant + increments[i]
            new_words[i] += tile_q[i] < 0
            word_sum += new_words[i]
        _add_tile_products(tile_history, t, product_sums)
    return word_sum


@allocation_free_kernel
def _weigh_history(history: np.ndarray, weights: np.ndarray, increments: np.ndarray) -> None:
    """Writes the weighted sum of each sample's past to `increments`, indexed [tile, sample]."""
    for tile in range(len(history)):
        _weigh_tile_history(history[tile], weights, increments[tile])


@allocation_free_kernel
def _add_products(history: np.ndarray, t: int, product_sums: np.ndarray) -> None:
    """Adds the products of step t with each step up to t to `product_sums`, over all tiles."""
    for tile in range(len(history)):
        _add_tile_products(history[tile], t, product_sums)


def _weigh_history_in_numpy(
    history: np.ndarray, weights: np.ndarray, increments: np.ndarray
) -> None:
    """Writes the same sums as `_weigh_history`, without the compiler."""
    from_words, from_bits = np.zeros((2, *increments.shape), np.float32)
    for u, (word_weight, bit_weight) in enumerate(weights):
        from_words += history[:, u] * word_weight
        from_bits += (history[:, u] & 1) * bit_weight
    increments[:] = from_words + from_bits


def _add_products_in_numpy(history: np.ndarray, t: int, product_sums: np.ndarray) -> None:
    """Adds the same products as `_add_products` without the compiler, with w w' in column 0."""
    new_words = history[:, t].ravel().astype(np.int64)
    new_bits = new_words & 1
    for u, row in enumerate(product_sums):
        old_words = history[:, u].ravel().astype(np.int64)
        old_bits = old_words & 1
        row[0] += new_words @ old_words
        row[_WB_COLUMN] += new_words @ old_bits
        row[_BW_COLUMN] += new_bits @ old_words
        row[_BB_COLUMN] += new_bits @ old_bits


class Population:
    """Holds sample agents who choose s = sgn(q), and advances them with one compiled kernel.

    An agent's history is the sequence s(0), z(0), s(1), z(1), ..., where z is white noise. Here s
    is +1 or -1 for an agent's two choices, whatever spins its model gives them.
    """

    def __init__(
        self, samples: int, parameters: SolverParameters, rng: np.random.Generator
    ) -> None:
        """Starts `samples` agents at q = `parameters.q0`, with room for all steps' history."""
        tile_count = -(-samples // _TILE_SIZE)  # This rounds up.
        self._sample_count = samples
        self._rng = rng
        self._q = np.full((tile_count, _TILE_SIZE), parameters.q0)
        self._history = np.zeros((tile_count, parameters.steps, _TILE_SIZE), np.int16)
        # For each step, these hold the number of samples with s = -1, and the sum of 1024 z.
        self._bit_sums = np.zeros(parameters.steps)
        self._noise_sums = np.zeros(parameters.steps)

    def _draw_noise_indices(self) -> Iterator[tuple[slice, np.ndarray]]:
        """Yields each batch of tiles as a slice, with a random 16-bit index for each sample."""
        for first_tile in range(0, len(self._q), _TILES_PER_BATCH):
            count = min(_TILES_PER_BATCH * _TILE_SIZE, self._sample_count - first_tile * _TILE_SIZE)
            # Each 64-bit draw gives four indices, in the same order on every CPU.
            draws = self._rng.bit_generator.random_raw(-(-count // 4))
            indices = draws.astype("<u8", copy=False).view("<u2")[:count]
            yield slice(first_tile, first_tile + _TILES_PER_BATCH), indices

    def _update_samples(
        self, weights: np.ndarray, constant: float, product_sums: np.ndarray
    ) -> int:
        """Updates q, stores the new words and fills `product_sums`. Returns the words' sum.

        q changes by `constant` plus the past words and their spin bits, weighted by `weights`.
        """
        increments = np.empty(_TILE_SIZE, np.float32)
        word_sum = 0
        for tiles, noise_indices in self._draw_noise_indices():
            q, history = self._q[tiles], self._history[tiles]
            word_sum += _advance_tiles(
                q, history, noise_indices, _NOISE_WORDS, weights, constant, increments, product_sums
            )
        return word_sum

    def mean_spins_up_to(self, t: int) -> np.ndarray:
        """Returns the mean of s over the samples, in each step from 0 to t."""
        return 1 - 2 * self._bit_sums[: t + 1] / self._sample_count

    def advance(self, coefficients: np.ndarray, constant: float) -> np.ndarray:
        """Adds coefficients . history + constant to q, then extends the history by s(t) and z(t).

        `coefficients` has a weight for each of the 2 t items of the history so far.

        Returns two rows: the sample means of s(t), and of z(t), times each item of the history.
        """
        t = len(coefficients) // 2
        # Since s = 1 - 2 b and 1024 z = w - b, the change of q is linear in the words and bits.
        spin_weights = coefficients[::2]
        word_weights = coefficients[1::2] / _NOISE_SCALE
        bit_weights = -2 * spin_weights - word_weights
        weights = np.column_stack([word_weights, bit_weights]).astype(np.float32)
        product_sums = np.zeros((t + 1, _SUMS_PER_ROW), np.int64)
        word_sum = self._update_samples(weights, float(spin_weights.sum()) + constant, product_sums)

        ww = product_sums[:, :_WB_COLUMN].sum(axis=1)
        wb, bw, bb = product_sums[:, _WB_COLUMN : _BB_COLUMN + 1].T
        self._bit_sums[t] = bb[t]  # A bit is its own square.
        self._noise_sums[t] = word_sum - bb[t]
        bit_sums, noise_sums = self._bit_sums[: t + 1], self._noise_sums[: t + 1]

        # The same two relations turn the sums of words and bits into those of s and z.
        spin_spin = self._sample_count - 2 * (bit_sums[t] + bit_sums) + 4 * bb
        spin_noise = (noise_sums - 2 * (bw - bb)) / _NOISE_SCALE
        noise_spin = (noise_sums[t] - 2 * (wb - bb)) / _NOISE_SCALE
        noise_noise = (ww - wb - bw + bb) / _NOISE_SCALE**2
        sums = np.array([[spin_spin, spin_noise], [noise_spin, noise_noise]])
        sums_in_history_order = sums.swapaxes(1, 2).reshape(2, -1)
        return sums_in_history_order / self._sample_count

    def frozen_share(self, window: slice) -> float:
        """Returns the share of the samples that never switch in that window of steps."""
        switching_count = 0
        for first_tile in range(0, len(self._q), _TILES_PER_BATCH):
            words = self._history[first_tile : first_tile + _TILES_PER_BATCH, window]
            ever_set = np.bitwise_or.reduce(words, axis=1)
            always_set = np.bitwise_and.reduce(words, axis=1)
            switching_count += int(np.count_nonzero((ever_set ^ always_set) & 1))
        return (self._sample_count - switching_count) / self._sample_count


class VariantPopulation(Population):
    """Holds sample agents who choose and learn by the variants' hooks, like a game's agents.

    It also plays the paper's game when the compiler is off.
    """

    def __init__(
        self,
        samples: int,
        parameters: SolverParameters,
        rng: np.random.Generator,
        self_impact: float,
    ) -> None:
        """Sets up the hooks. An agent's own bid takes `self_impact` from q, per unit of spin."""
        super().__init__(samples, parameters, rng)
        self._variant_hooks = Hooks(parameters)
        spin_of_choice, _ = spin_levels_and_rate(parameters)
        self._spin_of_choice = np.array(spin_of_choice)
        # The hooks see this. Its q is a view of self._q, without the padding. In the solver's units
        # q is not scaled (`unit`), a step's p rounds weigh alpha = p / N (`rounds`), and there is
        # one update in each step (`steps`).
        self._agents = Agents(
            n=samples,
            q=self._q.ravel()[:samples],
            spins=np.zeros(samples),
            own=np.full(samples, self_impact),
            unit=1.0,
            rounds=parameters.alpha,
            steps=1.0,
        )
        self._window_steps = range(parameters.steps)[parameters.measured]
        # This counts, for each sample, the measured steps in which q >= 0.
        self._nonnegative_counts = np.zeros(samples, np.int32)
        self._freezes_by_sign = any(variant.frozen_by_valuation for variant in parameters.variants)

    def _update_samples(
        self, weights: np.ndarray, constant: float, product_sums: np.ndarray
    ) -> int:
        """Plays the step of `Population`, but lets the hooks alter each gain and each choice."""
        if compiler_is_off():
            weigh_history, add_products = _weigh_history_in_numpy, _add_products_in_numpy
        else:
            weigh_history, add_products = _weigh_history, _add_products
        t = len(weights)
        agents = self._agents
        increments = np.empty(self._q.shape, np.float32)
        new_words = np.zeros(self._q.size, np.int16)
        if t:  # Before the first step there is nothing to learn from.
            weigh_history(self._history, weights, increments)
            gain = constant + increments.ravel()[: agents.n].astype(float)
            agents.q[:] += self._variant_hooks.learn(agents, gain)
        choice = self._variant_hooks.choose(agents, self._rng)
        agents.spins[:] = self._spin_of_choice[choice]
        self._nonnegative_counts += (agents.q >= 0) & (t in self._window_steps)
        noise_indices = np.concatenate([indices for _, indices in self._draw_noise_indices()])
        new_words[: agents.n] = _NOISE_WORDS[noise_indices] + choice
        self._history[:, t] = new_words.reshape(-1, _TILE_SIZE)
        add_products(self._history, t, product_sums)
        return int(new_words.sum(dtype=np.int64))

    def frozen_share(self, window: slice) -> float:
        """Returns the share of the samples that are frozen in `window`, the measured steps.

        Under a variant that may reverse any choice, frozen means that q keeps its sign. That is
        counted during play, so `window` must be `parameters.measured`.
        """
        if self._freezes_by_sign:
            is_always_or_never = self._nonnegative_counts % len(self._window_steps) == 0
            return float(np.mean(is_always_or_never))
        return super().frozen_share(window)
