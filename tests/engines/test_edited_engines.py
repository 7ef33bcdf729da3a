"""An edit to a NumPy engine takes effect in every run, and the user learns why it is slow."""

import json
import warnings

import pytest
from support import edited_package, python

import minority_game as mg
from minority_game.engines import choice
from minority_game.engines.catalogue import engine_candidates
from minority_game.engines.edits import describe_edits
from minority_game.machine import ram
from minority_game.parameters import Parameters

DOUBLED_START = "engines/reference.py", "start.copy()", "2 * start"
SMALL = {"agents": 200, "alpha": 0.1, "steps": 100}
ENGINES_IN_USE = """import minority_game as mg
from minority_game.engines.choice import usable_candidates
from minority_game.parameters import Parameters
for game in "batch", "online":
    print(*(engine.is_compiled for engine in usable_candidates(Parameters(alpha=1, game=game))))
"""


def test_the_numpy_engines_are_those_that_the_compiled_ones_were_tested_against():
    assert not describe_edits(), "if the engines agree, copy the digest into engines/edits.py"


def test_an_edit_gives_the_same_numbers_before_and_after_a_large_run(tmp_path):
    program = f"""import json, sys, minority_game as mg
before = mg.simulate(q0=0.1, **{SMALL}).sigma
mg.simulate(agents=1000, alpha=1, steps=50)
import numba  # With it loaded, a sweep takes the compiled engines even for small runs.
swept = mg.sweep(q0=[0.1], seed=[1], **{SMALL}).sigma[0]
print(json.dumps([before, mg.simulate(q0=0.1, **{SMALL}).sigma, swept]))"""
    done = python(program, env=edited_package(tmp_path, DOUBLED_START))
    doubled, unedited = (mg.simulate(q0=q0, **SMALL).sigma for q0 in (0.2, 0.1))
    assert json.loads(done.stdout) == [doubled] * 3 != [unedited] * 3
    assert "SlowWarning: the compiled engines are off" in done.stderr


@pytest.mark.parametrize("name", ["base", "crowd", "general", "hooks", "ties"])
def test_an_edit_to_any_file_of_the_numpy_engines_turns_the_compiled_ones_off(tmp_path, name):
    edit = f"engines/{name}.py", "import numpy as np", "import numpy as np, math"
    arena = """import sys
mg.Arena({"all": mg.Group(agents=11, memory=2)}).play(30_000)
print("numba" in sys.modules)"""
    done = python(ENGINES_IN_USE + arena * (name == "crowd"), env=edited_package(tmp_path, edit))
    assert set(done.stdout.split()) == {"False"} and f"engines/{name}.py (digest" in done.stderr


def test_a_job_asks_for_the_time_of_numpy_after_an_edit(tmp_path):
    program = """from minority_game.pipeline.jobs.kinds import SIMULATE
print(SIMULATE.job(alpha=1, game="online").cost.seconds)"""
    in_numpy = engine_candidates(Parameters(alpha=1, game="online"))[-1]
    done = python(program, env=edited_package(tmp_path, DOUBLED_START))
    assert not in_numpy.is_compiled and float(done.stdout) == in_numpy.seconds


def test_an_edit_counts_from_the_moment_at_which_its_module_is_reloaded(tmp_path):
    program = f"""{ENGINES_IN_USE}
import importlib, pathlib
from minority_game.engines import reference
file = pathlib.Path(reference.__file__)
file.write_text(file.read_text().replace(*{DOUBLED_START[1:]}))
{ENGINES_IN_USE}
importlib.reload(reference)
{ENGINES_IN_USE}"""
    lines = python(program, env=edited_package(tmp_path)).stdout.splitlines()
    assert ["True" in line for line in lines] == [True] * 4 + [False] * 2


def test_it_warns_whenever_memory_alone_decides_for_numpy(monkeypatch):
    long_run = Parameters(agents=1600, alpha=1, game="online", temperature=5)
    compiled, in_numpy = engine_candidates(long_run)
    # A process that has not imported Numba counts its memory too.
    candidates = [compiled._replace(bytes=in_numpy.bytes + 150 * ram.MIB), in_numpy]
    monkeypatch.setattr(ram, "available", lambda: in_numpy.bytes + ram.MIB)
    with pytest.warns(mg.SlowWarning, match=r"NumPy and takes about \d+ times .* MiB is available"):
        assert choice.affordable_candidates(candidates, 0, "this run") == [in_numpy]

    candidates[1] = in_numpy._replace(seconds=0.01)
    with pytest.warns(mg.SlowWarning, match="uses NumPy: the compiled engine needs"):
        choice.affordable_candidates(candidates, 0, "this run", compiled_first=True)
    with warnings.catch_warnings(action="error"):
        choice.affordable_candidates(candidates, 0, "this run")
