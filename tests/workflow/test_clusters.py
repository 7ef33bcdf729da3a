"""Tests both cluster profiles against mock Slurm commands. `.ci/slurm` tries the real ones."""

import math
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support import (
    ROOT,
    TABLE,
    TINY,
    assert_like,
    call,
    edited_package,
    snakemake,
    snakemake_command,
    wait_for,
    with_config,
)

from minority_game.pipeline.jobs.kinds import DMFT, ENSEMBLE, SIMULATE

PROFILE = ROOT / "profiles" / "cluster-generic"
SETTINGS = yaml.safe_load((PROFILE / "config.yaml").read_text())
FAILS = "echo 'Slurm accounting storage is disabled' >&2; exit 1"
FORGOTTEN = "echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1"
SUBMIT = ["--profile", PROFILE, "--seconds-between-status-checks=1", "--retries=0", "--cores=4"]
SLURM = ["--profile", ROOT / "profiles/slurm", "--retries=0", "--cores=4"]
TINY_GAMES = [SIMULATE.job(agents=8, alpha=1, steps=4, seed=seed) for seed in range(6)]
TINY_ENSEMBLE = ENSEMBLE.job(agents=8, alpha=1, steps=4, seeds=2)
# This job is too long for a group. Unlike a game, it needs nothing compiled.
LONG_JOB = DMFT.job(alpha=1, steps=300, samples=40_000_000, matrices=False)
GROUP = [job.path for job in TINY_GAMES]
REFUSAL = "sbatch: error: Batch job submission failed: Invalid qos specification"
# One write keeps the line whole when two threads submit at once.
REFUSES = f"""cat <<<"$*" >>asked; echo '{REFUSAL}' >&2; exit 1"""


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
def test_a_sweeps_resources_reach_the_cluster_and_an_experiment_needs_no_config_there(tmp_path):
    (tmp_path / "e.py").write_text("def f(x): return {'length': len(x)}")
    sweeps = """sweeps:
  plain: {experiment: e.py:f, x: "a b"}
  own: {experiment: e.py:f, x: "'$(c)", resources: {runtime: 7}}
  game: {agents: 8, alpha: 1, steps: 4, resources: {runtime: 9, mem_mb: 600}}"""
    config = with_config(tmp_path, sweeps) / "config/config.yaml"
    sbatch = f"""echo "$*" >>asked; echo '[' >'{config}'; bash "${{@: -1}}" >&2; echo $$"""
    shell = with_commands(tmp_path, sbatch=sbatch, sacct=FAILS, squeue=FORGOTTEN, scancel="")
    snakemake(tmp_path, "sweeps", *SUBMIT, env=shell, timeout=300)
    assert submitted(tmp_path, "--mem", "--time") == [("2000", "30"), ("2000", "7"), ("600", "9")]
    assert "'$(c),1,5.0," in (tmp_path / "results/sweeps/summaries/own.csv").read_text()


@pytest.mark.slow
def test_a_job_whose_code_is_edited_in_the_queue_fails_and_stores_nothing(tmp_path):
    edit = "sed -i 's/sigma=math.sqrt(/sigma=2 * math.sqrt(/' source/*/measure/observables.py"
    sbatch = f"""{edit}; bash "${{@: -1}}" 2>job.log; echo $$"""
    shell = with_commands(tmp_path, sbatch=sbatch, sacct="echo FAILED", scancel="")
    shell["PYTHONPATH"] = edited_package(tmp_path)["PYTHONPATH"]
    done = snakemake(tmp_path, GROUP[0], *SUBMIT, env=shell, check=False, timeout=300)
    assert done.returncode == 1 and not list(tmp_path.glob("results/runs/*/*"))
    assert "edited while the workflow ran" in (tmp_path / "job.log").read_text()


def with_slurm(folder, **commands):
    """An environment with every command that the Slurm plugin calls."""
    silent = dict.fromkeys(["sacct", "squeue", "sinfo", "scontrol", "scancel", "sshare"], "")
    return with_commands(folder, **silent | {"sacctmgr": "echo 0123; echo 077"} | commands)


