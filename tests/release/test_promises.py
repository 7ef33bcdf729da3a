"""What a release accepted and stored keeps working. Add to `formats/`, and never edit it.

Commit 9fe2905 wrote `formats/v1`, 405c7fa `formats/1.1.0`, b87abbc `formats/1.2.0`, and c6d2506
`formats/1.3.0`. A `program.json` is what the `program.py` beside it printed there.
"""

import importlib
import inspect
import json
import os
import pickle
import re
import shutil
import sys
from pathlib import Path

import attrs
import pandas as pd
import pytest
from releases import FORMATS, assert_contains, check_out, jobs_with_variants, unpack_folder
from support import ROOT, Tables, call, cli, edited_package, planned, snakemake, studies_from

import minority_game as mg
from minority_game.pipeline.files import template
from minority_game.pipeline.files.fingerprint import import_by_name
from minority_game.pipeline.files.release import released_source
from minority_game.pipeline.files.runs import read_records, read_runs
from minority_game.pipeline.files.tables import read_table
from minority_game.pipeline.jobs.kinds import SIMULATE

V1 = FORMATS / "v1"
EACH = pytest.mark.parametrize("release", ["v1", "1.1.0", "1.2.0", "1.3.0"])
COMMITS = pytest.mark.parametrize("commit", ["9fe2905", "405c7fa", "b87abbc", "c6d2506"])
RUN = {"agents": 50, "alpha": 0.5, "steps": 20}


@EACH
def test_a_released_program_prints_what_it_did(release):
    today = json.loads(call(sys.executable, FORMATS / release / "program.py").stdout)
    assert_contains(today, json.loads((FORMATS / release / "program.json").read_text()))


@EACH
def test_released_pickles_open_with_the_new_fields_at_their_defaults(release):
    found = pickle.loads((FORMATS / release / "results.pickle").read_bytes())
    run, solution, above, below, first, trajectory = found
    today = mg.simulate(**RUN, record="sigma_t")
    assert attrs.evolve(run, predictability=today.predictability) == today
    assert run.as_dict()["sigma_t"] == today.sigma_t.tolist()
    assert solution.as_dict()["impact"] == 0 and "sigma" in repr(solution)
    assert (above.ergodic, below.ergodic, first.noise00) == (True, False, 2)
    assert trajectory.spins.tolist() == [[1], [-1], [1]]


def test_the_npz_files_of_format_1_open_and_the_game_carries_on():
    game, result, solution = (
        mg.load(FORMATS / f"1.2.0/{x}.npz") for x in ("game", "result", "solution")
    )
    rules = {"game": "online", "information": "history", "noise": 0.5}
    long = mg.Game(agents=31, memory=3, q0=0.1, seed=2, **rules).run(15, record=["wealth", "price"])
    later = game.run(5, record=["wealth", "price"])
    assert [*result.wealth.tolist(), *later.wealth.tolist()] == long.wealth.tolist()
    assert later.price[-1, -1] == long.price[-1, -1]
    assert solution.response == pytest.approx(mg.dmft(alpha=1, steps=4, samples=9000).response)


@pytest.mark.parametrize("release", ["v1", "1.2.0", "1.3.0"])
def test_files_of_format_1_open_and_their_seed_plays_the_same_game(tmp_path, release):
    path = tmp_path / SIMULATE.job(**RUN).path
    path.parent.mkdir(parents=True)
    shutil.copy(FORMATS / release / "run.json", path)
    (stored,) = read_runs([path])
    assert read_table(V1 / "runs.parquet").iloc[0].to_dict().items() <= stored.items()
    assert stored.items() <= mg.simulate(**RUN).as_dict().items()


@EACH
def test_a_config_of_format_1_gives_its_jobs(release):
    studies = studies_from(FORMATS / release / "config.yaml")
    assert len(studies.jobs_of("minority_game.studies.paper")) == 423 < len(studies.all_jobs())


@pytest.mark.slow
def test_the_rules_study_and_runs_of_1_1_0_work_before_and_after_an_upgrade(tmp_path):
    unpack_folder("1.1.0", tmp_path)
    before, own = Tables(tmp_path)["summary"], {"snakefile": tmp_path / "Snakefile"}
    runs = {path: path.read_bytes() for path in tmp_path.glob("results/runs/*/*")}
    released, last = own["snakefile"].read_text(), 'include: "workflow/rules/article.smk"\n'
    own["snakefile"].write_text(released.replace(last, f'{last}include: "own/sizes.smk"\n'))
    shell = os.environ | {"PYTHONPATH": str(tmp_path / "own")}
    snakemake(tmp_path, "sizes", "figures/fig1_correlation.png", env=shell, **own)
    assert set(Tables(tmp_path)["sizes"].agents) == {100, 200}
    own["snakefile"].write_text(released)
    cli("init", tmp_path)
    snakemake(tmp_path, "results/tables/summary.parquet", **own)
    assert own["snakefile"].read_bytes() == (ROOT / "Snakefile").read_bytes()
    assert runs == {path: path.read_bytes() for path in runs}
    pd.testing.assert_frame_equal(Tables(tmp_path)["summary"][before.columns], before)


