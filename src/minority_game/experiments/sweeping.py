"""Plays an experiment for every combination of its parameters, in this process or through joblib.

An experiment is a function of the user's, and a run is one call of it. Its point is the dictionary
of its parameters, and an axis is one parameter with the list of its values.
"""

import copy
import threading
from collections.abc import Callable, Generator, Mapping
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any

import joblib
import numpy as np

from minority_game.errors import InputError, warn
from minority_game.experiments import shipping
from minority_game.experiments.by_value import pickle_objects
from minority_game.experiments.child import play_in_child
from minority_game.experiments.playing import is_inside_run, play_run
from minority_game.experiments.points import (
    Point,
    all_points,
    check_parameter_names,
    naming_the_run,
    to_python,
    without_repeats,
)
from minority_game.experiments.rows import RunRows
from minority_game.grid import axis_values, require_few_runs
from minority_game.inputs.seeds import read_seed
from minority_game.machine import limits, progress, ram

if TYPE_CHECKING:
    import pandas as pd

_SECONDS_UNTIL_BAR = 1.1


def _read_axes(parameters: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Returns the values of each parameter as a list, and warns if it drops any that repeat."""
    axes = {}
    for name, given in parameters.items():
        values = list(map(to_python, axis_values(name, given)))
        if name == "seed":  # As in a sweep of `simulate`, a generator gives one seed.
            generators = np.random.Generator | np.random.SeedSequence
            values = [read_seed(name, x) if isinstance(x, generators) else x for x in values]
        axes[name] = without_repeats(values)
        if repeats := len(values) - len(axes[name]):
            warn(f"sweep drops {repeats} repeats among the values of {name}")
    require_few_runs(axes)
    return axes


def _play_here(function: Callable[..., Any], point: Point) -> RunRows:
    """Plays a run in this process. As in a worker, it gets its own copies of the parameters."""
    copied_point = dict(point)
    for name, value in point.items():
        with suppress(TypeError):  # Some objects, such as an open file, cannot be copied.
            copied_point[name] = copy.deepcopy(value)
    with naming_the_run(point), progress.hiding_bars():
        return play_run(function, copied_point)


def _play_task(
    shipment: shipping.Shipment, index: int, point: Point
) -> tuple[int, RunRows, shipping.Warnings]:
    """Plays a run wherever joblib has sent it, and returns its index, its rows and its warnings."""
    has_process_to_itself = threading.current_thread() is threading.main_thread()
    play = shipping.play_shipped_run if has_process_to_itself else play_in_child
    return index, *play(shipment, point)


def _make_parallel(threads: int | None, runs: int) -> joblib.Parallel | None:
    """Returns joblib's runner for that many runs, or None if it would play them in this process.

    It has `threads` workers. With None, it follows the user's `joblib.parallel_config`, or else
    starts one process for each core.
    """
    backend, configured_workers = joblib.parallel.get_active_backend()
    is_default_backend = isinstance(backend, joblib.parallel.LokyBackend)
    all_workers = min(limits.usable_cores(), runs) if is_default_backend else -1
    workers = threads or configured_workers or all_workers
    if workers == 1 or joblib.effective_n_jobs(workers) == 1:
        return None
    # Without a generator, the progress shows only at the end.
    return_as = "generator_unordered" if backend.supports_return_generator else "list"
    return joblib.Parallel(workers, return_as=return_as)


def _play_in_workers(
    parallel: joblib.Parallel, function: Callable[..., Any], axes: dict[str, list[Any]]
) -> Generator[tuple[int, RunRows], None, None]:
    """Yields the index and the rows of each run as it ends. Closing this stops the workers.

    The index counts the points of the `axes`. The runs' warnings are issued here, each text once.
    """
    shipment = shipping.Shipment.pack(function)
    points = all_points({name: pickle_objects(values) for name, values in axes.items()})
    tasks = (joblib.delayed(_play_task)(shipment, *task) for task in enumerate(points))
    issued_texts = set()
    for index, rows, run_warnings in parallel(tasks):
        for text, category in run_warnings.items():
            if text not in issued_texts:
                issued_texts.add(text)
                warn(text, category)
        yield index, rows


def sweep_experiment(
    function: Callable[..., Any], parameters: Mapping[str, Any], threads: int | None
) -> "pd.DataFrame":
    """Calls a function for every combination of the parameters' values, and returns one table.

    `threads` is the number of worker processes, or None for one on each core. With 1, the runs
    play in this process. So they do if the caller is itself a run, which has its core already.
    """
    if not callable(function):
        raise InputError(
            f"the first argument of sweep must be a function, not {type(function).__name__}. "
            "Give all settings by name, as in sweep(alpha=[0.5, 1])"
        )
    check_parameter_names(function, parameters)
    axes = _read_axes(parameters)
    points = all_points(axes)
    ram.require_library("pandas")  # This checks that there is enough memory to import it.
    if parallel := _make_parallel(1 if is_inside_run() else threads, len(points)):
        outcomes = _play_in_workers(parallel, function, axes)
    else:
        outcomes = ((index, _play_here(function, point)) for index, point in enumerate(points))

    rows_by_index = {}
    with (
        progress.progress_bar(len(points), label="sweep", unit="run") as advance,
        closing(outcomes),
    ):
        # This makes the bar appear before a long first run ends.
        timer = threading.Timer(_SECONDS_UNTIL_BAR, advance, args=[0])
        timer.start()
        try:
            for index, rows in outcomes:
                rows_by_index[index] = rows
                advance(1)
        finally:
            timer.cancel()
    from minority_game.experiments.table import build_table

    return build_table(list(axes), points, [rows_by_index[index] for index in range(len(points))])
