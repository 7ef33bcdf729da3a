"""Tests what a run or a group asks of a cluster. `test_clusters.py` follows it to `sbatch`."""

import pytest
from support import ROOT, studies_from

from minority_game.machine.ram import MIB
from minority_game.pipeline.execution.cluster_requests import (
    group_resources,
    with_leading_zeros,
    with_sufficient_shape,
)

# These are all the numbers that the Slurm plugin reads, apart from the amounts, and one of a site.
SHAPE = dict.fromkeys(
    [
        *("nodes", "node", "slurm_nodes", "tasks", "tasks_per_node", "tasks_per_gpu", "mpi_tasks"),
        *("cpus_per_task", "cpus_per_gpu", "threads", "mem_mb_per_cpu", "gpu", "gpus"),
        *("nvidia_gpu", "slurm_account", "slurm_partition", "qos", "constraint", "cluster"),
        *("clusters", "slurm_cluster", "a_sites_own"),
    ],
    3,
)
# The longest members are not the largest.
MEMBERS = [
    {"_cores": 1, "runtime": minutes, "mem_mb": mem_mb, "disk_mb": 1}
    for minutes, mem_mb in [(9, 900), (8, 100), (7, 100), (6, 100), (5, 800), (2, 700)]
]


def test_a_group_multiplies_only_amounts():
    members = [member | SHAPE | {"gres": "gpu:1"} for member in MEMBERS]
    amounts = {"_cores": 4, "runtime": 9 + 5, "mem_mb": 900 + 800 + 700 + 100, "disk_mb": 4}
    assert group_resources(members, {"_cores": 4}) == SHAPE | {"gres": "gpu:1"} | amounts


@pytest.mark.parametrize(
    ("threads", "limits", "expected"),
    [
        (1, {"_cores": None}, (6, 2700, 9)),
        (1, {"_cores": 4, "mem_mb": 2000}, (2, 1700, 9 + 7 + 5)),
        (1, {"_cores": 4, "mem_mb": 900}, (1, 900, 37)),
        (2, {"_cores": 5}, (4, 1700, 9 + 7 + 5)),
    ],
)
def test_a_group_within_limits_runs_fewer_members_at_once_for_longer(threads, limits, expected):
    group = group_resources([member | {"_cores": threads} for member in MEMBERS], limits)
    assert (group["_cores"], group["mem_mb"], group["runtime"]) == expected


@pytest.mark.parametrize(
    ("site", "raised"),
    [
        ({}, {}),
        ({"cpus_per_task": 12, "mem_mb_per_cpu": 2000}, {}),
        ({"cpus_per_task": 1}, {"cpus_per_task": 4}),
        ({"mem_mb_per_cpu": 2000}, {"mem_mb_per_cpu": 2251}),
        ({"cpus_per_task": 10, "mem_mb_per_cpu": 500}, {"mem_mb_per_cpu": 901}),
        ({"cpus_per_task": -1, "mem_mb_per_cpu": 500}, {"mem_mb_per_cpu": 9001}),
        ({"cpus_per_gpu": 10, "mem_mb_per_cpu": 500}, {"mem_mb_per_cpu": 2251}),
        ({"gpu": 1, "cpus_per_gpu": 10, "mem_mb_per_cpu": 500}, {"mem_mb_per_cpu": 901}),
        ({"gres": "gpu:1", "cpus_per_gpu": 2}, {"cpus_per_gpu": 4}),
    ],
)
def test_a_sites_shape_is_raised_only_if_the_job_needs_more(site, raised):
    job = {"_cores": 4, "mem_mb": 9001} | site
    assert with_sufficient_shape(job) == job | raised


def test_a_name_keeps_its_leading_zeros_only_where_it_is_in_force():
    job = {"account": 7, "queue": 8, "runtime": 5}
    typed = ["simulate:account=007", "queue=09", "runtime=05"]
    assert with_leading_zeros(job, typed) == job | {"account": "007"}


@pytest.mark.parametrize("config", ["config.yaml", "large.yaml"])
def test_every_job_has_room_for_numba_beside_two_snakemakes(config):
    # These are resident sizes in MiB, as measured in a job of the Slurm plugin.
    snakemake, srun, worker_that_compiles = 167, 10, 216
    others = (2 * snakemake + srun + worker_that_compiles) * MIB
    costs = [job.cost for job in studies_from(ROOT / "config" / config).all_jobs()]
    assert min(cost.mem_mb(1) * MIB - others - cost.bytes for cost in costs) > 150 * MIB
