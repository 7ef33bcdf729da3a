"""The `minority-game` command. Each command imports only what it needs, to start quickly."""

import atexit
import gc
import json
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

import attrs
import click
import numpy as np

from minority_game.errors import InputError
from minority_game.machine import install, ram
from minority_game.parameters import HELP, Parameters, SolverParameters, given
from minority_game.version import __version__

_NUMBERS_AT_ONCE = 2**14
_path = click.Path(path_type=Path)


def _option(name: str, note: str = "", **options: Any) -> Any:
    """The text goes unread to the library, which does all the checks."""
    flag = f"--{name.replace('_', '-')}"
    return click.option(flag, help=HELP[name] + note, metavar="VALUE", **options)


def _options_of(kind: type, only: Iterable[str] = HELP) -> Callable[[Any], Any]:
    def decorate(command: Any) -> Any:
        for field in reversed(attrs.fields(kind)):
            default = "steps / 2" if field.name == "burn_in" else field.default
            if field.name in only and default is not attrs.NOTHING:
                command = _option(field.name, f"  [default: {default}]")(command)
        return command

    return decorate


def _pieces(value: Any) -> Iterator[str]:
    """JSON, a little at a time: as lists and as text, an array takes many times its memory."""
    if isinstance(value, dict):
        for k, (name, item) in enumerate(value.items()):
            yield f"{', ' if k else '{'}{json.dumps(name)}: "
            yield from _pieces(item)
        yield "}" if value else "{}"
    elif not isinstance(value, np.ndarray):
        yield json.dumps(value, allow_nan=False)
    elif value.size <= _NUMBERS_AT_ONCE:
        yield from _pieces(value.tolist())
    else:
        size = _NUMBERS_AT_ONCE // value[0].size
        for first in range(0, len(value), size or 1):
            yield ", " if first else "["
            if size:
                yield json.dumps(value[first : first + size].tolist(), allow_nan=False)[1:-1]
            else:
                yield from _pieces(value[first])
        yield "]"


def _print(result: dict[str, Any]) -> None:
    for piece in _pieces(result):
        sys.stdout.write(piece)
    print(flush=True)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def commands() -> None:
    """The minority game of Heimel and Coolen: simulations and theory, as JSON on stdout."""


@commands.command()
@_option("alpha")
@_option("memory")
@_option("p")
@_options_of(Parameters)
@click.option(
    "--record",
    multiple=True,
    metavar="NAME",
    help="Also print sigma_t, attendance, price, spins, valuations, wealth, correlation, "
    "volatility_matrix or response. May be repeated.",
)
@click.option("--theta", metavar="VALUE", help="The field for the response.  [default: 0.05]")
@click.option("--threads", metavar="VALUE", help="Threads for a large run.  [default: 1]")
def simulate(**options: Any) -> None:
    """Play one game and measure c, d, phi, sigma and the predictability H."""
    from minority_game import simulation

    result = simulation.simulate(**given(**options))
    if not result.stationary:
        click.echo("warning: the run may not be stationary; try more --steps", err=True)
    _print(result._scalars() | result._arrays())


@commands.command()
@_option("alpha", required=True)
@_options_of(Parameters, ("strategies", "impact", "noise", "similarity"))
def theory(alpha: Any, **options: Any) -> None:
    """The stationary theory. Below alpha_c, c and phi are its continuation."""
    ram.require_library("scipy.optimize")
    from minority_game.theory import alpha_c, q_c, stationary

    rules = given(**options)
    _print({**stationary(alpha, **rules).as_dict(), "alpha_c": alpha_c(**rules), "q_c": q_c()})


@commands.command()
@_option("alpha", required=True)
@_options_of(SolverParameters)
@click.option("--matrices/--no-matrices", default=True, help="Print C, G, Sigma and Xi too.")
def dmft(matrices: bool, **options: Any) -> None:
    """Solve the effective single-agent process at N = infinity."""
    parameters = SolverParameters(**given(**options))
    ram.require_library("numba", "scipy.optimize")
    from minority_game.theory.solver import solve

    solution = solve(parameters)
    for doubt in solution.warnings:
        click.echo(f"warning: {doubt}", err=True)
    _print(solution._flat(matrices))


@commands.command()
@click.argument("directory", type=_path)
def init(directory: Path) -> None:
    """Write the workflow, its config and profiles into DIRECTORY.

    It replaces an earlier release's workflow, and overwrites nothing that you have edited.
    """
    from minority_game.pipeline.files.template import copy_workflow

    copy_workflow(directory)
    click.echo(f"Wrote the workflow to {directory}. In there, run: snakemake --cores 8", err=True)


def _fail(message: object, status: int) -> None:
    click.echo(f"error: {message}", err=True)
    sys.exit(status)


def main() -> None:
    # Imports make many objects and no garbage. Scanning them, as they load and again at exit,
    # would take a third of a short job's time.
    gc.set_threshold(500_000)
    atexit.register(gc.freeze)
    warnings.showwarning = lambda message, *_, **__: click.echo(f"warning: {message}", err=True)
    install.warn_of_ignored_edit()
    try:
        commands.main(prog_name="minority-game", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except click.Abort as error:
        if not isinstance(cause := error.__cause__ or error.__context__, KeyboardInterrupt):
            raise cause or error from None  # click takes any EOFError for an interruption
        _fail("interrupted", 130)
    except InputError as error:
        _fail(error, 2)
    except MemoryError as error:
        _fail(f"out of memory. {error}", 1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else error, 1)
