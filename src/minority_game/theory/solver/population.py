"""A population of sample agents for eq:singleagent, with their spins and white noise.

One 16-bit word holds a sample's step: w = 1024 z + b, where z is rounded to make 1024 z even,
and b is 1 if s = -1. Every moment is then an exact integer, the same on every CPU.

z is one of 65536 equally likely quantiles of the normal law, which is ten times as quick as
drawing it. Before the rounding, its distribution function is off by under 1e-5.
"""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtri

from minority_game.engines.hooks import Hooks, levels_of
from minority_game.machine.jit import helper, lean_kernel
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

# Samples are stored in tiles, so that a tile's whole history stays in cache for a step.
TILE = 256
_SCALE = 1024
_QUANTILES = 2 * np.rint(ndtri((np.arange(2**16) + 0.5) / 2**16) * _SCALE / 2).astype(np.int16)
_TILES_AT_ONCE = 128


@helper
def _push(past: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    for k in range(0, TILE, 32):
        by_word = by_bit = zeros(np.float32, 32)
        for u in range(len(weights)):
            word = convert(load(past, u * TILE + k, 32), np.int32)
            by_word += convert(word, np.float32) * weights[u, 0]
            by_bit += convert(word & 1, np.float32) * weights[u, 1]
        store(out, k, by_word + by_bit)


@helper
def _add_products(past: np.ndarray, t: int, sums: np.ndarray) -> None:
    """Adds w w', w b', b w' and b b' to row u, where the primed ones are those of step u."""
    for u in range(t + 1):
        ww = wb = bw = bb = zeros(np.int32, 8)
        for k in range(0, TILE, 32):  # the next tile, whose push would wait for each line
            prefetch(past, past.size + u * TILE + k)
        for k in range(0, TILE, 16):
            now, then = load(past, t * TILE + k, 16), load(past, u * TILE + k, 16)
            ww += pair_products(now, then)
            wb += pair_products(now, then & 1)
            bw += pair_products(now & 1, then)
            bb += pair_products(now & 1, then & 1)
        # The lanes of w w' could overflow if they were added in 32 bits.
        store(sums, 12 * u, load(sums, 12 * u, 8) + convert(ww, np.int64))
        rest = convert(four_totals(wb, bw, bb, bb), np.int64)
        store(sums, 12 * u + 8, load(sums, 12 * u + 8, 4) + rest)


@lean_kernel
def _step(
    q: np.ndarray,
    history: np.ndarray,
    fresh: np.ndarray,
    quantiles: np.ndarray,
    weights: np.ndarray,
    constant: float,
    pushed: np.ndarray,
    sums: np.ndarray,
) -> int:
    """Returns the sum of the new words."""
    t, total = len(weights), 0
    for tile in range(len(q)):
        own, past, noise = q[tile], history[tile], fresh[tile * TILE : (tile + 1) * TILE]
        _push(past, weights, pushed)
        now = past[t]
        for k in range(len(noise)):
            now[k] = quantiles[noise[k]]
        for k in range(len(noise)):
            own[k] += constant + pushed[k]
            now[k] += own[k] < 0
            total += now[k]
        _add_products(past, t, sums)
    return total


@lean_kernel
def _push_all(history: np.ndarray, weights: np.ndarray, pushed: np.ndarray) -> None:
    for tile in range(len(history)):
        _push(history[tile], weights, pushed[tile])


@lean_kernel
def _add_all_products(history: np.ndarray, t: int, sums: np.ndarray) -> None:
    for tile in range(len(history)):
        _add_products(history[tile], t, sums)


def _push_in_numpy(history: np.ndarray, weights: np.ndarray, pushed: np.ndarray) -> None:
    by_word, by_bit = np.zeros((2, *pushed.shape), np.float32)
    for u, (of_word, of_bit) in enumerate(weights):
        by_word += history[:, u] * of_word
        by_bit += (history[:, u] & 1) * of_bit
    pushed[:] = by_word + by_bit


def _add_products_in_numpy(history: np.ndarray, t: int, sums: np.ndarray) -> None:
    now = history[:, t].ravel().astype(np.int64)
    for u, row in enumerate(sums):
        then = history[:, u].ravel().astype(np.int64)
        row[[0, 8, 9, 10]] += [
            left @ right for left in (now, now & 1) for right in (then, then & 1)
        ]


class Population:
    """The history is the sequence s(0), z(0), s(1), z(1), ..., where z is white noise.

    Here s is +1 or -1 for an agent's two choices, whatever spins its model gives them.
    """

    def __init__(self, samples: int, run: SolverParameters, source: np.random.Generator) -> None:
        tiles = -(-samples // TILE)
        self._samples, self._source = samples, source
        self._q = np.full((tiles, TILE), run.q0)
        self._history = np.zeros((tiles, run.steps, TILE), np.int16)
        self._firsts = np.zeros((2, run.steps))  # the sums of b and of 1024 z at each step

    def _fresh_noise(self) -> Iterator[tuple[slice, np.ndarray]]:
        for first in range(0, len(self._q), _TILES_AT_ONCE):
            count = min(_TILES_AT_ONCE * TILE, self._samples - first * TILE)
            raw = self._source.bit_generator.random_raw(-(-count // 4))
            fresh = raw.astype("<u8", copy=False).view("<u2")[:count]
            yield slice(first, first + _TILES_AT_ONCE), fresh

    def _move(self, weights: np.ndarray, constant: float, sums: np.ndarray) -> int:
        """Returns the sum of the new words."""
        pushed, rest = np.empty(TILE, np.float32), (_QUANTILES, weights, constant)
        return sum(
            _step(self._q[tiles], self._history[tiles], fresh, *rest, pushed, sums)
            for tiles, fresh in self._fresh_noise()
        )

    def mean_spins(self, t: int) -> np.ndarray:
        """From step 0 to t."""
        return 1 - 2 * self._firsts[0, : t + 1] / self._samples

    def step(self, push: np.ndarray, shift: float) -> np.ndarray:
        """Adds push . history + shift to q, then extends the history by s(t) and z(t).

        Returns the sample means of s(t) and of z(t) times each item of the history.
        """
        t, by_spin, by_word = len(push) // 2, push[::2], push[1::2] / _SCALE
        weights = np.column_stack([by_word, -2 * by_spin - by_word]).astype(np.float32)
        sums = np.zeros((t + 1, 12), np.int64)
        word_sum = self._move(weights, float(by_spin.sum()) + shift, sums)
        ww, (wb, bw, bb) = sums[:, :8].sum(axis=1), sums[:, 8:11].T
        self._firsts[:, t] = bb[t], word_sum - bb[t]
        down, noise = self._firsts[:, : t + 1]
        with_spin = self._samples - 2 * (down[t] + down) + 4 * bb, (noise - 2 * (bw - bb)) / _SCALE
        with_noise = (noise[t] - 2 * (wb - bb)) / _SCALE, (ww - wb - bw + bb) / _SCALE**2
        return np.array([with_spin, with_noise]).swapaxes(1, 2).reshape(2, -1) / self._samples

    def frozen_share(self, window: slice) -> float:
        """The share of the samples that never switch in the window."""
        fickle = 0
        for first in range(0, len(self._q), _TILES_AT_ONCE):
            words = self._history[first : first + _TILES_AT_ONCE, window]
            ever, always = (fold.reduce(words, axis=1) for fold in (np.bitwise_or, np.bitwise_and))
            fickle += int(np.count_nonzero((ever ^ always) & 1))
        return (self._samples - fickle) / self._samples


class RuledPopulation(Population):
    """Sample agents who choose and learn by the same hooks as the agents of a game."""

    def __init__(
        self, samples: int, run: SolverParameters, source: np.random.Generator, own: float
    ) -> None:
        super().__init__(samples, run, source)
        self._hooks, self._levels = Hooks(run), np.array(levels_of(run)[0])
        arrays = self._q.ravel()[:samples], np.zeros(samples), np.full(samples, own)
        self._agents = Agents(samples, *arrays, unit=1.0, rounds=run.alpha, steps=1.0)
        self._window, self._leanings = range(run.steps)[run.measured], np.zeros(samples, np.int32)
        self._by_valuation = any(rule.frozen_by_valuation for rule in run.variants)

    def _move(self, weights: np.ndarray, constant: float, sums: np.ndarray) -> int:
        t, agents, in_numpy = len(weights), self._agents, compiler_is_off()
        pushed, words = np.empty(self._q.shape, np.float32), np.zeros(self._q.size, np.int16)
        if t:
            (_push_in_numpy if in_numpy else _push_all)(self._history, weights, pushed)
            gain = constant + pushed.ravel()[: agents.n].astype(float)
            agents.q[:] += self._hooks.learn(agents, gain)
        choice = self._hooks.choose(agents, self._source)
        agents.spins[:] = self._levels[choice]
        self._leanings += (agents.q >= 0) & (t in self._window)
        fresh = np.concatenate([noise for _, noise in self._fresh_noise()])
        words[: agents.n] = _QUANTILES[fresh] + choice
        self._history[:, t] = words.reshape(-1, TILE)
        (_add_products_in_numpy if in_numpy else _add_all_products)(self._history, t, sums)
        return int(words.sum(dtype=np.int64))

    def frozen_share(self, window: slice) -> float:
        if self._by_valuation:
            return float(np.mean(self._leanings % len(self._window) == 0))
        return super().frozen_share(window)
