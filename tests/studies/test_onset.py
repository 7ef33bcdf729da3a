"""The claims on the first steps."""

import numpy as np
import pytest
from study_check import check_runs, verdicts_around

import minority_game as mg
from minority_game.market import draw
from minority_game.parameters import Parameters
from minority_game.studies.onset import claims, experiment, plan
from minority_game.studies.onset import tables as made


def test_the_thaw_counts_the_agents_who_ever_switch_and_times_half_of_them():
    spins = mg.play(draw(1, 2000, 20).signs().swapaxes(0, 1), 0.5, 30).spins
    found = experiment.measure_thaw(Parameters(agents=2000, alpha=0.01, q0=0.5, steps=30), 1)
    assert found["share"] == (spins != spins[0]).any(axis=0).mean() > 0
    has_switched = (spins != spins[0]).cumsum(axis=0) > 0
    share_at_half_time = np.interp(found["half_time"], range(30), has_switched.mean(axis=1))
    assert share_at_half_time == pytest.approx(found["share"] / 2)


@pytest.mark.parametrize(("jobs", "table"), [(plan.runs, made.onset), (plan.thaws, made.thaw)])
def test_a_sample_of_the_published_runs_recomputes(jobs, table):
    check_runs(jobs, table)


@pytest.mark.parametrize(
    ("change", "claim", "before", "after"),
    [
        ("onset_more: c10 = -c10", "first_steps_c10", "holds", "fails"),
        ("thaw: share = 0.5 + 0.001 * seed", "unfreeze_share", "fails", "holds"),
    ],
)
def test_a_changed_table_turns_the_verdict(change, claim, before, after):
    assert verdicts_around(claims.claims, "onset onset_more thaw", change, claim) == (before, after)
