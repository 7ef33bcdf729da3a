"""The kernel cache is never a reason to fail, nor to compile twice."""

import os
import platform
import resource
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, call, edited_package, python

from minority_game.machine import cache
from minority_game.machine.syntax import digest_of

# This program runs one small kernel, on the integer type that its argument names.
PROGRAM = """import sys, numpy as np
from minority_game.engines.compiled import gram
octets = np.arange(81, 86).astype(sys.argv[1:] and sys.argv[1] or "u1")
gram._to_base_three(octets); print(*octets)"""
PRINTED = "37 38 39 39 40\n"


def compiles(shell, **options):
    done = python(PROGRAM, env=shell, **options)
    assert done.stdout == PRINTED
    return done.stderr.count("compiling its kernels")


def test_a_damaged_entry_is_missing_and_an_unwritable_folder_is_skipped(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    cache.write_entry("entry", b"content")
    assert cache.read_entry("entry") == b"content"
    stored = (path := tmp_path / "minority-game/entry").read_bytes()
    for damaged in (b"", stored[:-1], stored[:-1] + b"!"):
        path.write_bytes(damaged)
        assert cache.read_entry("entry") is None
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(path))  # a file, which stops root too
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "second"))
    cache.write_entry("entry", b"other")
    assert cache.read_entry("entry") == b"other"


@pytest.mark.slow
def test_kernels_compile_once_until_they_change_or_are_damaged(tmp_path):
    own, kernel = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}, "engines/compiled/gram.py"
    assert [compiles(os.environ | own) for _ in range(2)] == [1, 0]
    comment = edited_package(tmp_path / "a", (kernel, "STRIP = 64", "# New.\n\nSTRIP = 64"))
    assert compiles(comment | own) == 0
    helper = "machine/vectors.py", "import operator", "import operator, os"
    assert compiles(edited_package(tmp_path / "b", helper) | own) == 1
    for path in tmp_path.glob("cache/*/*/*"):
        path.write_bytes(b"")
    assert [compiles(os.environ | own) for _ in range(2)] == [1, 0]


@pytest.mark.slow
def test_cold_processes_cannot_hand_each_other_the_wrong_code(tmp_path):
    shell = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    commands = [[sys.executable, "-c", PROGRAM, width] for width in ("u1", "i2")]
    processes = [subprocess.Popen(one, env=shell, stdout=subprocess.DEVNULL) for one in commands]
    assert [process.wait() for process in processes] == [0, 0]
    for command in commands:
        assert (lambda done: (done.stdout, done.stderr))(call(*command, env=shell)) == (PRINTED, "")


@pytest.mark.slow
def test_kernels_run_on_a_full_disk(tmp_path):
    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    shell = os.environ | {"XDG_CACHE_HOME": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    done = python(PROGRAM, env=shell, preexec_fn=no_room)
    assert done.stdout == PRINTED
    assert "No cache folder can be written" in done.stderr


def test_without_the_compiler_numpy_gives_the_same_digits():
    # Left to itself, so small a run would use NumPy with the compiler too.
    program = """import os, minority_game as mg
from minority_game.engines.choice import forcing
for engine, rules in ("bids", {}), ("online", {"game": "online"}), ("field by bids", {"noise": 1}):
    with forcing("" if "NUMBA_DISABLE_JIT" in os.environ else engine):
        print(mg.simulate(agents=2000, alpha=0.1, steps=20, **rules).as_dict())
print(mg.dmft(alpha=1, steps=6, samples=9000).as_dict())"""
    off = python(program, env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert (off.stdout, off.stderr) == (python(program).stdout, "")


@pytest.mark.slow
@pytest.mark.skipif(platform.machine() != "x86_64", reason="names an x86 CPU")
def test_a_cpu_without_avx_gives_the_same_digits_from_its_own_cache():
    old = os.environ | {"NUMBA_CPU_NAME": "x86-64", "NUMBA_CPU_FEATURES": ""}
    program = """import minority_game as mg
from minority_game.engines.choice import forcing
for engine, rules in (
    ("overlaps", {"alpha": 0.5}),
    ("bids", {"alpha": 0.1}),
    ("rounds", {"alpha": 0.2, "model": "spherical"}),
    ("online", {"memory": 6, "game": "online", "strategies": 3}),
):
    with forcing(engine):
        print(mg.simulate(agents=701, steps=60, **rules).as_dict())"""
    assert python(program, env=old).stdout == python(program).stdout
    home = Path(os.environ.get("NUMBA_CACHE_DIR") or cache.user_cache_folder(), "minority-game")
    assert len({path.parent for path in home.glob("*/_pack-*")}) >= 2


def test_the_papers_game_loads_no_other_games_kernels():
    program = "import sys, minority_game as mg; mg.simulate(alpha=0.5); print(*sys.modules)"
    loaded = {name.rpartition("engines.compiled.")[2] for name in python(program).stdout.split()}
    assert "bids" in loaded or "overlaps" in loaded
    assert not loaded & {"rounds", "crowd", "fields", "hooks"}


def test_a_digest_sees_the_syntax_alone(tmp_path):
    texts = ["def f(x):\n    return f'{x:>{2}}' + 'a'\n"]
    texts.append(
        '"""Doc."""\n# Why.\ndef f(\n  x,\n):\n  """Doc."""\n  return f"{x:>{2}}" + "a"\r\n'
    )
    texts.append(texts[0].replace("'a'", "'b'"))
    for k, text in enumerate(texts):
        (tmp_path / f"{k}.py").write_text(text)
    first, same, other = (digest_of(tmp_path / f"{k}.py") for k in range(3))
    assert first == same != other
    assert first != digest_of(ROOT / "src/minority_game/errors.py")
