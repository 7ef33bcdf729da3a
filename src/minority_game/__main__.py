"""Starts the command, unless even its own imports would not fit under `ulimit -v`."""

import resource
import sys

_LEAST_MIB, _USUAL_MIB = 48, 600


def main() -> None:
    if 0 <= (limit := resource.getrlimit(resource.RLIMIT_AS)[0] >> 20) < _LEAST_MIB:
        cause = f"needs about {_USUAL_MIB} MiB of memory, but `ulimit -v` allows only {limit} MiB"
        print(f"error: minority-game {cause}", file=sys.stderr)
        sys.exit(2)
    from minority_game import cli

    cli.main()


if __name__ == "__main__":
    main()
