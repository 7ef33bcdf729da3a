"""A population of sample agents for eq:singleagent, with their spins and white noise."""

import numpy as np

from minority_game.jit import kernel

# Samples are stored in tiles, so that a tile's whole history stays in cache for a step.
TILE = 256


@kernel(fastmath={"reassoc", "contract"})
def _step(
    q: np.ndarray,
    spins: np.ndarray,
    noise: np.ndarray,
    fresh: np.ndarray,
    push: np.ndarray,
    moments: np.ndarray,
) -> None:
    t = len(push)
    s, z = np.empty(TILE), np.empty(TILE)
    for tile in range(len(q)):
        own, live = q[tile], min(TILE, len(fresh) - tile * TILE)
        for u in range(t):
            old_s, old_z, by_s, by_z = spins[tile, u], noise[tile, u], push[u, 0], push[u, 1]
            for k in range(TILE):
                own[k] += by_s * old_s[k] + by_z * old_z[k]
        for k in range(TILE):
            s[k] = (1.0 if own[k] >= 0 else -1.0) if k < live else 0.0
            z[k] = fresh[tile * TILE + k] if k < live else 0.0
            spins[tile, t, k], noise[tile, t, k] = s[k], z[k]
        for u in range(t + 1):
            old_s, old_z = spins[tile, u], noise[tile, u]
            ss = sz = zs = zz = 0.0
            for k in range(TILE):
                ss += s[k] * old_s[k]
                sz += s[k] * old_z[k]
                zs += z[k] * old_s[k]
                zz += z[k] * old_z[k]
            moments[0, u, 0] += ss
            moments[0, u, 1] += sz
            moments[1, u, 0] += zs
            moments[1, u, 1] += zz


class Population:
    """The history is the sequence s(0), z(0), s(1), z(1), ..., where z is white noise."""

    def __init__(self, samples: int, steps: int, q0: float, source: np.random.Generator) -> None:
        tiles = -(-samples // TILE)
        self._samples, self._source = samples, source
        self._q = np.full((tiles, TILE), q0)
        self._spins = np.empty((tiles, steps, TILE), np.int8)
        self._noise = np.empty((tiles, steps, TILE), np.float32)

    def step(self, push: np.ndarray) -> np.ndarray:
        """Adds push . history to q, then extends the history by s(t) and z(t).

        Returns the sample means of s(t) and of z(t) times each item of the history.
        """
        moments = np.zeros((2, len(push) // 2 + 1, 2))
        fresh = self._source.standard_normal(self._samples, np.float32)
        _step(self._q, self._spins, self._noise, fresh, push.reshape(-1, 2), moments)
        return moments.reshape(2, -1) / self._samples

    def frozen_share(self, window: slice) -> float:
        """The share of the samples that never switch in the window."""
        spins = self._spins[:, window]
        return int(np.count_nonzero(spins.min(axis=1) * spins.max(axis=1) > 0)) / self._samples
