"""An example of an experiment: what do speculators gain from producers, who never adapt?

`config/config.yaml` has its sweep, as a comment. Copy this file to start an experiment of your own.
"""

import minority_game as mg


def market(producers: int, seed: int) -> object:
    """Plays 200 speculators against that many producers, and returns how each group has fared."""
    groups = {
        "producers": mg.Group(agents=producers, memory=7, strategies=1),
        "speculators": mg.Group(agents=200, memory=7),
    }
    arena = mg.Arena(groups, seed=seed, ties="random")
    arena.play(20_000)  # The speculators learn in these rounds, which are not measured.
    return arena.play(20_000)
