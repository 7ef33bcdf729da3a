"""The studies of one workflow, their settings, and the jobs that these ask for.

A study is a package. Its module `plan` has `SECTION`, the schema of its config keys; `READS`,
the dotted names of any other keys that it uses; and `PLANS`, functions from those settings to
jobs. A study sees nothing else of the config, so no other edit can make it stale.
"""

import functools
import importlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from minority_game.pipeline.config import schema
from minority_game.pipeline.config.merge import Config, Layer, resolve
from minority_game.pipeline.config.text import read_config
from minority_game.pipeline.files.fingerprint import task_source
from minority_game.pipeline.jobs.kinds import MAX_JOBS, Job, too_many

Plan = Callable[[Config], Iterable[Job]]


def _copy(path: list[str], source: Config, target: Config) -> None:
    if len(path) == 1:
        target[path[0]] = source[path[0]]
    else:
        _copy(path[1:], source[path[0]], target.setdefault(path[0], {}))


class Studies:
    def __init__(self, layers: Callable[[], Iterable[Layer]]) -> None:
        self._layers = layers
        self._plans: dict[str, Any] = {}
        self._jobs: dict[Plan, list[Job]] = {}

    def add(self, package: str) -> None:
        self._plans[package] = importlib.import_module(f"{package}.plan")

    @functools.cached_property
    def config(self) -> Config:
        """Read on first use, after all studies are added. A submitted job never uses it."""
        keys = {key: part for plan in self._plans.values() for key, part in plan.SECTION.items()}
        return resolve(self._layers(), schema.section(**schema.SHARED, **keys))

    def settings(self, package: str) -> Config:
        own: Config = {}
        for key in (*self._plans[package].READS, *self._plans[package].SECTION):
            _copy(key.split("."), self.config, own)
        return own

    def jobs(self, package: str, plan: Plan) -> list[Job]:
        """A job that two sweeps share is listed once."""
        if plan not in self._jobs:
            self._jobs[plan] = list({j.path: j for j in plan(self.settings(package))}.values())
        return self._jobs[plan]

    def jobs_of(self, package: str) -> list[Job]:
        return [job for plan in self._plans[package].PLANS for job in self.jobs(package, plan)]

    def all_jobs(self) -> list[Job]:
        """Checks the whole config."""
        by_study = {package: self.jobs_of(package) for package in self._plans}
        if (total := sum(map(len, by_study.values()))) > MAX_JOBS:
            largest = max(by_study, key=lambda package: len(by_study[package]))
            raise too_many(total, self._blame(largest), len(by_study[largest]))
        return [job for jobs in by_study.values() for job in jobs]

    def _blame(self, package: str) -> str:
        section = self._plans[package].SECTION
        return " or ".join(key for key, part in section.items() if part["type"] == "object")

    def recipe(self, package: str, function: str, label: str = "") -> dict[str, Any]:
        """All that decides a task's result, apart from its input tables.

        A `label` picks the one entry of the study's section that the task is about.
        """
        settings, target = self.settings(package), f"{package}.{function}"
        if label:
            settings = {key: {label: entries.get(label)} for key, entries in settings.items()}
        return {"function": target, "config": settings, "source": task_source(target)}


def all_studies(home: Path, *changes: Path | Config) -> Studies:
    """The package's own studies under the config in `home`, overridden by files and settings."""
    layers = (home / "config" / "config.yaml", *changes)
    studies = Studies(
        lambda: [Layer(read_config(x), x.name) if isinstance(x, Path) else Layer(x) for x in layers]
    )
    for plan in sorted(Path(__file__).parents[2].glob("studies/*/plan.py")):
        studies.add(f"{__name__.partition('.')[0]}.studies.{plan.parent.name}")
    return studies
