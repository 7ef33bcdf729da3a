"""The jobs that a config asks for, by the table that gathers them."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

from minority_game.errors import InputError
from minority_game.parameters import GAME_RULES
from minority_game.study.jobs import Job, new_job
from minority_game.values import refusal

MAX_JOBS = 20_000

Config = dict[str, Any]
# The config key to blame, the kind of job, and its settings. A list is swept over.
Sweep = tuple[str, str, dict[str, Any]]


def _pick(section: Config, *keys: str) -> Config:
    return {key: section[key] for key in keys}


def _sweeps(config: Config) -> Iterator[tuple[str, Sweep]]:
    """Each sweep, after the name of its table. A `p` setting stands for agents = p / alpha."""
    seeds = {"seed": config["seeds"]}
    size = {**_pick(config, "agents", "steps", "burn_in"), **seeds}
    rules = _pick(config, *GAME_RULES)
    for key in ("alpha_sweep", "q0_sweep"):
        yield "runs", (key, "simulate", {**size, **rules, **config[key]})
    yield "critical", ("critical", "simulate", {**config["critical"], **seeds})
    yield "lags", ("lags", "lags", {**config["lags"], **seeds})

    solver = {**_pick(config["dmft"], "samples", "replicas"), "seed": config["seeds"][0]}
    market = {"agents": config["dmft"]["agents"], **seeds}
    grid = _pick(config["dmft"], "alpha", "q0", "steps")
    yield "dmft", ("dmft", "dmft", {**solver, **grid, "matrices": False})
    yield "dmft", ("dmft", "simulate", {**market, **grid})
    yield "transient", ("transient", "dmft", {**solver, **config["transient"], "matrices": True})
    yield "transient", ("transient", "transient", {**market, **config["transient"]})
    yield "onset", ("onset", "transient", {**config["onset"], **seeds, "steps": 2, "burn_in": 0})

    switch = config["switch"]
    search = {**_pick(switch, "steps", "short_steps", "resolution"), "seed": switch["seeds"]}
    both_starts = {**search, **_pick(switch, "alpha", "p"), "prepared": [False, True]}
    yield "switch_runs", ("switch", "switch", both_starts)
    sizes = {**search, **switch["size_check"], "prepared": False}
    yield "switch_runs", ("switch.size_check", "switch", sizes)
    solved = {"steps": switch["short_steps"], "replicas": 2, **switch["solver"]}
    solved |= _pick(search, "resolution", "seed")
    yield "switch_runs", ("switch.solver", "dmft_switch", solved)
    limit = {
        **_pick(config["limit"], "alpha", "q0", "p", "steps"),
        "seed": config["limit"]["seeds"],
    }
    yield "limit_runs", ("limit", "limit", limit)

    games = config["games"]
    base = {**_pick(games, "agents", "steps", "alpha"), **seeds}
    for variation in (
        {"strategies": [2, *games["strategies"]]},
        {"game": "online", "temperature": [0.0, *games["temperature"]]},
    ):
        yield "game_runs", ("games", "simulate", {**base, **variation})
    history = {"steps": games["steps"], "game": "online", "information": "history", **seeds}
    for agents, bits in itertools.product(games["history"]["agents"], games["history"]["memory"]):
        market = {"agents": agents, "alpha": 2**bits / agents}
        yield "game_runs", ("games.history", "simulate", {**history, **market})


def _axes(settings: dict[str, Any]) -> list[list[Any]]:
    return [value if isinstance(value, list) else [value] for value in settings.values()]


def _expand(key: str, kind: str, settings: dict[str, Any]) -> Iterator[Job]:
    for values in itertools.product(*_axes(settings)):
        point = dict(zip(settings, values, strict=True))
        try:
            if "p" in point:
                if not 1e-12 <= point["alpha"] <= point["p"]:
                    raise refusal("alpha", point["alpha"], f"above 0 and at most p = {point['p']}")
                point["agents"] = round(point.pop("p") / point["alpha"])
            yield new_job(kind, **point)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None


def jobs_by_table(config: Config) -> dict[str, list[Job]]:
    """Checks every job's parameters. A job that two sweeps share is listed once."""
    sweeps = list(_sweeps(config))
    sizes = [(math.prod(map(len, _axes(sweep[2]))), sweep[0]) for _, sweep in sweeps]
    if (total := sum(size for size, _ in sizes)) > MAX_JOBS:
        size, key = max(sizes)
        raise InputError(
            f"the config asks for {total} jobs and the limit is {MAX_JOBS}; "
            f"{key} with its seeds makes {size} of them"
        )
    tables: dict[str, dict[Any, Job]] = {}
    for table, sweep in sweeps:
        tables.setdefault(table, {}).update({job.path: job for job in _expand(*sweep)})
    return {table: list(jobs.values()) for table, jobs in tables.items()}
