"""An edit that can change a run replays it, no other edit does, and a slip costs nothing."""

import json
import platform
import shutil

import attrs
import numpy as np
import pytest
from support import (
    FIGURE,
    QUICK,
    ROOT,
    TABLE,
    edited_package,
    planned,
    python,
    runs_in,
    snakemake,
)

import minority_game as mg
from minority_game.parameters import SolverParameters
from minority_game.pipeline.files.fingerprint import run_modules
from minority_game.pipeline.files.provenance import Task, write_recipe
from minority_game.pipeline.files.runs import read_runs
from minority_game.pipeline.jobs.kinds import DMFT, SIMULATE

NEARLY_FROZEN = (
    "measure/observables.py",
    "(chosen == self.choices)",
    "(chosen >= 0.99 * self.choices)",
)
VARIANT = (ROOT / "src/minority_game/variants/impact.py").read_text().replace('"impact"', '"mine"')


def with_variant(folder, *edits):
    shell = edited_package(folder, *edits)
    (folder / "source/minority_game/variants/Mine.py").write_text(VARIANT)
    return shell


def test_comments_the_version_the_command_line_and_a_new_variant_rerun_nothing(quick_run, tmp_path):
    shell = with_variant(
        tmp_path,
        ("errors.py", "class InputError", "# New.\nclass InputError"),
        ("engines/compiled/bids.py", '"""The batch game', '"""Our batch game'),
        ("plot/draw.py", '"""Draws', '"""\n\nDraws'),
        ("studies/article/manuscript/main.typ", "#import", "// New.\n#import"),
        ("version.py", '"1.', '"7.'),
        ("cli.py", "500_000", "400_000"),
    )
    assert planned(quick_run, *QUICK, env=shell) == {}


def test_an_edit_to_a_figure_a_claim_or_a_plan_reruns_just_what_it_decides(quick_run, tmp_path):
    shell = edited_package(
        tmp_path,
        ("studies/critical/figures.py", "2.8", "2.9"),
        ("studies/limit/claims.py", "0.05", "0.04"),
        ("studies/lags/plan.py", "steps=20", "steps=22"),
    )
    own = {"fig12_predictability", "limit_claims", "bids", "bids_table", "lags_claims"}
    shared = {"claims", "claims_page", "article"}
    assert planned(quick_run, *QUICK, env=shell).keys() == own | shared


def test_pointing_a_kind_at_another_function_of_the_same_file_replays_its_runs(quick_run, tmp_path):
    edit = "studies/limit/plan.py", ":play_from_uniform_start", ":play_from_oscillation"
    jobs = planned(quick_run, *QUICK, env=edited_package(tmp_path, edit))
    assert jobs["limit"] == len(list(quick_run.glob("results/runs/limit/*")))
    assert not {"prepared", "frozen", "simulate"} & jobs.keys()


def test_a_runs_source_has_the_names_of_its_functions_and_of_its_class_of_parameters():
    job, playing = SIMULATE.job(alpha=1), "minority_game.pipeline.jobs.playing"
    changes = [
        {"function": f"{playing}:record"},
        {"shared_function": f"{playing}:record"},
        {"parameters": SolverParameters},
    ]
    jobs = [job, *(job._replace(kind=attrs.evolve(SIMULATE, **change)) for change in changes)]
    assert len({tuple(run_modules(*job.code_roots)) for job in jobs}) == 1
    assert len({job.source for job in jobs}) == 4


def test_a_plan_whose_kind_has_the_name_of_another_is_refused(tmp_path):
    own_kind = 'type(SIMULATE)("simulate", "minority_game.pipeline.jobs.playing:record")'
    shell = edited_package(tmp_path, ("studies/paper/plan.py", "SIMULATE.jobs", f"{own_kind}.jobs"))
    done = snakemake(tmp_path, "paper", "-n", env=shell, check=False)
    assert done.returncode == 2 and 'two kinds of run are named "simulate"' in done.stderr


def test_a_task_is_stale_once_its_outputs_are_in_another_order(tmp_path):
    recipe = tmp_path / write_recipe(tmp_path, {"function": "a:b", "config": {}, "source": ""})
    first, second, third = outputs = [tmp_path / f"{name}.txt" for name in "abc"]
    for path in outputs:
        path.write_text(path.name)
    Task(recipe, {}, outputs).write_record([])
    assert not Task(recipe, {}, outputs).stale_reason([], [])
    assert Task(recipe, {}, [first, third, second]).stale_reason([], [])


def test_a_module_whose_name_only_begins_like_an_ignored_one_counts(tmp_path):
    shell = edited_package(
        tmp_path, ("market.py", "import numpy", "from . import plotter\nimport numpy")
    )
    (tmp_path / "source/minority_game/plotter.py").touch()
    program = """from minority_game.pipeline.files.fingerprint import run_modules
print(*run_modules("minority_game.market"))"""
    assert "minority_game.plotter" in python(program, env=shell).stdout.split()


def test_a_runs_source_has_its_engines_and_variants_but_no_unrelated_code():
    def names(job):
        files = run_modules(*job.code_roots).values()
        return {path.relative_to(ROOT / "src/minority_game").as_posix() for path in files}

    plain, noisy = (names(SIMULATE.job(alpha=1, noise=noise)) for noise in (0, 1))
    assert noisy - plain == {"variants/noise.py"}
    assert {"measure/observables.py", "engines/compiled/bids.py", "market.py"} <= plain
    assert [x for x in plain if x.startswith(("plot", "cli", "theory", "studies", "arenas"))] == []
    solver = names(DMFT.job(alpha=1, matrices=False))
    assert (
        "theory/solver/replica.py" in solver
        and not {"theory/ergodic_state.py", "engines/general.py"} & solver
    )


