"""The strategies of all agents, one bit per entry, and the random streams of a seed."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from minority_game.errors import InputError

WORD = 64
_WORDS_AT_ONCE = 2**15
# Streams 0 to S - 1 draw the strategies.
INFORMATION_STREAM, CHOICE_STREAM, FIELD_STREAM, VARIANT_STREAM = 1000, 1001, 1002, 1003


def stream(seed: int, agents: int, p: int, number: int) -> np.random.Generator:
    """One of a market's independent random streams. It depends on nothing but its arguments."""
    sequence = np.random.SeedSequence(seed, spawn_key=(agents, p, number))
    return np.random.Generator(np.random.PCG64(sequence))


def words(p: int) -> int:
    return -(-p // WORD)


def used_bits(p: int) -> np.ndarray:
    """One row of words with the first p bits set."""
    mask = np.full(words(p), 2**WORD - 1, np.uint64)
    mask[-1] >>= np.uint64(-p % WORD)
    return mask


class Market(NamedTuple):
    """`blocks()` yields the strategies of all agents in turn, so that none need hold them all.

    `block[a, i]` is strategy a of an agent: bit mu is set where R^mu = +1, and 0 past p.
    """

    agents: int
    p: int
    blocks: Callable[[], Iterator[np.ndarray]]
    background: np.ndarray | None = None  # for each mu, the bids of traders who never choose

    def signs(self) -> np.ndarray:
        """The strategies as an (S, N, p) array of +1 and -1."""
        return signs_of(np.concatenate(list(self.blocks()), axis=1), self.p)


def signs_of(bits: np.ndarray, p: int) -> np.ndarray:
    octets = np.ascontiguousarray(bits, "<u8").view(np.uint8)
    signs = np.unpackbits(octets, axis=2, count=p, bitorder="little").view(np.int8)
    signs *= 2
    signs -= 1
    return signs


def draw(seed: int, agents: int, p: int, strategies: int = 2, first_stream: int = 0) -> Market:
    """The market of a seed. NumPy keeps the raw output of PCG64 fixed across its releases."""

    def blocks() -> Iterator[np.ndarray]:
        numbers = range(first_stream, first_stream + strategies)
        sources = [stream(seed, agents, p, number).bit_generator for number in numbers]
        size, used = max(1, _WORDS_AT_ONCE // words(p)), used_bits(p)
        for first in range(0, agents, size):
            block = np.empty((strategies, min(size, agents - first), words(p)), np.uint64)
            for plane, source in zip(block, sources, strict=True):
                plane[:] = source.random_raw(plane.shape)
            block[..., -1] &= used[-1]
            yield block

    return Market(agents, p, blocks)


def from_bits(bits: np.ndarray, p: int) -> Market:
    return Market(bits.shape[1], p, lambda: iter([bits]))


def from_signs(tables: object, name: str = "tables", count: int | None = None) -> Market:
    """The market of a user's own (N, S, p) array of +1 and -1. `count` prescribes S."""
    allowed = f"it must be an array of +1 and -1 with shape (agents, {count or 'S'}, p)"
    try:
        signs = np.asarray(tables)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length: {allowed}") from None
    if signs.ndim != 3 or signs.shape[1] != (count or signs.shape[1]) or signs.size == 0:
        raise InputError(f"{name} has shape {signs.shape}: {allowed}")
    if signs.dtype.kind not in "iuf":
        raise InputError(f"{name} has type {signs.dtype}: {allowed}")
    if (wrong := np.abs(signs) != 1).any():
        raise InputError(f"{name} holds {signs[wrong][0]}: {allowed}")
    agents, count, p = signs.shape
    octets = np.zeros((count, agents, 8 * words(p)), np.uint8)
    octets[..., : -(-p // 8)] = np.packbits(signs.swapaxes(0, 1) > 0, axis=2, bitorder="little")
    return from_bits(octets.view("<u8").astype(np.uint64, copy=False), p)
