"""Snakemake reruns what changed and no more, and survives bad configs and kills."""

import os
import re
import shutil
import signal
import subprocess
import time

import pandas as pd
import psutil
import pytest
from support import ROOT, snakemake, snakemake_command

QUICK = "--configfile", ROOT / "config" / "quick.yaml"
TINY = """
agents: 100
steps: 40
burn_in: 20
seeds: [1, 2]
alpha_sweep: {alpha: [0.1, 1], q0: 0}
q0_sweep: {alpha: 0.1, q0: [0, 0.1]}
"""


def planned(folder, *arguments, **options):
    """The jobs that a call would run, counted by rule."""
    done = snakemake(folder, *arguments, "--dry-run", "--quiet=rules", **options)
    counts = re.findall(r"^(\w+) +(\d+)$", done.stdout + done.stderr, re.M)
    return {rule: int(count) for rule, count in counts if rule not in ("total", "all", "paper")}


def outputs(folder):
    files = [*folder.glob("results/tables/*"), *folder.glob("figures/*")]
    return {path.name: path.read_bytes() for path in files if path.suffix != ".partial"}


def with_config(folder, text=TINY, encoding="utf-8"):
    (folder / "config").mkdir(parents=True)
    (folder / "config" / "config.yaml").write_text(text, encoding)
    return folder


@pytest.fixture(scope="module")
def tiny_run(tmp_path_factory):
    folder = with_config(tmp_path_factory.mktemp("tiny"))
    return folder, snakemake(folder, "paper").stderr


def test_a_second_call_does_nothing(quick_run):
    assert planned(quick_run, *QUICK) == {}


def test_a_new_seed_runs_only_its_own_jobs_and_new_steps_rerun_all(tiny_run):
    folder, _ = tiny_run
    assert planned(folder, "paper", "--config", "seeds=[1,2,3]")["simulate"] == 3
    assert planned(folder, "paper", "--config", "steps=50")["simulate"] == 6
    assert planned(folder, "paper", "--config", "agents=1e2") == {}


@pytest.mark.parametrize(
    ("edited", "rerun", "kept"),
    [
        ("plots/draw.py", "fig1_correlation", {"simulate", "dmft", "table"}),
        ("theory/ergodic.py", "table", {"simulate", "dmft"}),
        ("games/fast/bids.py", "simulate", {"dmft"}),
        ("theory/replica.py", "dmft", {"simulate", "switch"}),
    ],
)
def test_an_edit_reruns_what_it_decides(quick_run, tmp_path, edited, rerun, kept):
    package = shutil.copytree(ROOT / "src" / "minority_game", tmp_path / "minority_game")
    with (package / edited).open("a") as source:
        source.write("# edited\n")
    jobs = planned(quick_run, *QUICK, env={**os.environ, "PYTHONPATH": str(tmp_path)})
    assert rerun in jobs
    assert not kept & jobs.keys()


def test_committed_results_do_not_stop_a_fresh_clone(tiny_run, tmp_path):
    clone = with_config(tmp_path)
    for part in ("figures", "results/tables"):
        shutil.copytree(tiny_run[0] / part, clone / part)
    jobs = planned(clone, "paper")
    assert (jobs["simulate"], jobs["fig1_correlation"]) == (6, 1)


def test_a_sweep_without_high_q0_draws_what_it_can(tiny_run):
    folder, messages = tiny_run
    assert "no q(0) above q_c" in messages
    assert {"theory", "No markers: no q(0) above q_c"} <= set(
        pd.read_csv(folder / "figures" / "fig6_fickle.csv").series
    )


def test_a_bad_config_stops_before_any_job(tmp_path):
    done = snakemake(with_config(tmp_path, "agnets: 5", "utf-16"), check=False)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].endswith("did you mean agents?")
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "results").exists()


def test_a_truncated_run_is_named_and_not_averaged(tiny_run, tmp_path):
    folder = shutil.copytree(tiny_run[0], tmp_path / "copy")
    victim = next(folder.glob("results/runs/*/*.json"))
    victim.write_text(victim.read_text()[:40])
    done = snakemake(folder, "paper", check=False)
    assert done.returncode != 0
    assert f"{victim.name} is truncated" in done.stderr
    victim.unlink()
    snakemake(folder, "paper")
    assert outputs(folder) == outputs(tiny_run[0])


def kill_once(folder, pattern):
    """Starts the workflow, and kills it and all its jobs when a file appears."""
    command = snakemake_command(folder, "paper")
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True) as process:
        while not any(folder.glob(pattern)):
            assert process.poll() is None, f"the workflow ended before it made {pattern}"
            time.sleep(0.002)
        jobs = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGKILL)
    while any(job.is_running() and job.status() != psutil.STATUS_ZOMBIE for job in jobs):
        time.sleep(0.05)


def test_a_killed_workflow_ends_with_the_same_bytes(tiny_run, tmp_path):
    folder = with_config(tmp_path)
    for stage in (
        "results/logs/*",
        "results/runs/*/*.json",
        "results/tables/runs.*",
        "figures/*.png",
    ):
        kill_once(folder, stage)
    snakemake(folder, "paper")
    assert outputs(folder) == outputs(tiny_run[0])


def test_the_report_holds_every_figure_and_the_claims(quick_run, tmp_path):
    snakemake(quick_run, *QUICK, "--report", tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(path.name in html for path in quick_run.glob("figures/*.png"))
    assert "never switch strategy" in html
    assert "claims.html" in html
    assert "<strong>undecided</strong>" in (quick_run / "results/claims.html").read_text("utf-8")
