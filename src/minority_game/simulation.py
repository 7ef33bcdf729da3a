"""Defines `simulate` and `play`, which play a game from start to end in one call."""

from collections.abc import Iterable
from typing import Any

from minority_game.game import Game
from minority_game.game.playing import observe, play_on
from minority_game.game.state import GameState
from minority_game.inputs.seeds import warn_if_seed_is_none
from minority_game.market import market_from_signs
from minority_game.parameters import VARIANT_NAMES, Parameters, parse_settings
from minority_game.results import Result, Trajectory
from minority_game.signatures import with_variant_arguments

# The pickles and the studies of earlier releases look for all of these names in this module.
__all__ = ["Result", "Trajectory", "observe", "play", "simulate"]


@with_variant_arguments(Parameters)
def simulate(
    *,
    alpha: float | None = None,
    memory: int | None = None,
    p: int | None = None,
    agents: int = 4000,
    q0: float = 0.0,
    seed: Any = 1,
    steps: int = 2000,
    burn_in: int | None = None,
    record: str | Iterable[str] = (),
    theta: float = 0.05,
    threads: int = 1,
    **variants: Any,
) -> Result:
    """Draws the agents' strategies, plays the minority game, and measures it after the burn-in.

    N agents each hold two strategies, which are random tables from the p values of a public
    piece of information to a bid of +1 or -1. Each plays the one that would have been in the
    minority more often. The defaults give Heimel and Coolen's batch game.

    Args:
        alpha: p / N. The game uses p = round(alpha N).
        memory: M, in place of alpha. It sets p = 2^M, and nothing else.
        p: p itself, in place of alpha.
        agents: N.
        q0: every agent's initial valuation, which is half its first strategy's head start.
        seed: with N and p, it decides the strategies. From a NumPy Generator or SeedSequence,
            a whole number is drawn and recorded.
        steps: how many steps to play. A batch step plays all p values of the information at once.
            The on-line game plays one in each round, and its step is p rounds.
        burn_in: the first measured step. None means half of `steps`.
        record: one or more of the arrays that `Result` lists, such as "attendance".
        theta: the size of the field on the valuations that measures the recorded "response".
        threads: threads for a large batch game. They never change the result.
        {variants}

    Raises:
        InputError: a setting is out of range, or the combination has no meaning.
        TooLargeError: the run would not fit in memory.

    Example:
        >>> run = mg.simulate(agents=500, alpha=1, steps=400)
        >>> round(run.c, 1), run.sigma < 1
        (0.6, True)
    """
    warn_if_seed_is_none(seed)
    size = {"alpha": alpha, "memory": memory, "p": p, "agents": agents, "steps": steps}
    checked = parse_settings({**size, "q0": q0, "seed": seed, "burn_in": burn_in, **variants})
    game_names = ("alpha", "agents", "seed", *VARIANT_NAMES)
    settings = {name: getattr(checked, name) for name in game_names}
    # Without `tables`, the strategies are drawn from the seed.
    state = GameState(settings, tables=None, q0=checked.q0, threads=threads)
    # The game will not be continued, so its final position is not kept.
    return play_on(state, checked.steps, checked.burn_in, record, theta, keeps_position=False)


def play(strategies: Any, q0: Any, steps: int, *, threads: int = 1) -> Trajectory:
    """Plays the batch game on your own strategies, and returns every spin.

    A spin is +1 in a step in which the agent plays its first strategy, and else -1.

    Args:
        strategies: an array of +1 and -1 with shape (N, 2, p). It holds the bids of each agent's
            two strategies for each of the p values of the information.
        q0: the initial valuation, which is half the first strategy's head start. It is one number,
            or one for each agent.
        steps: the number of rows of `.spins`.
        threads: threads for a large game. They never change the result.

    Example:
        >>> strategies = np.random.default_rng(1).choice([-1, 1], (50, 2, 20))
        >>> mg.play(strategies, q0=0, steps=10).spins.shape
        (10, 50)
    """
    tables = market_from_signs(strategies, name="strategies", count=2)
    game = Game(tables=tables, q0=q0, threads=threads)
    spins: Any = game.run(steps, record="spins").spins
    return Trajectory(spins)
