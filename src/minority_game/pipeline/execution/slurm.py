"""This module holds the Slurm status and cancel commands of profiles/cluster-generic.

A job id has the form `JOB`, or `JOB;CLUSTER` if sbatch has named a cluster.
"""

import subprocess
import sys
from pathlib import Path

_FAILED_STATES = (
    "BOOT_FAIL",
    "CANCELLED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "REVOKED",
    "TIMEOUT",
)


def _run_slurm_command(program: str, job_id: str, *options: str) -> tuple[str | None, str]:
    """Runs a Slurm program on a job, and returns its first line of output and its error output.

    The line is None if the program failed, and "" if it printed nothing.
    """
    job_number, _, cluster = job_id.partition(";")
    command = [program, *(["-M", cluster] if cluster else []), *options, job_number]
    try:
        process = subprocess.run(command, capture_output=True, text=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return None, str(error)
    if process.returncode:
        return None, process.stderr
    # With -M, squeue names the cluster in a line of its own.
    lines = [line for line in process.stdout.splitlines() if not line.startswith("CLUSTER:")]
    return lines[0].strip() if lines else "", process.stderr


def _query_state(job_id: str) -> str | None:
    """Returns a job's state according to sacct, or else to squeue.

    The state is "" if Slurm no longer knows the job, and None if Slurm does not answer.
    """
    state, _ = _run_slurm_command("sacct", job_id, "-X", "-n", "-P", "--format", "State", "--jobs")
    if state:
        return state
    state, errors = _run_slurm_command("squeue", job_id, "-h", "-t", "all", "-o", "%T", "--jobs")
    return "" if "Invalid job id" in errors else state


def status() -> None:
    """Prints "success", "failed" or "running" for the job whose id is on the command line."""
    job_id = sys.argv[1]
    job_number = job_id.partition(";")[0]
    state = _query_state(job_id)
    if state is None:
        print("running")  # Snakemake will ask again later.
    elif state == "":
        print(f"Slurm no longer knows job {job_number}; its outputs decide.", file=sys.stderr)
        print("success")
    elif state.startswith(_FAILED_STATES):
        log_file = Path(f"results/logs/cluster/{job_number}.log")  # The profile sets this path.
        has_log = log_file.is_file() and log_file.stat().st_size
        log_hint = f" The cluster's log: {log_file}" if has_log else ""
        print(f"Slurm job {job_number} ended as {state}.{log_hint}", file=sys.stderr)
        print("failed")
    else:
        print("success" if state.startswith("COMPLETED") else "running")


def cancel() -> None:
    """Cancels the jobs whose ids are on the command line, and passes on scancel's errors."""
    for job_id in sys.argv[1:]:
        _, errors = _run_slurm_command("scancel", job_id)
        print(errors, end="", file=sys.stderr)
