"""Lists the engines, and says which of them can play a run and what each would cost.

Each engine is declared once, as a subclass of `declaration.EngineType` in `paper_game.py` or in
`other_games.py`. All give the same result, so the choice between them is only about speed and
memory. Their times are fits to single-thread measurements, which `benchmarks costs` repeats.

`run` holds the settings of one simulation. The paper's game is the batch game with two strategies.
A variant is a setting that departs from it through functions called hooks: `market` changes how the
strategies are drawn, and `choose`, `signal` and `learn` change the play. A run's `needs` are tags
for what its variants ask of an engine, such as the names of their hooks. An engine plays the run
only if it offers them all, so none ignores a setting. `PAPER_GAME_FEATURES` is {"market"}.

A `Candidate` holds an engine's name, and its estimated `seconds` and `bytes` for one run.
"""

import inspect

from minority_game.engines.catalogue import other_games, paper_game
from minority_game.engines.catalogue.declaration import Candidate, EngineType, Workload
from minority_game.engines.catalogue.paper_game import PAPER_GAME_FEATURES
from minority_game.parameters import Parameters

ENGINES: dict[str, EngineType] = {
    member.name: member()
    for module in (paper_game, other_games)
    for member in vars(module).values()
    if inspect.isclass(member) and issubclass(member, EngineType) and not inspect.isabstract(member)
}


def uses_paper_engines(run: Parameters) -> bool:
    """Returns whether a run is the paper's game, except possibly in how strategies are drawn."""
    return run.needs <= PAPER_GAME_FEATURES


def engine_candidates(
    run: Parameters, threads: int = 1, records: frozenset[str] = frozenset()
) -> list[Candidate]:
    """Returns the engines that can play a run, with their costs, quickest first.

    `records` holds "bids" or "wealth" if the engine must be able to record these as it plays.
    `run.variants` maps the variants in force to their values. A variant's `seconds` is the time of
    its hooks for each agent and choice.
    """
    variants, needs = run.variants, run.needs
    # The density is the share of the entries in which an agent's two strategies differ. It is
    # 1/2, unless a variant draws them otherwise, and then it is the first of that one's `moments`.
    densities = [
        variant.moments(value, run.alpha)[0]
        for variant, value in variants.items()
        if variant.market
    ]
    work = Workload(
        run.agents,
        run.p,
        run.steps,
        threads,
        density=max(densities, default=0.5),
        # After a strongly biased start q0, few agents ever switch. alpha is p / agents.
        is_mostly_frozen=abs(run.q0) > 10 * run.alpha**0.5 + 0.2,
        strategies=run.strategies,
        is_online=run.is_online,
        has_signal="signal" in needs,
        has_random_ties="ties" in needs,
        hook_ns=tuple(
            variant.seconds * 1e9 for variant in variants if variant.choose or variant.learn
        ),
    )
    is_paper_game, required = needs <= PAPER_GAME_FEATURES, needs | records
    estimates = (
        engine.estimate(work)
        for engine in ENGINES.values()
        if engine.is_for_paper_game == is_paper_game and required <= engine.offers
    )
    # An engine returns None for work that it declines.
    return sorted(filter(None, estimates), key=lambda estimate: estimate.seconds)
