"""The status and cancel commands of profiles/cluster-generic. An id may read `JOB;CLUSTER`."""

import subprocess
import sys
from pathlib import Path

_FAILURES: tuple[str, ...] = (
    "BOOT_FAIL",
    "CANCELLED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
)
_FAILURES += ("PREEMPTED", "REVOKED", "TIMEOUT")


def _ask(program: str, job_id: str, *options: str) -> tuple[str | None, str]:
    """Slurm's first line on the job, or None if the command failed; and its complaint."""
    job, _, cluster = job_id.partition(";")
    command = [program, *(["-M", cluster] if cluster else []), *options, job]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    except (OSError, subprocess.TimeoutExpired) as error:
        return None, str(error)
    # With -M, squeue names the cluster in a line of its own.
    lines = [line for line in done.stdout.splitlines() if not line.startswith("CLUSTER:")]
    return None if done.returncode else "".join(lines[:1]).strip(), done.stderr


def status() -> None:
    """Asks sacct, then squeue. A scheduler that does not answer is asked again later."""
    job_id = sys.argv[1]
    state, _ = _ask("sacct", job_id, "-X", "-n", "-P", "--format", "State", "--jobs")
    if not state:
        state, complaint = _ask("squeue", job_id, "-h", "-t", "all", "-o", "%T", "--jobs")
        state = "" if "Invalid job id" in complaint else state
    job = job_id.partition(";")[0]
    if state == "":
        print(f"Slurm no longer knows job {job}; its outputs decide.", file=sys.stderr)
    if state and state.startswith(_FAILURES):
        log = Path(f"results/logs/cluster/{job}.log")  # as the profile has it
        where = f" The cluster's log: {log}" * log.exists()
        print(f"Slurm job {job} ended as {state}.{where}", file=sys.stderr)
        print("failed")
    else:
        print("success" if state == "" or str(state).startswith("COMPLETED") else "running")


def cancel() -> None:
    for job_id in sys.argv[1:]:
        print(_ask("scancel", job_id)[1], end="", file=sys.stderr)
