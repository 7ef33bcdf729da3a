"""Defines `sweep`, which plays every combination of some parameters and returns one table.

A run is one simulation, given by its `Parameters`. Its market is the strategies of its N agents,
each with p bids. Runs with the same seed and sizes can use one `SharedMarket`, which prepares the
market once and starts an engine, the object that plays the game, for each of them.
"""

import itertools
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, Any

import attrs

from minority_game.engines.catalogue import uses_paper_engines
from minority_game.engines.choice import usable_candidates
from minority_game.engines.shared_markets import SharedMarket, market_key
from minority_game.errors import warn
from minority_game.game.playing import observe
from minority_game.grid import expand_axes
from minority_game.inputs.seeds import warn_if_seed_is_none
from minority_game.inputs.values import integer
from minority_game.machine import limits, ram
from minority_game.machine.progress import hiding_bars, progress_bar
from minority_game.measure.observables import OBSERVABLE_FIELDS
from minority_game.parameters import MAX_THREADS, Parameters

if TYPE_CHECKING:
    import pandas as pd


def _playing_order(runs: list[Parameters], threads: int) -> Iterator[tuple[int, SharedMarket]]:
    """Yields each run's index, with the market that it shares with others, in the order to play.

    The runs of `threads` markets take turns. So each thread has a market of its own to prepare,
    and only a few markets are in memory at once.
    """
    by_market: dict[tuple[Any, ...], list[int]] = {}
    for index, run in enumerate(runs):
        by_market.setdefault(market_key(run), []).append(index)
    # The largest markets go first, or one of them would end up running alone.
    groups = sorted(by_market.values(), key=lambda group: -runs[group[0]].agents * runs[group[0]].p)
    for first in range(0, len(groups), threads):
        queues = []
        for group in groups[first : first + threads]:
            # `uses_paper_engines` says that a run is the standard game. Such runs copy one prepared
            # engine. Any other run builds its own, so the strategies must stay in memory for it.
            keeps_strategies = not all(uses_paper_engines(runs[index]) for index in group)
            queues.append(zip(group, itertools.repeat(SharedMarket(keeps_strategies))))
        yield from filter(None, itertools.chain(*itertools.zip_longest(*queues)))


def sweep(
    function: Callable[..., Any] | None = None, /, *, threads: int | None = None, **parameters: Any
) -> "pd.DataFrame":
    """Runs `simulate`, or a function of your own, for every combination of the values given.

    Args:
        function: your experiment, which takes the parameters by name. It returns a dictionary of
            numbers, booleans or strings, a `Result`, the result of `Arena.play`, or a pandas table.
            Its runs play in other processes, through joblib, or with `threads=1` in this one.
            The global generators of NumPy and of `random` are seeded from each run's parameters.
        threads: how many runs play at once (one per core). It never changes the result.
        parameters: those of your function, or else the settings of `simulate`, except `record` and
            `theta`. Each is one value, or a list, range or array of them. The last varies fastest.

    Returns:
        A pandas table with a column for each parameter and each result. It has one row per run, or
        one for each group of an arena, or the rows of your table.

    Raises:
        InputError: some point is not allowed. No run has started then.
        TooLargeError: some run would not fit in memory.

    Example:
        >>> table = mg.sweep(agents=[51, 101], memory=[3, 5], seed=range(2), steps=50)
        >>> len(table), sorted(set(table.p))
        (8, [8, 32])
        >>> def market(memory, seed):
        ...     return mg.Arena({"all": mg.Group(agents=51, memory=memory)}, seed=seed).play(100)
        >>> list(mg.sweep(market, memory=[2, 4], seed=range(3), threads=1))
        ['memory', 'seed', 'group', 'agents', 'success', 'gain', 'sigma', 'predictability']
    """
    if threads is not None:
        threads = integer("threads", threads, low=1, high=MAX_THREADS)
    if function is None:
        return _sweep_games(parameters, threads or limits.usable_cores())
    from minority_game.experiments.sweeping import sweep_experiment

    return sweep_experiment(function, parameters, threads)


def _sweep_games(parameters: dict[str, Any], threads: int) -> "pd.DataFrame":
    """Returns the table of `simulate` for every combination of values, from that many threads."""
    warn_if_seed_is_none(parameters.get("seed", 1))
    all_runs = expand_axes(parameters)
    runs = list(dict.fromkeys(all_runs))
    if repeats := len(all_runs) - len(runs):
        text = (
            f"sweep drops {repeats} repeats among its {len(all_runs)} runs, as they would be equal"
        )
        warn(f"{text}. For other markets, give other seeds.")
    ram.require_library("pandas")  # This checks that there is enough memory to import it.
    # The first candidate is the engine that will play the run, and `bytes` the memory it needs.
    largest_bytes = max(usable_candidates(run)[0].bytes for run in runs)
    # While the last runs of some markets end, the next markets are already being drawn.
    threads = max(1, min(threads, len(runs), ram.available() // (2 * largest_bytes)))
    is_cancelled = threading.Event()

    def stop_if_cancelled() -> None:
        """Ends the calling thread's run, once another has failed or the user has interrupted."""
        if is_cancelled.is_set():
            raise CancelledError

    def play(index: int, market: SharedMarket) -> dict[str, Any]:
        """Plays the run with this index, and returns its settings and observables by name."""
        with hiding_bars(on_progress=stop_if_cancelled):
            return observe(runs[index], market.start(runs[index])).as_dict()

    with (
        ThreadPoolExecutor(threads) as pool,
        progress_bar(len(runs), label="sweep", unit="run") as advance_progress,
    ):
        try:
            futures = {
                index: pool.submit(play, index, market)
                for index, market in _playing_order(runs, threads)
            }
            waiting = set(futures.values())
            while waiting:  # The timeout lets the bar appear before a long run ends.
                ended, waiting = wait(waiting, timeout=0.3, return_when=FIRST_EXCEPTION)
                advance_progress(len([future.result() for future in ended]))
        finally:
            is_cancelled.set()
            pool.shutdown(cancel_futures=True)
    import pandas as pd

    table = pd.DataFrame([futures[i].result() for i in range(len(runs))])
    table = table.astype({name: float for name in OBSERVABLE_FIELDS if name in table})
    # With these attributes, a plot knows the game even after columns have been dropped.
    settings = attrs.asdict(runs[0])
    varied = [name for name in settings if table[name].nunique() > 1]
    fixed = {name: value for name, value in settings.items() if name not in (*varied, "seed")}
    table.attrs["sweep"] = {"fixed": fixed, "varied": varied}
    return table
