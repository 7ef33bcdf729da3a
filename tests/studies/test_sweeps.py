"""The user's own sweeps."""

import pandas as pd
import pytest
from support import TINY, planned, snakemake, studies_from, with_config

import minority_game as mg

SIZES = {"agents": [100, 200], "alpha": [0.5, 1], "steps": 40, "seed": [1, 2]}


def test_a_sweep_shares_the_papers_runs_and_equals_the_librarys(tiny_copy):
    folder = with_config(tiny_copy, f"{TINY}sweeps:\n  sizes: {SIZES}\n")
    assert planned(folder, "sweeps") == {"simulate": 6, "sweep_table": 1, "sweep_figure": 1}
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
    another = "--config", "sweeps={other: {agents: 100, alpha: 1, steps: 40}}"
    assert planned(folder, "sweeps", *another) == {"sweep_table": 1, "sweep_figure": 1}


@pytest.mark.parametrize(
    ("sweeps", "message"),
    [
        ({"../up": {"alpha": 1}}, "the name of a sweep"),
        ({"a": {"alpha": 1, "agnets": 5}}, "sweeps.a: .*did you mean agents"),
        ({"a": {"agents": 5}}, "sweeps.a: alpha is missing"),
        ({"a": {"alpha": [1, -1]}}, "sweeps.a: alpha = -1"),
        ({"a": {"alpha": 1, "payoff": "square"}}, "one of linear, sign"),
        ({"a": {"alpha": 1, "seed": list(range(30_000))}}, "the limit is 25000"),
        ({"a": [1, 2]}, "sweeps.a = .* a section"),
    ],
)
def test_a_bad_sweep_is_refused_by_name(sweeps, message):
    with pytest.raises(mg.InputError, match=message):
        studies_from({"sweeps": sweeps}).all_jobs()


def test_a_sweep_takes_memory_and_a_variant():
    entry = {"agents": [51, 101], "memory": [3, "4"], "noise": 0.5, "steps": 10}
    jobs = studies_from({"sweeps": {"mine": entry}}).jobs_of("minority_game.studies.sweeps")
    assert [(job.run.p, job.run.noise) for job in jobs] == [(8, 0.5), (16, 0.5)] * 2