@pytest.mark.slow
def test_a_folder_of_format_1_carries_on_with_the_same_rows(tmp_path):
    unpack_folder("v1", tmp_path)
    before, config = Tables(tmp_path).pick("runs summary"), tmp_path / "config/config.yaml"
    own, points = config.read_bytes(), pd.read_csv(tmp_path / "figures/fig1_correlation.csv")
    refused = snakemake(tmp_path, "paper", snakefile=tmp_path / "Snakefile", check=False)
    assert "Run `minority-game init .` here" in refused.stdout + refused.stderr
    cli("init", tmp_path)
    assert config.read_bytes() == own
    assert (
        "Stale runs"
        not in snakemake(
            tmp_path, "figures/fig1_correlation.png", snakefile=tmp_path / "Snakefile"
        ).stderr
    )
    for then, now in zip(before, Tables(tmp_path).pick("runs summary"), strict=True):
        pd.testing.assert_frame_equal(now[then.columns], then)
    drawn = pd.read_csv(tmp_path / "figures/fig1_correlation.csv")
    drawn = drawn[~drawn.series.str.contains("ours")].reset_index(drop=True)
    pd.testing.assert_frame_equal(drawn, points)


@COMMITS
def test_init_knows_the_workflow_of_each_release(tmp_path, commit):
    check_out(commit, tmp_path, "Snakefile", "workflow", "config", "profiles")
    assert template._unedited_release_files(tmp_path) == {
        x for x in tmp_path.rglob("*") if x.is_file()
    }


@pytest.mark.parametrize("commit", ["405c7fa", "b87abbc", "c6d2506"])
def test_the_rule_files_of_a_release_still_plan_and_fit_their_recipes(tmp_path, commit):
    """Each recipe must exist, and take the inputs of its rule by name."""
    check_out(commit, tmp_path, "Snakefile", "workflow", "config", "profiles")
    small = "--configfile", tmp_path / "config/quick.yaml"
    assert "article" in planned(tmp_path, *small, snakefile=tmp_path / "Snakefile")
    checked = 0
    for path in tmp_path.glob("workflow/rules/*.smk"):
        for inputs in re.findall(r"(?s)\n    input:\n(.*?)\n    \w", path.read_text()):
            if recipe := re.search(r'recipe=\w+\.recipe\(\s*"([\w:]+)"', inputs):
                study = re.search(r'\.study\("([\w.]+)"', path.read_text())[1]
                names = set(re.findall(r"(?m)^        (\w+)=", inputs)) - {"recipe"}
                inspect.signature(import_by_name(f"{study}.{recipe[1]}")).bind_partial(
                    **dict.fromkeys(names)
                )
                checked += 1
    assert checked > 40


def test_a_users_copy_of_the_manuals_example_studies_of_1_3_0_still_runs(tmp_path):
    """The manual points to `transient` for a figure, and to `lags` for a kind of run."""
    check_out("c6d2506", tmp_path, "src/minority_game/studies")
    (tmp_path / "src/minority_game/studies").rename(tmp_path / "copied")
    program = """from copied.lags import experiment, plan, tables
from copied.transient import figures, plan, tables
from minority_game.parameters import Parameters
print(len(experiment.lags(Parameters(agents=50, alpha=1, steps=100), 1)))"""
    assert int(call(sys.executable, "-c", program, cwd=tmp_path).stdout) > 0


def test_the_release_files_name_todays_workflow_and_source():
    """So the next release cannot forget this one."""
    advice = "run `bash run python -m minority_game.pipeline.files.release` and commit the result"
    assert template._unedited_release_files(ROOT) == set(template.workflow_files()), advice
    jobs = studies_from().all_jobs()
    assert [job.source for job in jobs] == [released_source("current", job) for job in jobs], advice
    for job in jobs_with_variants():
        assert job.source == released_source("current", job), advice


@COMMITS
def test_every_table_column_claim_and_figure_of_a_release_is_still_there(tmp_path, commit):
    check_out(commit, tmp_path, "results", "figures")
    then, now = Tables(tmp_path), Tables(ROOT)
    for path in tmp_path.glob("results/tables/*"):
        assert set(then[path.stem]) <= set(now[path.stem]), path.stem
    assert set(then["claims"].claim) <= set(now["claims"].claim)
    assert all(Path(ROOT, "figures", path.name).exists() for path in tmp_path.glob("figures/*"))


