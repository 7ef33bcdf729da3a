"""Tests what the workflow prints for its user."""

import io
import logging
import os
import pty
import re
import subprocess
import termios
from contextlib import suppress
from types import SimpleNamespace

import pytest
from snakemake_interface_logger_plugins.common import LogEvent
from support import FIGURE, python, snakemake, snakemake_command, with_config

from snakemake_logger_plugin_minority_game import terminal as logger

ONE_RUN = "results/runs/simulate/agents-{}_alpha-1.0_q0-0.0_seed-1_steps-4_burn_in-2.json"


def test_a_run_prints_a_few_short_lines_and_what_it_made(quick_run):
    lines = (quick_run / "messages").read_text().replace(str(quick_run), "").splitlines()
    assert len(lines) < 40
    assert max(len(line) for line in lines if "profile" not in line) < 100
    assert 10 < sum(bool(re.match(r" *\d+ %: .* left", line)) for line in lines) < 20
    assert "Figures 1 to 6 are ready in figures/." in lines
    assert {"  14 figures in figures/", "  results/article.pdf"} <= set(lines)


def test_the_papers_runs_go_first(quick_run):
    log = max(quick_run.glob(".snakemake/log/*"), key=lambda path: path.stat().st_size).read_text()
    started = re.findall(r"output: results/runs/(\S+)", log)
    own = [
        k for k, name in enumerate(started) if re.match(r"simulate/agents-600_.*steps-400", name)
    ]
    assert own == list(range(18))


def test_a_terminal_gets_a_bar_even_if_it_has_no_size(tmp_path):
    screen, terminal = pty.openpty()
    command, shown = snakemake_command(tmp_path, *map(ONE_RUN.format, (8, 9))), b""
    with subprocess.Popen(command, stderr=terminal), suppress(OSError):
        os.close(terminal)
        while text := os.read(screen, 1000):
            shown += text
    os.close(screen)
    assert re.search(rb"\d+%\|.*\| \d of 2 jobs, about \d\d:\d\d left", shown)
    assert b"2 runs in results/runs/" in shown


def test_a_failed_job_shows_its_error_and_its_log(tmp_path):
    shell = os.environ | {"SLURM_MEM_PER_NODE": "700"}
    done = snakemake(tmp_path, ONE_RUN.format(100_000), env=shell, check=False)
    assert done.returncode == 1
    assert done.stderr.count("of memory, but only") == 1
    (log,) = re.findall(r"Its log: (.*)", done.stderr)
    assert "of memory, but only" in (tmp_path / log).read_text()


def test_a_dry_run_and_one_flag_list_the_jobs(tmp_path):
    assert snakemake(with_config(tmp_path), "paper", "-n").stdout.count("rule simulate:") == 6
    full = snakemake(tmp_path, ONE_RUN.format(8), "--logger-minority-game-full")
    assert "rule simulate:" in full.stderr


@pytest.fixture
def handler():
    return logger.LogHandler(SimpleNamespace(stdout=False, dryrun=False, verbose=False), None)


def emit(handler, **fields):
    handler.emit(logging.makeLogRecord({"levelno": logging.INFO, **fields}))


def test_the_bar_follows_a_resize(handler):
    screen, terminal = pty.openpty()
    with os.fdopen(terminal, "w") as handler._stream:
        emit(handler, job_schedule=(dict.fromkeys(range(9), 1.0), {}, "", set()))
        for job, columns in enumerate((60, 20, 70)):
            termios.tcsetwinsize(terminal, (24, columns))
            emit(handler, event=LogEvent.JOB_FINISHED, job_id=job)
            erase, bar = os.read(screen, 1000).decode().split("J")
            assert (erase, len(bar), bar[-1]) == ("\x1b[", columns, "\r")
    os.close(screen)


def test_a_failed_group_names_only_the_logs_that_say_why(handler, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    handler._stream = io.StringIO()
    texts = {"cluster": "killed", "empty": "", "fine": "took 0.10 s\n", "bad": "error: no room\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    emit(handler, event=LogEvent.GROUP_ERROR, aux_logs=["cluster", "empty", "missing"])
    failure = {"event": LogEvent.JOB_ERROR, "rule_msg": None}
    for name in ("empty", "missing", "fine", "bad"):
        emit(handler, **failure, rule_name=name, log=[name], indent=True)
    emit(handler, **failure, rule_name="single", log=["empty", "missing"], indent=False)
    assert handler._stream.getvalue().splitlines() == [
        "A group of jobs failed.",
        "  The cluster's log: cluster",
        "A job of the rule bad failed.",
        "error: no room",
        "  Its log: bad",
        "A job of the rule single failed.",
    ]


def test_only_touch_does_not_say_that_nothing_is_to_be_done(tiny_copy):
    assert "Nothing to be done" in snakemake(tiny_copy, FIGURE).stderr
    assert "Nothing to be done" not in snakemake(tiny_copy, FIGURE, "--touch").stderr


def test_one_figure_is_not_announced_as_six(tiny_copy):
    (tiny_copy / FIGURE).unlink()
    said = snakemake(tiny_copy, FIGURE).stderr
    assert "1 figure in" in said and "Figures 1 to 6" not in said


def test_other_workflows_import_nothing_of_the_game(tmp_path):
    (tmp_path / "minority_game.py").write_text("raise SystemExit('a script')")
    plugins = "snakemake_logger_plugin_minority_game, snakemake_scheduler_plugin_minority_game"
    assert python(f"import {plugins}; print('done')", cwd=tmp_path).stdout == "done\n"
