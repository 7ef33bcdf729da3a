"""Collects the studies of one workflow, and gives each its settings and its jobs.

A study is a package. Its module `plan` has `SECTION`, the schema of its config keys; `READS`,
the dotted names of any other keys that it uses; and `PLANS`, functions from those settings to
jobs. A study sees nothing else of the config, so no other edit can make it stale.

A job is one game or solution of the theory to compute, and `job.path` is the file for its result.
The config is a nested dictionary, merged from layers such as files, of which later ones override
earlier ones. In the methods, `package` is the name of a study, such as
"my_project.sizes".
"""

import functools
import importlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from minority_game.pipeline.config import schema
from minority_game.pipeline.config.merge import Config, Layer, resolve_config
from minority_game.pipeline.config.text import config_files_in, read_config
from minority_game.pipeline.files.fingerprint import task_source_digest
from minority_game.pipeline.jobs.kinds import MAX_JOBS, TooManyJobsError
from minority_game.pipeline.jobs.lookup import AnyJob

Plan = Callable[[Config], Iterable[AnyJob]]


def _copy_setting(dotted_key: str, config: Config, target: Config) -> None:
    """Copies a setting such as "dmft.agents" from `config` to the same place in `target`."""
    *section_names, name = dotted_key.split(".")
    for section_name in section_names:
        config = config[section_name]
        target = target.setdefault(section_name, {})
    target[name] = config[name]


class Studies:
    """Holds the studies of one workflow, each under the dotted name of its package.

    Args:
        read_layers: Returns the layers of the config. It is called when the config is first used.
    """

    def __init__(self, read_layers: Callable[[], Iterable[Layer]]) -> None:
        self._read_layers = read_layers
        self._plan_modules: dict[str, Any] = {}
        self._jobs_by_plan: dict[Plan, list[AnyJob]] = {}
        # For each run file that the targets need, this has the first study that asked for it.
        self._study_by_needed_file: dict[str, str] = {}

    def add(self, package: str) -> None:
        """Adds a study, by importing the module `plan` of its package."""
        self._plan_modules[package] = importlib.import_module(f"{package}.plan")

    @property
    def packages(self) -> list[str]:
        """Returns the names of the studies, in the order in which they were added."""
        return list(self._plan_modules)

    @functools.cached_property
    def config(self) -> Config:
        """Returns the checked config of all studies.

        It is read on first use, which must come after all studies are added. A job that was
        submitted to a cluster never uses it.
        """
        study_schemas = {}
        for plan_module in self._plan_modules.values():
            study_schemas.update(plan_module.SECTION)
        return resolve_config(self._read_layers(), schema.section(**schema.SHARED, **study_schemas))

    def settings(self, package: str) -> Config:
        """Returns the part of the config that a study may see: its `READS` and its `SECTION`."""
        plan_module = self._plan_modules[package]
        settings: Config = {}
        for dotted_key in (*plan_module.READS, *plan_module.SECTION):
            _copy_setting(dotted_key, self.config, settings)
        return settings

    def jobs(self, package: str, plan: Plan) -> list[AnyJob]:
        """Returns the jobs of one of a study's plans. A job that it repeats is listed once."""
        if plan not in self._jobs_by_plan:
            jobs_by_path = {job.path: job for job in plan(self.settings(package))}
            self._jobs_by_plan[plan] = list(jobs_by_path.values())
        return self._jobs_by_plan[plan]

    def jobs_of(self, package: str) -> list[AnyJob]:
        """Returns the jobs of all plans of one study."""
        plans = self._plan_modules[package].PLANS
        return [job for plan in plans for job in self.jobs(package, plan)]

    def all_jobs(self) -> list[AnyJob]:
        """Returns the jobs of all studies, or raises InputError if a setting is not allowed."""
        return [job for package in self.packages for job in self.jobs_of(package)]

    def check_plans(self) -> list[AnyJob]:
        """Checks the whole config, and returns the jobs of each plan that is within MAX_JOBS.

        A larger plan is no error here, because the user's targets may not need it.
        """
        jobs = []
        for package, plan_module in self._plan_modules.items():
            for plan in plan_module.PLANS:
                with suppress(TooManyJobsError):
                    jobs += self.jobs(package, plan)
        return jobs

    def needed_files(self, package: str, jobs: Iterable[AnyJob]) -> list[str]:
        """Returns the run files of a study's jobs, and counts them as needed by the targets.

        Raises TooManyJobsError once more than MAX_JOBS different files are needed.
        """
        files = [job.path for job in jobs]
        for file in files:
            self._study_by_needed_file.setdefault(file, package)
        if len(self._study_by_needed_file) > MAX_JOBS:
            largest_study, count = Counter(self._study_by_needed_file.values()).most_common(1)[0]
            config_keys = " or ".join(self._section_names(largest_study))
            raise TooManyJobsError(len(self._study_by_needed_file), config_keys, count)
        return files

    def _section_names(self, package: str) -> list[str]:
        """Returns those of a study's config keys that hold a section, not a value or a list."""
        schemas = self._plan_modules[package].SECTION
        return [key for key, key_schema in schemas.items() if key_schema["type"] == "object"]

    def recipe(
        self, package: str, function: str, wildcards: Mapping[str, str] = {}
    ) -> dict[str, Any]:
        """Returns all that decides a table, figure or document, apart from its input files.

        That is the full name of the function that makes it ("function"), the study's settings
        ("config"), a hash of the function's code ("source"), and the "wildcards".

        Args:
            package: The study. If its plan has a function `task_settings(settings, wildcards)`,
                the recipe gets only the part of the settings that this returns.
            function: The function's name within that package, such as "tables:summary".
            wildcards: The value of each wildcard of the Snakemake rule.
        """
        settings = self.settings(package)
        if select_settings := getattr(self._plan_modules[package], "task_settings", None):
            settings = select_settings(settings, wildcards)
        full_name = f"{package}.{function}"
        return {
            "function": full_name,
            "config": settings,
            "source": task_source_digest(full_name),
            "wildcards": dict(wildcards),
        }


def all_studies(home: Path, *overrides: Path | Config) -> Studies:
    """Returns the studies that come with the package, for use without Snakemake.

    Args:
        home: The folder of a workflow, whose config files are the first layers.
        overrides: Further layers of the config, each a file or a dictionary of settings.
    """

    def read_layers() -> list[Layer]:
        return [
            Layer(read_config(layer), layer.name) if isinstance(layer, Path) else Layer(layer)
            for layer in (*config_files_in(home), *overrides)
        ]

    studies = Studies(read_layers)
    root_package = __name__.partition(".")[0]
    root_folder = Path(__file__).parents[2]
    for plan_file in sorted(root_folder.glob("studies/*/plan.py")):
        studies.add(f"{root_package}.studies.{plan_file.parent.name}")
    return studies