def test_every_public_function_and_method_keeps_its_arguments_and_their_defaults():
    """New arguments may follow the old ones, if they have a default."""
    today = json.loads(call(sys.executable, "-P", FORMATS / "1.3.0/signatures.py").stdout)
    released = json.loads((FORMATS / "1.3.0/signatures.json").read_text())
    assert "minority_game.Arena.play" in released
    for name, arguments in released.items():
        assert [argument for argument in arguments if argument not in today[name]] == [], name
        by_position = [argument for argument in arguments if argument[1].startswith("POSITIONAL")]
        assert today[name][: len(by_position)] == by_position, name
        added = [argument for argument in today[name] if argument not in arguments]
        assert all(default != repr(inspect.Parameter.empty) for *_, default in added), name


@pytest.mark.slow
def test_a_folder_of_1_2_0_keeps_its_runs_unless_the_code_is_edited(tmp_path):
    unpack_folder("1.2.0", tmp_path)
    own, targets = {"snakefile": tmp_path / "Snakefile"}, ["summary", "results/sweeps/own.parquet"]
    before, rows = Tables(tmp_path)["summary"], read_runs(tmp_path.glob("results/runs/*/*"))
    for row in rows:  # the evidence that this release may take them
        settings = {name: row[name] for name in SIMULATE.job(alpha=1).settings}
        assert mg.simulate(**settings).as_dict() == row
    assert planned(tmp_path, *targets, **own).keys() == {"runs", "summary", "sweep_table"}
    assert "article" in planned(tmp_path, **own)  # its rules still plan everything
    shell = edited_package(tmp_path, ("variants/majority.py", "-1.0", "-2.0"))
    assert planned(tmp_path, *targets, env=shell, **own)["simulate"] == 4
    cli("init", tmp_path)
    assert "Stale runs" not in snakemake(tmp_path, *targets, **own).stderr
    pd.testing.assert_frame_equal(Tables(tmp_path)["summary"][before.columns], before)


def test_a_game_of_1_2_0_and_the_files_of_1_3_0_carry_on():
    game = pickle.loads((FORMATS / "1.2.0/game.pickle").read_bytes())
    long = mg.Game(agents=31, memory=3, game="online", strategies=3).run(9, record="wealth")
    assert game.run(4, record="wealth").wealth.tolist() == long.wealth[5:].tolist()
    game, long = mg.load(FORMATS / "1.3.0/game.npz"), mg.Game(agents=31, memory=3, seed=2)
    assert list(game.run(1, record="wealth").wealth[0]) == list(
        long.run(8, record="wealth").wealth[7]
    )
    (arena := mg.load(FORMATS / "1.3.0/arena.npz")).replace("long", [0])
    assert arena.play(30).attendance.tolist() == json.loads(
        (FORMATS / "1.3.0/arena.json").read_text()
    )


def test_the_pickles_of_1_3_0_play_on_bit_for_bit(monkeypatch):
    monkeypatch.syspath_prepend(FORMATS / "1.3.0")
    samples = importlib.import_module("pickled_objects")
    released = json.loads((FORMATS / "1.3.0/pickled_objects.json").read_text())
    assert_contains(samples.play_on(samples.load_objects()), released, exact=True)
    pickled_again = pickle.loads(pickle.dumps(samples.load_objects()))
    assert_contains(samples.play_on(pickled_again), released, exact=True)


def test_the_pickles_of_format_1_play_on_bit_for_bit(monkeypatch):
    """They hold the same objects as those of 1.3.0, each as a named state with a version."""
    monkeypatch.syspath_prepend(FORMATS / "1.3.0")
    objects = pickle.loads((FORMATS / "1.4.0/objects.pickle").read_bytes())
    released = json.loads((FORMATS / "1.3.0/pickled_objects.json").read_text())
    played_on = importlib.import_module("pickled_objects").play_on(objects)
    assert_contains(played_on, released, exact=True)


def test_a_provenance_record_keeps_the_fields_of_format_1():
    sample = json.loads((FORMATS / "1.3.0/record.json").read_text())
    today = json.loads((ROOT / "results/provenance/tables.runs.parquet.json").read_text())
    assert sample.keys() == today.keys()
    assert sample["format_version"] == today["format_version"] == 1


def test_an_experiments_runs_table_and_summary_of_format_1_are_made_again_alike(tmp_path):
    unpack_folder("1.4.0", tmp_path, name="experiment")
    stored = read_records(sorted(tmp_path.glob("results/runs/*/*")))
    table, summary = (tmp_path / "results/sweeps" / x for x in ("own.parquet", "summaries/own.csv"))
    stored_table, stored_summary = read_table(table), summary.read_text()
    snakemake(tmp_path, "results/sweeps/summaries/own.csv", "--forceall")
    today = read_records(sorted(tmp_path.glob("results/runs/*/*")))
    assert [run["result"] for run in today] == [run["result"] for run in stored] != []
    pd.testing.assert_frame_equal(read_table(table), stored_table)
    assert summary.read_text() == stored_summary
