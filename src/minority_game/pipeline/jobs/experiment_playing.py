"""Checks an experiment of the user's, or plays one of its runs, inside a worker process.

An experiment is a function in the user's own file, and a run is one call of it. `code` holds the
fields of its `UserCode`, which lists that file, the user's modules that it imports, and its data.
A worker serves one experiment, and one request at a time.
"""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from minority_game.errors import InputError
from minority_game.experiments.playing import play_run
from minority_game.experiments.points import check_parameter_names
from minority_game.machine.streams import printing_to
from minority_game.pipeline.files.fingerprint import require_unchanged_source, run_source_digest
from minority_game.pipeline.files.runs import write_run
from minority_game.pipeline.files.user_code import UserCode
from minority_game.pipeline.jobs.experiment_loading import LoadedExperiment

_experiment: LoadedExperiment | None = None


@contextlib.contextmanager
def _calling_user_code(code: dict[str, Any], log_file: str) -> Iterator[LoadedExperiment]:
    """Yields this worker's experiment, and adds all that it prints to a log file.

    Any error inside becomes an InputError, and its traceback goes to the log. The working folder
    is restored afterwards.
    """
    global _experiment
    experiment = _experiment = _experiment or LoadedExperiment(UserCode(**code))
    with printing_to(log_file), contextlib.chdir(os.curdir):
        try:
            yield experiment
            experiment.require_known_modules()
        except BaseException as error:
            experiment.print_traceback(error)
            raise InputError(experiment.describe_error(error)) from None


def check(code: dict[str, Any], parameter_names: list[list[str]]) -> str:
    """Loads the experiment, and raises InputError unless it takes each of these lists of names.

    Otherwise it returns "", because a worker's function returns a note for the user.
    """
    with _calling_user_code(code, log_file=os.devnull) as experiment:
        for names in parameter_names:
            check_parameter_names(experiment.function, names)
    return ""


def play_and_store(
    code: dict[str, Any],
    code_roots: list[str],
    settings: dict[str, Any],
    source: str,
    output: str,
    log_file: str,
) -> str:
    """Plays one run and writes its run file. Returns "", as it has no note for the job's log.

    Args:
        code: The files behind the experiment.
        code_roots: The functions and modules at which this package's part of its code starts.
        settings: What the run file stores beside the result, with the run's "parameters".
        source: The digests that the package's and the user's code had when the workflow started,
            as "LIBRARY-USER". If either has changed by the end of the run, nothing is stored.
        output: The path of the run file.
        log_file: The file that gets what the run prints.
    """

    def require_unchanged_files() -> None:
        present_source = f"{run_source_digest(*code_roots)}-{UserCode(**code).digest()}"
        require_unchanged_source(source, present_source)

    require_unchanged_files()
    with _calling_user_code(code, log_file) as experiment:
        rows, index_columns = play_run(experiment.function, settings["parameters"])
    require_unchanged_files()
    write_run(Path(output), settings, {"index": index_columns, "rows": rows}, source)
    return ""
