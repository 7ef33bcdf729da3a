"""Runs are backed up before they are replaced, and only the user brings them back."""

import errno
import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from support import TABLE, Tables, call, edited_package, planned, runs_in, snakemake

from minority_game.pipeline.files import backups
from minority_game.pipeline.files.runs import write_run
from minority_game.pipeline.jobs.kinds import SIMULATE

DOUBLED_SIGMA = "measure/observables.py", "sigma=math.sqrt(", "sigma=2 * math.sqrt("


def restore_command(done):
    return re.search(r"(?m)^ +(cp -R .*)$", done.stderr)[1]


def store_runs(root, source, alphas=(1,)):
    jobs = [SIMULATE.job(alpha=alpha) for alpha in alphas]
    for job in jobs:
        write_run(root / job.path, job.settings, {}, source)
    return [root / job.path for job in jobs]


@pytest.mark.slow
def test_the_printed_command_undoes_a_slip_and_an_edit_also_across_file_systems(
    tiny_copy, tmp_path
):
    stored, before = runs_in(tiny_copy), Tables(tiny_copy)["runs"]
    other_file_system = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None
    with tempfile.TemporaryDirectory(dir=other_file_system) as scratch:
        (tiny_copy / "results/runs").symlink_to(shutil.move(tiny_copy / "results/runs", scratch))
        broken = edited_package(tmp_path / "a", (*DOUBLED_SIGMA[:2], "sigma=maths.sqrt("))
        failed = snakemake(tiny_copy, TABLE, env=broken, check=False)
        assert failed.returncode == 1 and "name 'maths' is not defined" in failed.stderr
        edited = snakemake(tiny_copy, TABLE, env=edited_package(tmp_path / "b", DOUBLED_SIGMA))
        assert list(Tables(tiny_copy)["runs"].sigma) == list(2 * before.sigma)
        assert restore_command(edited) == restore_command(failed)

        call("sh", "-c", restore_command(edited), cwd=tiny_copy)
        assert runs_in(tiny_copy) == stored
        assert planned(tiny_copy, TABLE) == {"runs": 1}


@pytest.mark.slow
def test_runs_that_were_replaced_with_forceall_never_come_back(tiny_copy, tmp_path):
    before = Tables(tiny_copy)["runs"]
    snakemake(tiny_copy, TABLE, env=edited_package(tmp_path, DOUBLED_SIGMA))
    snakemake(tiny_copy, TABLE, "--touch")  # This is the mistake.
    snakemake(tiny_copy, TABLE, "--forceall")
    shutil.rmtree(tiny_copy / "results/runs")
    (tiny_copy / TABLE).unlink()
    snakemake(tiny_copy, TABLE)
    assert Tables(tiny_copy)["runs"].equals(before)


def test_no_run_is_replaced_if_it_cannot_be_backed_up(tiny_copy):
    stored = runs_in(tiny_copy)
    (tiny_copy / backups.FOLDER).touch()
    done = snakemake(tiny_copy, TABLE, "--forceall", check=False)
    assert done.returncode == 1 and "(6) could not be copied to results/set_aside" in done.stderr
    assert "Traceback" not in done.stderr and runs_in(tiny_copy) == stored


def test_a_file_that_cannot_be_written_while_planning_gives_one_line(tiny_copy):
    shutil.rmtree(tiny_copy / ".snakemake/recipes")
    (tiny_copy / ".snakemake/recipes").touch()
    done = snakemake(tiny_copy, TABLE, check=False)
    assert done.returncode == 1 and "recipe.json: not written: Not a directory" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_full_disk_leaves_no_part_of_a_backup(tmp_path, monkeypatch):
    def copy_until_full(source, target):
        if any(Path(target).parent.iterdir()):
            raise OSError(errno.ENOSPC, "No space left on device")
        Path(target).write_bytes(Path(source).read_bytes())

    monkeypatch.setattr(shutil, "copyfile", copy_until_full)
    with pytest.raises(OSError, match="No space"):
        backups.back_up(tmp_path, store_runs(tmp_path, "source", alphas=(1, 2)))
    assert not list((tmp_path / backups.FOLDER).iterdir())


def test_only_the_newest_backups_of_a_run_are_kept(tmp_path):
    folders = []
    for edit in range(backups.MAX_BACKUPS_PER_RUN + 3):
        folders.append(backups.back_up(tmp_path, store_runs(tmp_path, f"source{edit}")))
        os.utime(next(folders[-1].glob("*/*")), (edit, edit))
    assert sorted((tmp_path / backups.FOLDER).iterdir()) == folders[3:]
