"""Sends an experiment to the worker processes of joblib, and plays its runs there.

An experiment is a function of the user's, and a run is one call of it. Its point is the dictionary
of its parameters. Workers outlive a sweep, and keep the modules that they have imported. So the
user's code travels by value, as this process has it now, and a worker forgets its own copies.
"""

import contextlib
import importlib
import os
import pickle
import sys
import uuid
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import cloudpickle

from minority_game import errors
from minority_game.experiments.by_value import Pickled, pickle_by_value
from minority_game.experiments.playing import play_run
from minority_game.experiments.points import Point, naming_the_run
from minority_game.experiments.rows import RunRows
from minority_game.machine import modules, progress

# A worker is in the middle of these modules while it forgets the package's others.
_KEPT_MODULES = (__package__, errors.__name__, progress.__name__)
# This maps the text of each warning to its category.
Warnings = dict[str, type[Warning]]


def _package_stamp() -> int:
    """Returns a number that changes when a file of this package is edited."""
    package_folder = Path(__file__).parents[1]
    return sum(path.stat().st_mtime_ns for path in package_folder.rglob("*.py"))


class Shipment(NamedTuple):
    """Holds all that a worker needs for the runs of one sweep, apart from their points.

    Attributes:
        sweep_id: A name that no other sweep has.
        function: The experiment.
        folder: The caller's working folder.
        import_folders: The folders other than those of libraries in which the caller finds modules.
        package_stamp: A number that changes when this package is edited.
    """

    sweep_id: str
    function: Pickled
    folder: str
    import_folders: list[str]
    package_stamp: int

    @classmethod
    def pack(cls, function: Callable[..., Any]) -> "Shipment":
        """Returns the shipment for a new sweep of this function."""
        folders = [str(Path(entry).absolute()) for entry in sys.path]
        return cls(
            sweep_id=uuid.uuid4().hex,
            function=pickle_by_value(function),
            folder=str(Path.cwd()),
            import_folders=[folder for folder in folders if not modules.is_library_path(folder)],
            package_stamp=_package_stamp(),
        )


# In a worker, this holds the shipment of the latest sweep that it has played a run of.
_latest_shipment: Shipment | None = None


def _forget_modules(shipment: Shipment) -> None:
    """Makes this worker import the user's modules anew, and the package's if they were edited.

    It does so once for each sweep, and takes over the caller's folders to import from.
    """
    global _latest_shipment
    previous, _latest_shipment = _latest_shipment, shipment
    if previous and previous.sweep_id == shipment.sweep_id:
        return
    names = list(modules.user_modules())
    if previous and previous.package_stamp != shipment.package_stamp:
        own_names = [name for name in sys.modules if name.partition(".")[0] == modules.PACKAGE]
        names += [name for name in own_names if not name.startswith(_KEPT_MODULES)]
    for name in names:
        del sys.modules[name]
    other_folders = [folder for folder in sys.path if folder not in shipment.import_folders]
    sys.path[:] = [*shipment.import_folders, *other_folders]
    importlib.invalidate_caches()


@contextlib.contextmanager
def _raising_sendable_errors() -> Iterator[None]:
    """Replaces an error that could not be unpickled again by a RuntimeError with its text."""
    try:
        yield
    except Exception as error:
        try:
            pickle.loads(cloudpickle.dumps(error))
        except Exception:
            raise RuntimeError(f"{type(error).__name__}: {error}") from error
        raise


def play_shipped_run(shipment: Shipment, point: Point) -> tuple[RunRows, Warnings]:
    """Plays one run in a worker, and returns its rows and its warnings.

    The values in `point` are those of `pickle_objects`. The run plays in the caller's working
    folder, if this machine has it.
    """
    with contextlib.suppress(OSError):
        os.chdir(shipment.folder)
    with warnings.catch_warnings(record=True) as caught:
        _forget_modules(shipment)
        function = shipment.function.load()
        copied_point = {
            name: value.load() if isinstance(value, Pickled) else value
            for name, value in point.items()
        }
        with naming_the_run(copied_point), _raising_sendable_errors(), progress.hiding_bars():
            rows = play_run(function, copied_point)
    return rows, {str(warning.message): warning.category for warning in caught}
