"""Tests each use of Snakemake's internals, on a small workflow of its own.

Groups and the clusters' executors are in `test_clusters.py`, the overrides in `test_config.py`, the
module's prefix and the report in `test_rules.py`, the workflow's home in `test_edits.py`, and
--touch there and in `test_terminal.py`.
"""

import os
import sys

import pytest
from support import ROOT, call

SNAKEFILE = """
from minority_game.pipeline.execution.snakemake_api import WorkflowAdapter
ours = WorkflowAdapter(workflow)

def say(*words):
    print("said", *words)

def after(jobs):
    rate = workflow.scheduling_settings.max_jobs_per_timespan
    say(ours.runs_jobs, rate and rate.max_jobs, sorted(job.outputs for job in jobs))

ours.add_planning_callbacks(
    lambda: say("before"),
    lambda jobs: {j.job_id: config.get("why", "") for j in jobs if j.outputs == ["out"]},
    after,
)

rule parent:
    input: recipe="in"
    output: "never"
    run: shell("echo %d >{output}" % os.getpid())

use rule parent as child with:
    output: "out"

ours.mark_rules_local("recipe")
say(os.getpid(), "child" in workflow._localrules)
"""


@pytest.fixture
def run(tmp_path):
    def snakemake(*arguments):
        done = call(sys.executable, "-m", "snakemake", "out", "-c1", *arguments, cwd=tmp_path)
        said = [line[5:] for line in done.stdout.splitlines() if line.startswith("said ")]
        return said, done.stdout

    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    (tmp_path / "in").touch()
    return snakemake


def test_a_job_runs_in_a_thread_stays_local_and_has_no_rate_limit(run, tmp_path):
    said, _ = run()
    assert said == [
        f"{(tmp_path / 'out').read_text().strip()} True",
        "before",
        "True None [['out']]",
    ]


def test_our_stale_reasons_replace_the_file_times(run, tmp_path):
    (tmp_path / "out").touch()
    os.utime(tmp_path / "out", (1, 1))
    assert run("-n")[0][-1] == "False 100 []"
    said, printed = run("-n", "--config", "why=it is wrong")
    assert said[-1] == "False 100 [['out']]"
    assert "reason: Its outputs are stale: it is wrong" in printed
    assert run("-n", "--forceall")[0][-1] == "False 100 [['out']]"


def test_a_sites_rate_limit_stands(run, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/config.yaml").write_text("max-jobs-per-timespan: 7/1s\n")
    ours = "--workflow-profile", ROOT / "profiles/default"
    assert run("--profile", "site", *ours)[0][-1] == "True 7 [['out']]"


def test_a_cluster_job_starts_no_further_snakemake(run, tmp_path):
    said, _ = run("--mode", "remote")
    assert said == [f"{(tmp_path / 'out').read_text().strip()} True"]
