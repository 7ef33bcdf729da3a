"""Starts the command line, unless even its imports would not fit under `ulimit -v`."""

import os
import sys

from minority_game.machine.limits import address_space_limit

# Under this limit, the command stops before it imports even its check of the memory.
_MIN_MIB_TO_START = 48
_RECOMMENDED_MIB = 600


def _exit_with_error(message: object) -> None:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(2)


def main() -> None:
    """Checks that `ulimit -v` leaves room to start and to load NumPy, then runs the command."""
    # BLAS would reserve memory for a thread on every core, though the engines do the work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    limit_bytes = address_space_limit()
    if limit_bytes is not None and limit_bytes // 2**20 < _MIN_MIB_TO_START:
        _exit_with_error(
            f"minority-game needs about {_RECOMMENDED_MIB} MiB of memory, "
            f"but `ulimit -v` allows only {limit_bytes // 2**20} MiB"
        )
    from minority_game.machine import ram

    try:
        ram.require_library("numpy")
    except MemoryError as error:
        _exit_with_error(error)
    from minority_game import cli

    cli.main()


if __name__ == "__main__":
    main()