def test_a_users_own_modules_and_the_variants_that_they_name_count(tmp_path, monkeypatch):
    (tmp_path / "my_trial.py").write_text("import my_numbers, numpy\nf = dict(majority=0.5)")
    (tmp_path / "my_numbers.py").write_text("SIZE = 3")
    monkeypatch.syspath_prepend(tmp_path)
    names = {path.name for path in run_modules("my_trial:f").values()}
    assert {"my_numbers.py", "majority.py"} <= names and "noise.py" not in names


def test_an_edit_reaches_stored_runs_and_absent_ones_and_says_why(tiny_copy, tmp_path):
    shell = edited_package(tmp_path, NEARLY_FROZEN)
    done = snakemake(tiny_copy, FIGURE, "-n", env=shell)
    why = "Stale runs (6): their code has changed (not as released: measure/observables.py)"
    assert why in done.stdout + done.stderr
    shutil.rmtree(tiny_copy / "results/runs")
    assert planned(tiny_copy, FIGURE) == {}
    jobs = planned(tiny_copy, FIGURE, env=shell)
    assert (jobs["simulate"], jobs["fig3_volatility"]) == (6, 1)


def test_touch_keeps_the_results_after_an_edit_and_the_files_record_it(tiny_copy, tmp_path):
    shell, name = edited_package(tmp_path, NEARLY_FROZEN), min(runs_in(tiny_copy))
    before = json.loads(runs_in(tiny_copy)[name])
    assert before["environment"]["python"] == platform.python_version()
    assert before["environment"]["numpy"] == np.__version__ and "vouched" not in before
    (tiny_copy / "results/runs/simulate" / max(runs_in(tiny_copy))).unlink()  # as in a clone
    messages = snakemake(tiny_copy, TABLE, "--touch", env=shell).stderr
    assert "--touch marked runs (5) and tables (1)" in messages
    after = json.loads(runs_in(tiny_copy)[name])
    assert (after["vouched"], after["result"]) == ([before["source"]], before["result"])
    assert "vouched" in (tiny_copy / "results/provenance/tables.runs.parquet.json").read_text()
    assert planned(tiny_copy, TABLE, env=shell) == {}
    assert "simulate" in planned(tiny_copy, TABLE, "--config", "steps=50", env=shell)


def test_touch_says_if_it_marks_nothing_and_what_is_left(tiny_copy):
    (tiny_copy / FIGURE).write_text("changed by hand")
    messages = snakemake(tiny_copy, FIGURE, "--touch").stderr
    assert "--touch marked nothing" in messages and "without --touch: 1." in messages
    assert planned(tiny_copy, FIGURE) == {"fig3_volatility": 1}


@pytest.mark.slow
def test_a_variant_counts_only_where_it_is_in_force_and_may_be_removed(tiny_copy, tmp_path):
    shell, own = with_variant(tmp_path), "results/sweeps/own.parquet"
    sweep = "--config", "sweeps={own: {agents: 20, alpha: 1, steps: 4, mine: [0, 0.5]}}"
    snakemake(tiny_copy, own, *sweep, env=shell)
    (tmp_path / "source/minority_game/variants/Mine.py").write_text(VARIANT.replace("+", "-"))
    assert planned(tiny_copy, own, TABLE, *sweep, env=shell) == {"simulate": 1, "sweep_table": 1}
    sweep = "--config", "sweeps={own: {agents: 20, alpha: 1, steps: 4}}"
    assert planned(tiny_copy, own, *sweep) == {"sweep_table": 1}


def test_an_edit_to_a_numpy_engine_takes_effect_with_one_warning(tmp_path):
    """The run is long enough for a compiled engine."""
    shell = edited_package(tmp_path, ("engines/reference.py", "start.copy()", "2 * start"))
    job = SIMULATE.job(agents=1000, alpha=0.1, q0=0.1, steps=400)
    messages = snakemake(tmp_path, job.path, env=shell).stderr
    (stored,) = read_runs([tmp_path / job.path])
    assert stored["sigma"] == mg.simulate(**job.settings | {"q0": 0.2}).sigma
    assert messages.count("the compiled engines are off") == 1
    (log,) = tmp_path.glob("results/logs/simulate/*")
    assert "not tested against engines/reference.py" in log.read_text()


@pytest.mark.slow
def test_an_edit_that_makes_a_compiled_engine_differ_from_numpy_stops_the_workflow(tmp_path):
    edit = (
        "engines/compiled/stepper.py",
        "initial_state(start, self",
        "initial_state(2 * start, self",
    )
    done = snakemake(tmp_path, "paper", env=edited_package(tmp_path, edit), check=False)
    assert done.returncode == 1
    assert "NumPy's in engines/reference.py give other numbers" in done.stderr
    assert not runs_in(tmp_path)


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_clone_whose_edits_python_does_not_import_stops(tmp_path, is_edited):
    for part in ("workflow", "config", "src"):
        shutil.copytree(ROOT / part, tmp_path / part)
    shutil.copy(ROOT / "Snakefile", tmp_path)
    with (tmp_path / "src/minority_game/market.py").open("a") as file:
        file.write("BITS_PER_WORD = 32\n" * is_edited)
    done = snakemake(tmp_path, "roots", "-n", snakefile=tmp_path / "Snakefile", check=False)
    assert (done.returncode, "pip install -e" in done.stderr) == (is_edited, is_edited)
