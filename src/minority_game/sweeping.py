"""`sweep`: every combination of some parameters, on all cores, as one table."""

import itertools
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import FIRST_EXCEPTION, CancelledError, ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, Any

import attrs

from minority_game.engines.choice import usable_methods
from minority_game.engines.costs import is_batch
from minority_game.engines.shared_markets import SharedMarket, market_key
from minority_game.game import observe
from minority_game.grid import points
from minority_game.inputs.seeds import warn_of_none
from minority_game.inputs.values import integer
from minority_game.machine import limits, ram
from minority_game.machine.progress import overseer, progress_bar
from minority_game.parameters import MAX_THREADS, Parameters

if TYPE_CHECKING:
    import pandas as pd


def _in_turn(runs: list[Parameters], threads: int) -> Iterator[tuple[int, SharedMarket]]:
    """Each run's index and market: a few markets at a time, so that few are held at once."""
    groups: dict[tuple[Any, ...], list[int]] = {}
    for index, run in enumerate(runs):
        groups.setdefault(market_key(run), []).append(index)
    # The largest first, or one of them would end up running alone.
    ordered = sorted(groups.values(), key=lambda group: -runs[group[0]].agents * runs[group[0]].p)
    for first in range(0, len(ordered), threads):
        lanes = [
            zip(group, itertools.repeat(SharedMarket(not all(is_batch(runs[i]) for i in group))))
            for group in ordered[first : first + threads]
        ]
        yield from filter(None, itertools.chain(*itertools.zip_longest(*lanes)))


def sweep(*, threads: int | None = None, **parameters: Any) -> "pd.DataFrame":
    """Runs `simulate` for every combination of the values given.

    Args:
        threads: how many runs play at once (one per core). It never changes the result.
        parameters: the settings of `simulate`, but for `record` and `theta`. Each is one value,
            or a list, range or array of them. The last one varies fastest.

    Returns:
        A pandas table with one row per run, and with the columns of `Result.as_dict`.

    Raises:
        InputError: some point is not allowed. No run has started then.
        TooLargeError: some run would not fit in memory.

    Example:
        >>> table = mg.sweep(agents=[51, 101], memory=[3, 5], seed=range(2), steps=50)
        >>> len(table), sorted(set(table.p))
        (8, [8, 32])
    """
    warn_of_none(parameters.get("seed", 1))
    asked = points(parameters)
    runs = list(dict.fromkeys(asked))
    if repeats := len(asked) - len(runs):
        text = f"sweep drops {repeats} repeats among its {len(asked)} runs, as they would be equal"
        warnings.warn(f"{text}. For other markets, give other seeds.", stacklevel=2)
    threads = limits.cores() if threads is None else integer("threads", threads, 1, MAX_THREADS)
    ram.require_library("pandas")
    largest = max(usable_methods(run)[0].bytes for run in runs)
    # While the last runs of some markets end, the next markets are already being drawn.
    threads = max(1, min(threads, len(runs), ram.available() // (2 * largest)))
    called_off = threading.Event()

    def check() -> None:
        if called_off.is_set():
            raise CancelledError

    def play(index: int, market: SharedMarket) -> dict[str, Any]:
        overseer.set(check)
        return observe(runs[index], market.start(runs[index])).as_dict()

    with ThreadPoolExecutor(threads) as pool, progress_bar(len(runs), "sweep", "run") as tick:
        try:
            futures = {i: pool.submit(play, i, market) for i, market in _in_turn(runs, threads)}
            waiting = set(futures.values())
            while waiting:  # the timeout lets the bar appear before a long run ends
                ended, waiting = wait(waiting, 0.3, FIRST_EXCEPTION)
                tick(len([future.result() for future in ended]))
        finally:
            called_off.set()
            pool.shutdown(cancel_futures=True)
    import pandas as pd

    table = pd.DataFrame([futures[i].result() for i in range(len(runs))])
    table = table.astype({"drift": float, "phi": float})
    # A plot then knows the game also after columns are dropped.
    settings = attrs.asdict(runs[0])
    varied = [name for name in settings if table[name].nunique() > 1]
    fixed = {name: value for name, value in settings.items() if name not in (*varied, "seed")}
    table.attrs["sweep"] = {"fixed": fixed, "varied": varied}
    return table
