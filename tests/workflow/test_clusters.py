"""Tests profiles/cluster-generic against mock Slurm commands. `.ci/slurm` tries the real ones."""

import os
import sys
from pathlib import Path

import pytest
import yaml
from support import ROOT, TABLE, TINY, assert_like, call, snakemake, with_config

PROFILE = ROOT / "profiles" / "cluster-generic"
SETTINGS = yaml.safe_load((PROFILE / "config.yaml").read_text())
FAILS = "echo 'Slurm accounting storage is disabled' >&2; exit 1"
FORGOTTEN = "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1"
SUBMIT = ["--profile", PROFILE, "--seconds-between-status-checks=1", "--retries=0", "--cores=4"]


def with_commands(folder, **commands):
    (folder / "bin").mkdir()
    for name, body in commands.items():
        (folder / "bin" / name).write_text(f"#!/usr/bin/env bash\n{body}\n")
        (folder / "bin" / name).chmod(0o755)
    return {
        **os.environ,
        "PATH": f"{folder / 'bin'}:{Path(sys.executable).parent}:{os.environ['PATH']}",
    }


@pytest.mark.parametrize(
    ("sacct", "squeue", "status"),
    [
        ("echo COMPLETED", FAILS, "success"),
        ("echo 'CANCELLED by 5'", FAILS, "failed"),
        ("echo OUT_OF_MEMORY", FAILS, "failed"),
        ("echo RESIZING", FAILS, "running"),
        ("echo REQUEUE_HOLD", FAILS, "running"),
        ("", "echo PENDING", "running"),
        (FAILS, "echo SUSPENDED", "running"),
        (FAILS, "echo TIMEOUT", "failed"),
        (FAILS, "echo COMPLETED", "success"),
        (FAILS, FORGOTTEN, "success"),
        (FAILS, "", "success"),
        (FAILS, "echo 'Unable to contact slurm controller' >&2; exit 1", "running"),
    ],
)
def test_the_status_of_a_job(tmp_path, sacct, squeue, status):
    shell = with_commands(tmp_path, sacct=sacct, squeue=squeue) | {"state": "FAILED", "id": "1"}
    done = call("sh", "-c", f"{SETTINGS['cluster-generic-status-cmd']} 77", env=shell)
    assert done.stdout == f"{status}\n"
    assert status != "failed" or "job 77 " in done.stderr


def test_a_job_on_another_cluster_is_asked_for_and_cancelled_there(tmp_path):
    there = """[[ "$*" = "-M far "*" 77" || "$*" = "-M far 77" ]] || exit 1"""
    queue, cancel = f"{there}; echo 'CLUSTER: far'; echo TIMEOUT", f"{there}; touch cancelled"
    shell = with_commands(tmp_path, sacct=FAILS, squeue=queue, scancel=cancel)
    assert call(SETTINGS["cluster-generic-status-cmd"], "77;far", env=shell).stdout == "failed\n"
    call(SETTINGS["cluster-generic-cancel-cmd"], "77;far", env=shell, cwd=tmp_path)
    assert (tmp_path / "cancelled").exists()


@pytest.mark.slow
def test_a_forgotten_job_without_outputs_fails_by_its_id(tmp_path):
    shell = with_commands(tmp_path, sbatch="echo 4242", sacct=FAILS, squeue=FORGOTTEN, scancel="")
    arguments = "paper", *SUBMIT, "--latency-wait=1"
    done = snakemake(with_config(tmp_path), *arguments, env=shell, check=False, timeout=300)
    assert done.returncode == 1
    assert "4242" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("name", ["config/config.yaml", "mine.yaml"])
def test_a_queued_job_does_what_it_was_submitted_for(tiny_run, tmp_path, name):
    config = with_config(tmp_path, "") / name
    config.write_text(TINY)
    sbatch = f"""echo 'agents: [half an edit' >'{config}'; bash "${{@: -1}}" >&2; echo $$"""
    shell = with_commands(tmp_path, sbatch=sbatch, sacct=FAILS, squeue=FORGOTTEN, scancel="")
    given = ["--configfile", config] if name == "mine.yaml" else []
    snakemake(tmp_path, TABLE, *given, *SUBMIT, env=shell, timeout=300)
    assert_like(tmp_path, tiny_run, TABLE)


@pytest.mark.slow
@pytest.mark.parametrize(
    "given",
    [
        ["--default-resources", "slurm_account=1234", "slurm_partition=8"],
        ["--set-resources", "simulate:slurm_account=1234", "simulate:slurm_partition=8"],
    ],
)
def test_a_numeric_account_and_partition_arrive_unchanged(tmp_path, given):
    shell = with_commands(tmp_path, sbatch='echo "$1 $2" >>asked; exit 1', scancel="")
    submit = "--cluster-generic-submit-cmd=sbatch {resources.slurm_account} "
    submit += "{resources.slurm_partition}"
    snakemake(with_config(tmp_path), "paper", *given, *SUBMIT, submit, env=shell, check=False)
    assert set((tmp_path / "asked").read_text().splitlines()) == {"1234 8"}
