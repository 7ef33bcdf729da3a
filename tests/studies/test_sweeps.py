"""The user's own sweeps."""

import math

import pandas as pd
import pytest
from support import TINY, planned, snakemake, studies_from, with_config

import minority_game as mg
from minority_game.pipeline.config.text import read_override

TASKS = {"sweep_table": 1, "sweep_summary": 1, "sweep_figure": 1}
SIZES = {"agents": [100, 200], "alpha": [0.5, 1], "steps": 40, "seed": [1, 2]}


def test_a_sweep_shares_the_papers_runs_and_equals_the_librarys(tiny_copy):
    folder = with_config(tiny_copy, f"{TINY}sweeps:\n  sizes: {SIZES}\n")
    assert planned(folder, "sweeps") == {"simulate": 6, **TASKS}
    snakemake(folder, "sweeps")
    table = pd.read_parquet(folder / "results/sweeps/sizes.parquet")
    expected = mg.sweep(**SIZES)
    assert len(table) == 8
    pd.testing.assert_frame_equal(table[expected.columns], expected)
    drawn = pd.read_csv(folder / "results/sweeps/sizes.csv").query("panel == 'c'")
    assert set(drawn.series) == {"N = 100", "N = 200", "theory", "too short or too small"}
    by_alpha = table.query("agents == 200").groupby("alpha").c
    points = drawn.query("series == 'N = 200'")
    assert [*points.y, *points.error] == pytest.approx([*by_alpha.mean(), *by_alpha.sem()])
    assert (folder / "results/sweeps/sizes.png").read_bytes().startswith(b"\x89PNG")
    summary = pd.read_csv(folder / "results/sweeps/summaries/sizes.csv").query("agents == 200")
    assert [*summary.c, *summary.c_error] == pytest.approx([*by_alpha.mean(), *by_alpha.sem()])
    another = "--config", "sweeps={other: {agents: 100, alpha: 1, steps: 40}}"
    assert planned(folder, "sweeps", *another) == TASKS


@pytest.mark.parametrize(
    ("sweeps", "message"),
    [
        ({"../up": {"alpha": 1}}, "the name of a sweep"),
        ({"a": {"alpha": 1, "agnets": 5}}, "sweeps.a: .*did you mean agents"),
        ({"a": {"agents": 5}}, "sweeps.a: alpha is missing"),
        ({"a": {"alpha": [1, -1]}}, "sweeps.a: alpha = -1"),
        ({"a": {"alpha": 1, "payoff": "square"}}, "one of linear, sign"),
        ({"a": {"alpha": 1, "seed": list(range(30_000))}}, "the limit is 25000"),
        ({"a": {"alpha": 1, "resources": {"mem": 5}}}, "did you mean sweeps.a.resources.mem_mb"),
        ({"a": {"alpha": 1, "resources": {"runtime": "2h"}}}, "runtime = '2h' .* whole number"),
        ({"a": {"alpha": 1, "plot": {"y": []}}}, "sweeps.a.plot.y = .* the name of a column"),
        ({"a": {"alpha": 1, "plot": {"x": "q0", "value": "c"}}}, "needs one x and one y"),
        ({"a": {"experiment": "market.py"}}, "like experiments/market.py:market"),
        ({"a": {"experiment": "m.py:f", "files": {"a": 1}}}, "sweeps.a.files = "),
        ({"a": {"experiment": "m.py:f", "x": [[1, 2]]}}, r"sweeps.a.x = \[1, 2\] is not allowed"),
        ({"a": {"experiment": "m.py:f", "x": "caf\ufffd"}}, "Save the file as UTF-8"),
        ({"a": {"experiment": "m.py:f", "x": {"from": 1, "to": 30_000}}}, "the limit is 25000"),
        ({"a": {"experimnt": "m.py:f"}}, "did you mean sweeps.a.experiment"),
        ({"a": {"experiment": "m.py:f", "plots": {"x": "a"}}}, "did you mean sweeps.a.plot"),
        ({"a": [1, 2]}, "sweeps.a = .* a section"),
    ],
)
def test_a_bad_sweep_is_refused_by_name(sweeps, message):
    with pytest.raises(mg.InputError, match=message):
        studies_from({"sweeps": sweeps}).all_jobs()


def test_only_quotes_keep_an_experiments_value_a_string():
    typed = """[3, "3", 1.0, -1e-3, 20_000, True, 'true', null, '', .inf, Up, no, "a\xa0b", 3]"""
    meant = [3, "3", 1.0, -0.001, 20_000, True, "true", None, "", math.inf, "Up", "no", "a\xa0b"]
    seeds = "{from: 1, to: 10, count: 3, log: true}"
    override = read_override(
        f"sweeps={{a: {{experiment: ./m.py:f,\xa0x: {typed}, seed: {seeds}}}}}"
    )
    entry = studies_from(override).config["sweeps"]["a"]
    assert repr(entry) == repr(
        {"experiment": "m.py:f", "files": [], "x": meant, "seed": [1, 3, 10]}
    )


def test_a_sweep_takes_memory_and_a_variant():
    entry = {"agents": [51, 101], "memory": [3, "4"], "noise": 0.5, "steps": 10}
    jobs = studies_from({"sweeps": {"mine": entry}}).jobs_of("minority_game.studies.sweeps")
    assert [(job.run.p, job.run.noise) for job in jobs] == [(8, 0.5), (16, 0.5)] * 2
