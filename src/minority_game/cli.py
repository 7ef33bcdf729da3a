"""The `minority-game` command. Each command imports only what it needs, to start quickly."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs
import click

from minority_game import memory
from minority_game.errors import InputError
from minority_game.parameters import Parameters, SolverParameters, given
from minority_game.version import __version__

_HELP = {
    "agents": "N, the number of agents.",
    "alpha": "p / N, the information per agent.",
    "q0": "Every agent's initial valuation.",
    "seed": "Decides all random numbers.",
    "steps": "Steps to play. On-line, a step is p rounds.",
    "burn_in": "The first measured step.",
    "game": "batch or online.",
    "strategies": "S, the strategies per agent.",
    "information": "random, or history (on-line, with p = 2^M).",
    "temperature": "T of the thermal choice.",
    "payoff": "linear scores a strategy by the total bid A, and sign by its sign.",
    "samples": "Sample agents, shared among the replicas.",
    "replicas": "Independent solutions, for the error bars.",
}
_path = click.Path(path_type=Path)


def _options_of(kind: type) -> Callable[[Any], Any]:
    """One option per field. The text goes to `kind` unread, which does all the checks."""

    def decorate(command: Any) -> Any:
        for field in reversed(attrs.fields(kind)):
            required = field.default is attrs.NOTHING
            default = "steps / 2" if field.name == "burn_in" else field.default
            text = _HELP[field.name] + ("" if required else f"  [default: {default}]")
            flag = f"--{field.name.replace('_', '-')}"
            command = click.option(flag, required=required, help=text, metavar="VALUE")(command)
        return command

    return decorate


def _print(result: dict[str, Any]) -> None:
    click.echo(json.dumps(result, allow_nan=False))


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__)
def commands() -> None:
    """The minority game of Heimel and Coolen: simulations and theory, as JSON on stdout."""


@commands.command()
@_options_of(Parameters)
@click.option(
    "--record",
    multiple=True,
    metavar="NAME",
    help="Also print attendance, sigma_t, correlation, volatility_matrix or response. "
    "May be repeated.",
)
@click.option("--theta", metavar="VALUE", help="The field for the response.  [default: 0.05]")
@click.option("--threads", metavar="VALUE", help="Threads for a large run.  [default: 1]")
def simulate(**options: Any) -> None:
    """Play one game and measure c, d, phi, sigma and the predictability H."""
    memory.require_library("numpy")
    from minority_game import simulation

    result = simulation.simulate(**given(**options))
    if not result.stationary:
        click.echo("warning: the run may not be stationary; try more --steps", err=True)
    _print(result.as_dict())


@commands.command()
@click.option("--alpha", required=True, metavar="VALUE", help=_HELP["alpha"])
def theory(alpha: Any) -> None:
    """The stationary theory. Below alpha_c, c and phi are its continuation."""
    memory.require_library("scipy.optimize")
    from minority_game.theory import alpha_c, q_c, stationary

    _print({**attrs.asdict(stationary(alpha)), "alpha_c": alpha_c(), "q_c": q_c()})


@commands.command()
@_options_of(SolverParameters)
@click.option("--matrices/--no-matrices", default=True, help="Print C, G, Sigma and Xi too.")
def dmft(matrices: bool, **options: Any) -> None:
    """Solve the effective single-agent process at N = infinity."""
    parameters = SolverParameters(**given(**options))
    memory.require_library("numba", "scipy.optimize")
    from minority_game.theory.solver import solve

    solution = solve(parameters)
    for doubt in solution.warnings:
        click.echo(f"warning: {doubt}", err=True)
    _print(solution.as_dict(matrices=matrices))


@commands.command()
@click.argument("directory", type=_path)
def init(directory: Path) -> None:
    """Write the workflow, its config and profiles into DIRECTORY.

    It replaces an earlier release's workflow, and overwrites nothing that you have edited.
    """
    from minority_game.pipeline.template import copy_workflow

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
    # BLAS reserves memory for a thread on every core, and our own kernels do the work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        commands.main(prog_name="minority-game", standalone_mode=False)
    except click.ClickException as error:
        error.show()
        sys.exit(error.exit_code)
    except click.Abort:
        _fail("interrupted", 130)
    except InputError as error:
        _fail(error, 2)
    except MemoryError as error:
        _fail(f"out of memory. {error}", 1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else error, 1)
