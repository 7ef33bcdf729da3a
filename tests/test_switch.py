"""The search for the switch, and the extrapolations."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import minority_game as mg
from minority_game.study.jobs import new_job
from minority_game.study.switch import HIGH_BRANCH_D, bracket
from minority_game.study.tasks import perform
from minority_game.tables.statistics import at_alpha_zero, exponent


@given(edge=st.integers(0, 900), guess=st.integers(0, 900), stride=st.integers(1, 200))
def test_bisection_finds_the_edge_from_any_guess_in_few_probes(edge, guess, stride):
    probed = set()
    assert bracket(lambda n: probed.add(n) or n <= edge, guess, stride, 1000) == edge
    assert len(probed) <= 22


@pytest.mark.parametrize("always", [True, False])
def test_no_edge_is_reported_as_none(always):
    assert bracket(lambda n: always, 40, 1, 1000) is None


def test_plain_runs_on_either_side_of_the_switch_differ():
    run = {"agents": 8000, "alpha": 0.005, "steps": 200}
    found = perform(new_job("switch", **run, short_steps=32, resolution=0.01, prepared=False))
    below, above = (mg.simulate(**run, q0=round(found["switch"] + dq, 3)) for dq in (-0.005, 0.005))
    assert below.d > HIGH_BRANCH_D >= above.d
    assert (found["sigma_below"], found["sigma_above"]) == (below.sigma, above.sigma)


def test_fits_recover_known_laws():
    runs = pd.DataFrame(
        {"alpha": np.tile(4.0 ** -np.arange(1, 6), 2), "seed": np.repeat([1, 2], 5)}
    )
    assert exponent(runs, 3 * runs["alpha"] ** -0.5) == pytest.approx((-0.5, 0))
    assert at_alpha_zero(runs, runs["seed"] + 5 * runs["alpha"] ** 0.5) == pytest.approx((1.5, 0.5))
    value, error = at_alpha_zero(runs, 1 + runs["alpha"])  # a wrong form must show in the error
    assert abs(value - 1) < 2 * error
