"""The figures are the same bytes whatever the user's shell and folders carry."""

import json
import os
import resource
import shutil
import sys

import pytest
from support import FIGURE, ROOT, TINY, assert_like, call, cli, edited_package, python, with_config

from minority_game import InputError
from minority_game.machine import cache
from minority_game.pipeline.execution.launch import prepare_launch

STYLE = "font.size: 30\nlines.linewidth: 9\nsavefig.bbox: tight\ntext.usetex: True\n"


@pytest.mark.slow
def test_a_notebook_a_foreign_numpy_a_read_only_home_and_a_folder_named_default(tiny_run, tmp_path):
    study, foreign, home = tmp_path / "study", tmp_path / "modules", tmp_path / "a file"
    cli("init", study)
    (study / "default").mkdir()
    (study / "mine.yaml").write_text(TINY, "utf-16")
    (foreign / "numpy").mkdir(parents=True)
    for broken in (foreign / "numpy/__init__.py", study / "pandas.py"):
        broken.write_text("raise ImportError('built for another Python')")
    for settings in (study / "matplotlibrc", foreign / "matplotlibrc"):
        settings.write_text(STYLE)
    home.touch()  # unlike a mode, this stops root too
    shell = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    shell |= {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MATPLOTLIBRC": str(foreign),
        "PYTHONPATH": str(foreign),
        "HOME": str(home),
        "NUMBA_CACHE_DIR": cache.user_cache_folder(),
        "NUMBA_DISABLE_JIT": "1",
        "SOURCE_DATE_EPOCH": "1000",
        "LC_ALL": "C",
        "TZ": "Asia/Tokyo",
    }
    command = "snakemake", FIGURE, "--cores=1", "--configfile", "mine.yaml"
    call("bash", ROOT / "run", *command, cwd=study, env=shell)
    assert_like(study, tiny_run, FIGURE)


def test_the_users_own_python_keeps_its_settings(tmp_path):
    (with_config(tmp_path) / "mine.py").write_text("NAME = 'mine'")
    program = (
        "import os, mine, matplotlib, minority_game as mg; before = dict(os.environ);"
        "mg.sweep(agents=50, alpha=1, steps=4);"
        "print(mine.NAME, matplotlib.get_backend(), before == os.environ)"
    )
    shell = {**os.environ, "PYTHONPATH": str(tmp_path), "MPLBACKEND": "svg"}
    for command in (["bash", ROOT / "run", "python"], [sys.executable]):
        assert call(*command, "-c", program, env=shell).stdout == "mine svg True\n"


def test_a_full_home_folder_moves_the_caches_but_a_cluster_profile_keeps_the_kernels(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(os, "environ", {"HOME": str(tmp_path)})
    prepare_launch(["--profile", "any", "-d", str(tmp_path / "new")])
    assert os.environ["NUMBA_CACHE_DIR"] == str(tmp_path / ".cache")
    monkeypatch.setattr(os, "environ", {"HOME": str(tmp_path)})
    prepare_launch(["-d", str(tmp_path / "new")])
    assert "XDG_CACHE_HOME" not in os.environ
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, limits[1]))  # only an empty file fits
    try:
        prepare_launch(["-d", str(tmp_path / "new")])
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert os.environ["XDG_CACHE_HOME"] == str(tmp_path / "new/.snakemake/cache")


def test_a_dotted_key_is_shown_fully_nested(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "environ", {"HOME": str(tmp_path)})
    with pytest.raises(InputError, match=r'write "switch=\{deeper: \{seeds: VALUE\}\}"'):
        prepare_launch(["--config", "switch.deeper.seeds=1"])


def test_run_says_what_a_machine_lacks(tmp_path):
    shutil.copy(ROOT / "run", tmp_path)
    tools = tmp_path / "bin"
    tools.mkdir()
    for name in ("dirname", "cat", "cksum"):
        (tools / name).symlink_to(shutil.which(name))
    for machine, message in (("linux x86_64 True", "C compiler"), ("darwin x86_64 False", "Intel")):
        answer = f'case "$2" in *platform.machine*) echo {machine} ;; *) echo "$0" ;; esac'
        (tools / "python3").write_text(f"#!/bin/sh\n{answer}\n")
        (tools / "python3").chmod(0o755)
        shell = {"env": {"PATH": str(tools)}, "check": False}
        done = call(shutil.which("bash"), tmp_path / "run", "true", **shell)
        assert done.returncode == 2
        assert message in done.stderr


@pytest.mark.parametrize("is_link", [False, True])
def test_run_leaves_a_venv_that_it_did_not_build(tmp_path, is_link):
    for name in ("run", "requirements.lock", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (own := tmp_path / ("elsewhere" if is_link else ".venv")).mkdir()
    (own / "mine").write_text("kept")
    if is_link:
        (own / "built-from").write_text("/another/checkout 1 1")
        (tmp_path / ".venv").symlink_to(own)
    done = call("bash", tmp_path / "run", "true", check=False)
    assert (done.returncode, (own / "mine").read_text()) == (2, "kept")
    assert "was not made by this script" in done.stderr


def test_the_library_warns_of_edits_in_the_clone_that_pip_copied_it_from(tmp_path):
    shell, clone = edited_package(tmp_path), tmp_path / "clone"
    site = (tmp_path / "source").rename(tmp_path / "site-packages")
    shutil.copytree(site, clone / "src")
    (note := site / "minority_game-1.dist-info").mkdir()
    (note / "direct_url.json").write_text(json.dumps({"url": clone.as_uri(), "dir_info": {}}))
    program, shell = "import minority_game as mg; mg.simulate", shell | {"PYTHONPATH": str(site)}
    assert python(program, env=shell).stderr == ""
    (clone / "src/minority_game/market.py").write_text("")
    assert (
        "market.py differs from the code that Python imports" in python(program, env=shell).stderr
    )
