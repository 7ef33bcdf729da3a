"""A market of four groups, which differ in memory and in the number of strategies."""

from typing import Any

import attrs

from minority_game.arenas.arena import Arena
from minority_game.arenas.groups import Group
from minority_game.inputs.seeds import read_seed
from minority_game.inputs.values import field, integer

# Each group's share of the agents, what its memory lacks of the largest, and its S.
_GROUPS = ((0.2, 2, 2), (0.2, 0, 1), (0.4, 0, 2), (0.2, 0, 4))


@attrs.frozen(kw_only=True)
class MixedMarket:
    agents: int = field(integer, 5, 10**6)
    memory: int = field(integer, 2, 20)  # the largest
    seed: int = field(read_seed, default=1)
    steps: int = field(integer, 2, 10**6)  # of 2^memory rounds each


def groups_of(agents: float, memory: int) -> dict[str, Group]:
    return {
        f"M = {memory - less}, S = {strategies}": Group(
            agents=round(share * agents), memory=memory - less, strategies=strategies
        )
        for share, less, strategies in _GROUPS
    }


def gains(run: MixedMarket, threads: int) -> dict[str, Any]:
    """Over the second half of the steps."""
    arena = Arena(groups_of(run.agents, run.memory), "random", "linear", run.seed)
    arena.play(rounds := run.steps // 2 * 2**run.memory)
    played = arena.play(rounds)
    return {"sigma": played.sigma, "gains": played.groups["gain"].to_dict()}
