"""Lists the engines, and says which of them can play a run and what each would cost.

Each engine is declared once, as a subclass of `declaration.EngineType` in `paper_game.py` or in
`other_games.py`. All give the same result, so the choice between them is only about speed and
memory. Their times are fits to single-thread measurements, which `benchmarks costs` repeats.

A run's `needs` are words for the features that its variants ask of an engine, such as "learn" for
a hook of that name. An engine plays the run only if it offers them all, so none ignores a setting.
"""

from minority_game.engines.catalogue import other_games, paper_game
from minority_game.engines.catalogue.declaration import Candidate, EngineType, Workload
from minority_game.engines.catalogue.paper_game import PAPER_GAME_FEATURES
from minority_game.parameters import Parameters

ENGINES: dict[str, EngineType] = {
    member.name: member()
    for module in (paper_game, other_games)
    for member in vars(module).values()
    if isinstance(member, type) and EngineType in member.__bases__
}


def uses_paper_engines(run: Parameters) -> bool:
    """Returns whether a run is the paper's game, except possibly in how strategies are drawn."""
    return run.needs <= PAPER_GAME_FEATURES


def _estimates(work: Workload, is_paper_game: bool, needs: frozenset[str]) -> list[Candidate]:
    """Returns the estimates of the engines that play this kind of game and meet these needs."""
    estimates = (
        engine.estimate(work)
        for engine in ENGINES.values()
        if engine.is_for_paper_game == is_paper_game and needs <= engine.offers
    )
    return [estimate for estimate in estimates if estimate]


def paper_game_candidates(agents: int, p: int, steps: int) -> list[Candidate]:
    """Returns the engines of the paper's game, with their costs for a market of this size."""
    return _estimates(Workload(agents, p, steps), True, PAPER_GAME_FEATURES)


def engine_candidates(
    run: Parameters, threads: int = 1, records: frozenset[str] = frozenset()
) -> list[Candidate]:
    """Returns the engines that can play a run, with their costs, quickest first.

    `records` holds "bids" or "wealth" if the engine must be able to record these as it plays.
    """
    variants, needs = run.variants, run.needs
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
        is_mostly_frozen=abs(run.q0) > 10 * run.alpha**0.5 + 0.2,
        strategies=run.strategies,
        is_online=run.is_online,
        has_signal="signal" in needs,
        hook_ns=tuple(
            variant.seconds * 1e9 for variant in variants if variant.choose or variant.learn
        ),
    )
    estimates = _estimates(work, needs <= PAPER_GAME_FEATURES, needs | records)
    return sorted(estimates, key=lambda estimate: estimate.seconds)
