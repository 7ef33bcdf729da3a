"""This module works out what a run, or a group of runs, asks of a cluster.

`resources` are Snakemake's resources of one job, by name, with its threads under "_cores". Memory,
disk space and time are amounts, which add up over a group. Every other resource is part of a job's
shape, such as its nodes, its CPUs per task, its memory per CPU, its account or its partition.
"""

import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

Resources = dict[str, Any]

_SIZES = "mem_mb", "disk_mb"
_AMOUNTS = (*_SIZES, "runtime")


def job_shape(resources: Resources) -> Resources:
    """Returns the resources that are no amounts. Only jobs that agree in these may be grouped."""
    return {name: value for name, value in resources.items() if name not in _AMOUNTS}


def group_resources(members: list[Resources], limits: Mapping[str, Any]) -> Resources:
    """Returns the resources of a group of independent jobs that have the same shape.

    The group runs as many members at once as fit within `limits`, which may give the most threads
    ("_cores"), memory and disk space of one cluster job. It has room for its largest members side
    by side, and time for all of them in turns.
    """
    threads = members[0]["_cores"]

    def descending(name: str) -> list[int]:
        return sorted((member[name] for member in members if name in member), reverse=True)

    def needs(at_once: int) -> Resources:
        """Returns what the group needs if it runs this many members at once."""
        sizes = {name: sum(descending(name)[:at_once]) for name in _SIZES if descending(name)}
        return sizes | {"_cores": at_once * threads}

    def fits(at_once: int) -> bool:
        return all(need <= (limits.get(name) or need) for name, need in needs(at_once).items())

    at_once = next(filter(fits, range(len(members), 1, -1)), 1)
    # Each turn takes as long as its longest member, and the longest members go first.
    runtime = sum(descending("runtime")[::at_once])
    return job_shape(members[0]) | needs(at_once) | {"runtime": runtime}


def with_sufficient_shape(resources: Resources) -> Resources:
    """Returns the resources, with enough CPUs for the threads and enough memory for each CPU.

    The Slurm plugin ignores the threads if it gets a number of CPUs, and `mem_mb` if it gets
    `mem_mb_per_cpu`. A site's default for these would otherwise starve a large job.
    """
    raised = dict(resources)
    cpus = threads = resources["_cores"]
    has_gpu = resources.get("gpu") or "gpu" in str(resources.get("gres"))
    # The plugin prefers `cpus_per_task`, which therefore comes last.
    for name in ("cpus_per_gpu", "cpus_per_task") if has_gpu else ("cpus_per_task",):
        given = resources.get(name)
        if isinstance(given, int) and given > 0:
            cpus = raised[name] = max(given, threads)
        elif given:  # With a negative number the plugin names no CPUs, and Slurm grants one.
            cpus = 1
    if isinstance(given := resources.get("mem_mb_per_cpu"), int) and given > 0:
        raised["mem_mb_per_cpu"] = max(given, math.ceil(resources.get("mem_mb", 0) / cpus))
    return raised


def with_leading_zeros(resources: Resources, arguments: Iterable[str]) -> Resources:
    """Returns the resources, with a name such as the account 007 as it is in the `arguments`.

    These are the words of the command line, of which Snakemake has read such a name as a number.
    """
    shape, spelled = job_shape(resources), {}
    for argument in arguments:
        if match := re.fullmatch(r"(?:\w+:)?(\w+)=(0\d+)", argument):
            name, text = match.groups()
            if shape.get(name) == int(text):
                spelled[name] = text
    return resources | spelled
