"""The claims on correlations in time and on the moments of the bids."""

import pytest
from study_check import check_runs, verdicts_around

from minority_game.studies.lags import claims, plan
from minority_game.studies.lags import tables as made


@pytest.mark.parametrize(("jobs", "table"), [(plan.runs, made.lags), (plan.bids, made.bids)])
def test_a_sample_of_the_published_runs_recomputes(jobs, table):
    check_runs(jobs, table)


@pytest.mark.parametrize(
    ("change", "claim", "before", "after"),
    [
        ("lags: xi_infinity = 0 * c", "persistent_volatility", "holds", "fails"),
        ("bids: square = 1.1 * square", "volatility_formula", "holds", "fails"),
    ],
)
def test_a_changed_table_turns_the_verdict(change, claim, before, after):
    assert verdicts_around(claims.claims, "lags bids", change, claim) == (before, after)
