"""Configs as people type them."""

import pytest
from support import ROOT, config_from

from minority_game import InputError
from minority_game.study.costs import cost_of
from minority_game.study.jobs import new_job
from minority_game.study.plan import jobs_by_table

CLEAN = "agents: 4000\nseeds: [1, 10]\nalpha_sweep:\n  alpha: [0.001, 1.0]\n  q0: [0.0]\n"


def load(tmp_path, content):
    path = tmp_path / "typed.yaml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    config = config_from(path)
    return config, jobs_by_table(config)


@pytest.mark.parametrize(
    "typed",
    [
        CLEAN.replace("4000", "4e3").replace("0.001", "1e-3"),
        CLEAN.replace("4000", '"4000"').replace("1.0", "'1'"),
        CLEAN.replace("[0.0]", "-0"),
        CLEAN.replace("[0.001, 1.0]", "[1, 1e0, 0.001, 1.0]").replace("[1, 10]", "[010, 1.0, 1]"),
        CLEAN.replace("[1, 10]", "[1,10]"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        ("\ufeff" + CLEAN).encode("utf-16-be"),
        ("# für Müller\n" + CLEAN).encode("cp1252"),
    ],
)
def test_any_spelling_gives_the_same_jobs(tmp_path, typed):
    assert repr(load(tmp_path, typed)) == repr(load(tmp_path, CLEAN))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("agnets: 100", "agnets is not a config key; did you mean agents"),
        ("alpha_sweep: {alfa: [1]}", "did you mean alpha_sweep.alpha"),
        ("alpha_sweep:\n  alpha: 0,5", "alpha_sweep.alpha = '0,5' .* with a point"),
        ("alpha_sweep:\n  q0: [0,5, 1,5]", "alpha_sweep.q0 .* decimal comma"),
        ("alpha_sweep:\n  q0: [0,05]", "alpha_sweep.q0 .* decimal comma"),
        ("alpha_sweep:\n  q0: [0.1, 0,5]", "alpha_sweep.q0 .* decimal comma"),
        ("alpha_sweep:\n  q0: [0,5]", "alpha_sweep.q0 .* decimal comma"),
        ("seeds: []", "seeds = .* one value or more"),
        ("seeds:", "seeds = ''"),
        ("q0_sweep: {q0: [.nan]}", "q0_sweep.q0 = '.nan'"),
        ("alpha_sweep: [1, 2]", "alpha_sweep = .* a section"),
        ("agents: 10", "alpha_sweep: alpha = 0.0125 .* at least 1/agents"),
        ("steps: 1000", "burn_in = 1000"),
        ("limit: {alpha: 0}", "limit: alpha = 0"),
        ("switch: {resolution: 0}", "switch.resolution"),
        ("information: history", "has no history"),
        ("game: $(touch hacked)", "one of batch, online"),
        (f"seeds: {list(range(500))}", "the limit is 20000; alpha_sweep"),
        ("agents: 100\nagents: 200", "agents is given twice"),
        ("format_version: 2", "format_version = '2'"),
        ("agents: [", "typed.yaml"),
    ],
)
def test_a_bad_config_is_refused_by_name(tmp_path, typed, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, typed)


def test_close_alphas_are_different_jobs():
    assert new_job("simulate", alpha=0.1).path != new_job("simulate", alpha=0.10001).path


def test_the_config_plays_the_other_games():
    jobs = jobs_by_table(config_from({"game": "online", "strategies": 3}))["runs"]
    assert {(job.parameters.game, job.parameters.strategies) for job in jobs} == {("online", 3)}


def test_the_large_config_is_valid_and_asks_for_more():
    def most_memory(*layers):
        jobs = jobs_by_table(config_from(*layers))["runs"]
        return max(cost_of(job).mem_mb(1) for job in jobs)

    assert most_memory(ROOT / "config" / "large.yaml") > 2 * most_memory()


def test_requests_grow_with_size_and_on_a_retry():
    small, large = (cost_of(new_job("simulate", agents=n, alpha=1)) for n in (4000, 40_000))
    assert small.mem_mb(1) < large.mem_mb(1) < large.mem_mb(2)
    assert small.minutes(1) < large.minutes(1) < large.minutes(2)
    assert small.is_short and not large.is_short
    assert small.threads == 1 < large.threads
