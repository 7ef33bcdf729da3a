import fcntl
import json
import os
import sys
from functools import cache
from pathlib import Path

import yaml

from minority_game.errors import InputError
from minority_game.study.config import resolve
from minority_game.study.config_text import read_config
from minority_game.study.costs import cost_of
from minority_game.study.outputs import (
    CLAIMS_HTML,
    CLAIMS_PAGE,
    DERIVED_TABLES,
    FIGURE_TABLES,
    PAGE_TABLES,
    PAPER_FIGURES,
    figure_path,
    table_path,
)
from minority_game.study.plan import jobs_by_table
from minority_game.study.sources import fingerprint

HOME = Path(workflow.basedir)
CONDA_ENVIRONMENT = "../envs/inherit.yaml"


def load_study():
    """The workflow's config, then the working directory's, then --configfile and --config."""
    own = [home / "config" / "config.yaml" for home in (HOME, Path.cwd())]
    files = [path for path in own if path.exists()] + list(workflow.overwrite_configfiles)
    schema = yaml.safe_load((HOME / "workflow" / "schemas" / "config.schema.yaml").read_text())
    try:
        layers = [read_config(Path(path)) for path in files]
        settings = resolve([*layers, workflow.config_settings.config], schema)
        return settings, jobs_by_table(settings)
    except InputError as error:
        # Snakemake would wrap an exception in a traceback.
        print(f"Error in the config: {error}", file=sys.stderr)
        sys.exit(2)


settings, JOBS_BY_TABLE = load_study()
config.update(settings)
JOBS = {(job.kind, job.name): job for jobs in JOBS_BY_TABLE.values() for job in jobs}

# The rules must call the installation whose source they fingerprint, activated or not.
os.environ.update(PATH=os.pathsep.join([str(Path(sys.executable).parent), os.getenv("PATH", "")]))


def run_files(*tables):
    return [str(job.path) for table in tables for job in JOBS_BY_TABLE[table]]


def table_files(*names):
    return [str(table_path(name)) for name in names]


def figure_files(*names):
    return [str(figure_path(name, suffix)) for name in names for suffix in ("png", "pdf", "csv")]


def table_inputs(wildcards):
    if wildcards.name in DERIVED_TABLES:
        return table_files(*DERIVED_TABLES[wildcards.name])
    return run_files(wildcards.name)


def job_of(kind, wildcards):
    if (kind, wildcards.name) not in JOBS:
        raise WorkflowError(f"The config asks for no {kind} job named {wildcards.name}.")
    return JOBS[kind, wildcards.name]


@cache
def cost_by_name(kind, name):
    return cost_of(JOBS[kind, name])


def about(kind, question):
    """A rule's function of wildcards, from a function of the job."""
    return lambda wildcards: question(job_of(kind, wildcards))


def request(kind, resource):
    return lambda wildcards, attempt: getattr(cost_by_name(kind, wildcards.name), resource)(attempt)


def cost(kind, question):
    return lambda wildcards: question(cost_by_name(kind, wildcards.name))


def lock_directory():
    """Snakemake's own lock outlives a killed run. The kernel frees this one."""
    descriptor = os.open(Path(".snakemake") / "running", os.O_CREAT | os.O_WRONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        print("Error: another snakemake is running in this directory.", file=sys.stderr, flush=True)
        os._exit(1)
    except OSError:
        pass  # a file system without locks


onstart:
    lock_directory()
    # The limit on submissions means nothing locally, and no setting turns it off. It leaves a
    # repeating timer behind for each job, until the scheduler takes a whole core.
    if workflow.local_exec:
        workflow.scheduler.job_rate_limiter = None
