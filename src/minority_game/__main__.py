"""Starts the command, unless even its own imports would not fit under `ulimit -v`."""

import os
import sys

from minority_game.machine.limits import address_space

_LEAST_MIB, _USUAL_MIB = 48, 600


def _refuse(cause: object) -> None:
    print(f"error: {cause}", file=sys.stderr)
    sys.exit(2)


def main() -> None:
    # BLAS reserves memory for a thread on every core, and our own kernels do the work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if (limit := address_space()) is not None and limit >> 20 < _LEAST_MIB:
        cause = f"but `ulimit -v` allows only {limit >> 20} MiB"
        _refuse(f"minority-game needs about {_USUAL_MIB} MiB of memory, {cause}")
    from minority_game.machine import ram

    try:
        ram.require_library("numpy")
    except MemoryError as error:
        _refuse(error)
    from minority_game import cli

    cli.main()


if __name__ == "__main__":
    main()