def submitted(folder, *flags):
    """The values of these flags in each call of sbatch, sorted."""
    calls = [line.partition("--wrap")[0] for line in (folder / "asked").read_text().splitlines()]
    return sorted(
        tuple(re.search(rf" {flag}[ =](\S+)", f" {line}")[1] for flag in flags) for line in calls
    )


@pytest.mark.slow
def test_a_sites_shape_is_not_multiplied_and_a_refusal_is_explained_once(tmp_path):
    shell = with_slurm(tmp_path, sbatch=REFUSES)
    (tmp_path / "site").mkdir()
    site = yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text())
    site["default-resources"] = {
        "nodes": 1,
        "tasks": 2,
        "cpus_per_task": "6 * 2",
        "mem_mb_per_cpu": 300,
        "slurm_account": "'077'",
        "slurm_partition": 8,
    }
    (tmp_path / "site/config.yaml").write_text(yaml.safe_dump(site))
    targets = *GROUP, TINY_ENSEMBLE.path, LONG_JOB.path
    options = "--profile", tmp_path / "site", "--cores=4", "--retries=1", "--keep-going"
    others = "--set-resources", "ensemble:slurm_account=0123", "ensemble:nodes=attempt+1"
    done = snakemake(tmp_path, *targets, *options, *others, env=shell, check=False, timeout=300)

    def per_cpu(mem_mb):
        return str(max(300, math.ceil(mem_mb / 12)))

    expected = [
        (account, nodes, "8", "2", "12", per_cpu(mem_mb))
        for attempt in (1, 2)
        for account, nodes, mem_mb in [
            ("077", "1", 4 * TINY_GAMES[0].cost.mem_mb(attempt)),
            ("077", "1", LONG_JOB.cost.mem_mb(attempt)),
            ("0123", str(attempt + 1), TINY_ENSEMBLE.cost.mem_mb(attempt)),
        ]
    ]
    flags = "-A", "--nodes", "-p", "--ntasks", "--cpus-per-task", "--mem-per-cpu"
    assert submitted(tmp_path, *flags) == sorted(expected)
    assert (done.returncode, done.stderr.count(REFUSAL)) == (1, 1)
    assert not re.search("Its log|cluster's log|--wrap", done.stderr)
    (full_log,) = tmp_path.glob(".snakemake/log/*")
    assert REFUSAL in full_log.read_text() and "--cpus-per-task=12" in full_log.read_text()


@pytest.mark.slow
def test_any_submit_command_gets_the_shape_unchanged_and_its_refusal_is_shown(tmp_path):
    shell = with_commands(tmp_path, sbatch=REFUSES, scancel="")
    submit = "--cluster-generic-submit-cmd=sbatch -A {resources.account} -G {resources.gpu}"
    submit += " -c {threads} --mem {resources.mem_mb}"
    site = "--default-resources", "account=007", "gpu=1", "--resources", "mem_mb=2500"
    targets = *GROUP, LONG_JOB.path
    options = *SUBMIT, submit, "--retries=1", "--keep-going"
    done = snakemake(tmp_path, *targets, *site, *options, env=shell, check=False, timeout=300)
    tiny = TINY_GAMES[0].cost.mem_mb
    requests = [("3", str(3 * tiny(1))), ("1", str(tiny(2))), ("1", "2500"), ("1", "2500")]
    expected = sorted(("007", "1", *request) for request in requests)
    assert submitted(tmp_path, "-A", "-G", "-c", "--mem") == expected
    assert done.returncode == 1
    assert REFUSAL in done.stderr and "could not be submitted" in done.stderr
    assert not re.search("Its log|cluster's log", done.stderr)


@pytest.mark.slow
def test_as_a_module_it_changes_only_the_requests_of_its_own_runs(tmp_path):
    (tmp_path / "Snakefile").write_text(f"""
module game:
    snakefile: "{ROOT / "Snakefile"}"
    prefix: "game"
use rule * from game as game_*
rule own:
    output: "own{{number}}"
    group: "own"
    shell: "true"
""")
    shell = with_commands(tmp_path, sbatch=REFUSES, scancel="")
    submit = "--cluster-generic-submit-cmd=sbatch -c {threads} -G {resources.gpu}"
    targets = "own1", "own2", *(f"game/{path}" for path in GROUP)
    options = *SUBMIT, submit, "--default-resources", "gpu=1"
    options += "--group-components", "short=40", "own=2"
    snakefile = tmp_path / "Snakefile"
    snakemake(tmp_path, *targets, *options, snakefile=snakefile, env=shell, check=False)
    assert submitted(tmp_path, "-c", "-G") == [("2", "2"), ("4", "1")]


