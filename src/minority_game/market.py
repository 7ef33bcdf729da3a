"""This module draws and stores the strategies of all agents, and defines a seed's random streams.

There are N agents with S strategies each. A strategy gives a bid of +1 or -1 for each of the p
values of the information mu. It is stored as p bits, packed into 64-bit words. A market is the
strategies of all agents, and a block is an array (S, agents, words) with those of some of them.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from minority_game.errors import InputError
from minority_game.inputs.values import round_near_integers

BITS_PER_WORD = 64
# A block holds about this many words of each strategy.
_WORDS_PER_BLOCK = 2**15

# These are the numbers of a market's random streams. Streams 0 to S - 1 draw the strategies.
INFORMATION_STREAM = 1000  # It draws mu in an on-line game.
CHOICE_STREAM = 1001  # It draws the agents' random choices.
FIELD_STREAM = 1002  # It draws the signs of the field that measures the response.
VARIANT_STREAM = 1003  # It serves the variants of the game that alter the drawn strategies.


def random_stream(seed: int, agents: int, p: int, number: int) -> np.random.Generator:
    """Returns a generator that depends only on the seed, N, p and the stream's `number`.

    Different numbers, such as the constants above, give independent streams.
    """
    sequence = np.random.SeedSequence(seed, spawn_key=(agents, p, number))
    return np.random.Generator(np.random.PCG64(sequence))


def words_for_bits(bit_count: int) -> int:
    """Returns the number of 64-bit words that hold this many bits."""
    return -(-bit_count // BITS_PER_WORD)


def used_bits(p: int) -> np.ndarray:
    """Returns a mask for one strategy: a row of words in which just the first p bits are set."""
    mask = np.full(words_for_bits(p), 2**BITS_PER_WORD - 1, np.uint64)
    mask[-1] >>= np.uint64(-p % BITS_PER_WORD)
    return mask


class Market(NamedTuple):
    """Gives the strategies of all agents in blocks, so that nobody needs to hold them all at once.

    Attributes:
        agents: N, the number of agents.
        p: The number of values of the information mu.
        blocks: A function that yields the same blocks at each call, for consecutive groups of
            agents. `block[a, i]` holds the words of strategy a of the block's agent i. Bit mu is
            set where that strategy bids +1, and the bits from p on are 0.
        background: For each mu, the total bid of further traders who never choose, if any.
    """

    agents: int
    p: int
    blocks: Callable[[], Iterator[np.ndarray]]
    background: np.ndarray | None = None

    def signs(self) -> np.ndarray:
        """Returns the strategies as an (S, N, p) array of +1 and -1."""
        return unpack_signs(np.concatenate(list(self.blocks()), axis=1), self.p)


def unpack_signs(bits: np.ndarray, p: int) -> np.ndarray:
    """Converts packed strategies of shape (S, N, words) to an int8 array (S, N, p) of +1 and -1."""
    packed_bytes = np.ascontiguousarray(bits, "<u8").view(np.uint8)
    signs = np.unpackbits(packed_bytes, axis=2, count=p, bitorder="little").view(np.int8)
    signs *= 2
    signs -= 1
    return signs


def draw(seed: int, agents: int, p: int, strategies: int = 2, first_stream: int = 0) -> Market:
    """Returns the random market of a seed. Strategy a comes from the stream `first_stream + a`.

    The bits are the raw output of PCG64, which NumPy keeps fixed across its releases.
    """

    def blocks() -> Iterator[np.ndarray]:
        """Draws the blocks anew from the start of the streams, so each call yields the same."""
        bit_generators = [
            random_stream(seed, agents, p, first_stream + strategy).bit_generator
            for strategy in range(strategies)
        ]
        words_per_strategy = words_for_bits(p)
        agents_per_block = max(1, _WORDS_PER_BLOCK // words_per_strategy)
        last_word_mask = used_bits(p)[-1]
        for first_agent in range(0, agents, agents_per_block):
            block_agents = min(agents_per_block, agents - first_agent)
            block = np.empty((strategies, block_agents, words_per_strategy), np.uint64)
            for strategy_bits, bit_generator in zip(block, bit_generators, strict=True):
                strategy_bits[:] = bit_generator.random_raw(strategy_bits.shape)
            block[..., -1] &= last_word_mask
            yield block

    return Market(agents, p, blocks)


def market_from_bits(bits: np.ndarray, p: int) -> Market:
    """Returns the market whose only block is `bits`, packed strategies of shape (S, N, words)."""
    return Market(bits.shape[1], p, lambda: iter([bits]))


def market_from_signs(tables: object, name: str = "tables", count: int | None = None) -> Market:
    """Checks a user's own strategies, and returns their market.

    Args:
        tables: An array of +1 and -1 with shape (N, S, p).
        name: What an error message calls that array.
        count: The S that it must have, or None if any will do.
    """
    allowed = f"it must be an array of +1 and -1 with shape (agents, {count or 'S'}, p)"
    try:
        signs = np.asarray(tables)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length: {allowed}") from None
    if signs.ndim != 3 or (count and signs.shape[1] != count) or signs.size == 0:
        raise InputError(f"{name} has shape {signs.shape}: {allowed}")
    if signs.dtype.kind not in "iuf":
        raise InputError(f"{name} has type {signs.dtype}: {allowed}")
    signs = round_near_integers(signs)
    if (is_invalid := np.abs(signs) != 1).any():
        raise InputError(f"{name} holds {signs[is_invalid][0]}: {allowed}")
    agents, strategies, p = signs.shape
    packed_bytes = np.packbits(signs.swapaxes(0, 1) > 0, axis=2, bitorder="little")
    padded_bytes = np.zeros((strategies, agents, 8 * words_for_bits(p)), np.uint8)
    padded_bytes[..., : packed_bytes.shape[2]] = packed_bytes
    return market_from_bits(padded_bytes.view("<u8").astype(np.uint64, copy=False), p)
