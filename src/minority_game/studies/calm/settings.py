"""The settings of the small game. They stand apart, so that an edit to the plan replays no run."""

import attrs

from minority_game.inputs.seeds import read_seed
from minority_game.inputs.values import field, integer, real


@attrs.frozen(kw_only=True)
class SmallGame:
    alpha: float = field(real, 1e-12, 0.33)
    p: int = field(integer, 2, 3000)  # beyond this, its sums would not be exact in floats
    seed: int = field(read_seed, default=1)
    steps: int = field(integer, 2, 10**5)