@pytest.mark.slow
def test_an_exception_in_the_submitting_thread_ends_the_workflow_with_its_cause(tmp_path):
    shell = with_slurm(tmp_path, sbatch="echo 1")
    site = "--default-resources", "slurm_extra='--qos=quick'"
    done = snakemake(tmp_path, *GROUP, *SLURM, *site, env=shell, check=False, timeout=120)
    assert done.returncode == 1
    assert "is not allowed in the 'slurm_extra' parameter" in done.stderr


@pytest.mark.slow
def test_a_group_is_one_slurm_step_and_its_failure_is_explained(tmp_path):
    """The mock runs the job, gives no answer for one whole check, and then reports a timeout."""
    state = '[ -e asked_once ] && echo "5|TIMEOUT" || { touch asked_once; exit 1; }'
    shell = with_slurm(
        tmp_path,
        sbatch='wrap="${@: -1}"; sh -c "${wrap#--wrap=}" >inside 2>&1; echo 5',
        srun='echo "$*" >>asked; while [[ $1 = -* ]]; do shift; done; "$@" && ls results/runs/*',
        sacct=f'[[ "$*" = *--name* ]] || exit 0; {state}',
    )
    site = "--default-resources", "nodes=1", "cpus_per_task=2"
    options = *SLURM, "--slurm-init-seconds-before-status-checks=1", "--slurm-status-attempts=1"
    done = snakemake(tmp_path, *GROUP, *options, *site, env=shell, check=False, timeout=200)
    assert submitted(tmp_path, "--nodes", "--cpus-per-task") == [("1", "4")]
    assert re.findall(r"--cores (\w+)", (tmp_path / "asked").read_text())[-1] == "4"
    assert {Path(path).name for path in GROUP} <= set((tmp_path / "inside").read_text().split())
    assert done.returncode == 1
    assert "SLURM status is: 'TIMEOUT'" in done.stderr
    assert "log: " not in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("profile", [SLURM, SUBMIT], ids=["slurm", "cluster-generic"])
def test_sigterm_cancels_the_queued_jobs_and_ends_the_workflow(tmp_path, profile):
    """It comes twice, while the states are being checked and Snakemake lists no job as active."""
    waits = "touch checking; until [ -e signalled ]; do sleep 0.05; done"
    shell = with_slurm(
        tmp_path,
        sbatch="echo $$ | tee -a ids",
        sacct=f"""[[ "$*" != *State* || $(wc -l <ids) != 3 ]] || {{ {waits}; }}""",
        squeue="echo PENDING",
        scancel='printf "%s\\n" "$@" >>cancelled',
    )
    options = "--group-components", "short=2", "--slurm-init-seconds-before-status-checks=1"
    command = snakemake_command(tmp_path, *GROUP, *profile, *options)
    with subprocess.Popen(command, env=shell, stderr=subprocess.PIPE, text=True) as process:
        try:
            wait_for(tmp_path, "checking", process)
            process.send_signal(signal.SIGTERM)
            next(line for line in process.stderr if line.startswith(("Terminating", "Will exit")))
            process.send_signal(signal.SIGTERM)
            (tmp_path / "signalled").touch()
            assert process.wait(120) == 1
        finally:
            (tmp_path / "signalled").touch()
            process.kill()
    ids, cancelled = (set((tmp_path / name).read_text().split()) for name in ("ids", "cancelled"))
    assert cancelled == ids


def test_an_empty_log_of_a_failed_job_is_not_named(tmp_path):
    shell = with_commands(tmp_path, sacct="echo FAILED")
    (logs := tmp_path / "results/logs/cluster").mkdir(parents=True)
    for text in ("", "killed"):
        (logs / "77.log").write_text(text)
        done = call(SETTINGS["cluster-generic-status-cmd"], "77", env=shell, cwd=tmp_path)
        assert ("77.log" in done.stderr) == bool(text)
