"""Starts the command line, unless its imports are missing or would not fit under `ulimit -v`."""

import os
import sys

from minority_game.machine.limits import address_space_limit

# Under this limit, the command stops before it imports even its check of the memory.
_MIN_MIB_TO_START = 48
_RECOMMENDED_MIB = 600


def _exit_with_error(message: object) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(2)


def _run_command() -> None:
    """Checks that `ulimit -v` leaves room to load NumPy, then runs the command."""
    from minority_game.machine import ram

    try:
        ram.require_library("numpy")
    except MemoryError as error:
        _exit_with_error(error)
    from minority_game import cli

    cli.main()


def main() -> None:
    """Runs the command if `ulimit -v` leaves room to start, and names any missing dependency."""
    # BLAS would reserve memory for a thread on every core, though the engines do the work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    limit_bytes = address_space_limit()
    if limit_bytes is not None and limit_bytes // 2**20 < _MIN_MIB_TO_START:
        _exit_with_error(
            f"minority-game needs about {_RECOMMENDED_MIB} MiB of memory, "
            f"but `ulimit -v` allows only {limit_bytes // 2**20} MiB"
        )
    from minority_game.machine.install import describe_missing_dependencies

    try:
        _run_command()
    except ModuleNotFoundError as error:
        if message := describe_missing_dependencies():
            _exit_with_error(f"{error}, and {message}")
        raise
    # This command itself needs few packages, but the workflow that it writes needs them all.
    if sys.argv[1:2] == ["init"] and (message := describe_missing_dependencies()):
        print(f"warning: the workflow cannot run yet, because {message}", file=sys.stderr)


if __name__ == "__main__":
    main()
