"""What a person sees of a run."""

import os
import pty
import re
import subprocess
import termios
from contextlib import suppress

from support import snakemake, snakemake_command, with_config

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


def test_a_terminal_gets_a_bar(tmp_path):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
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
