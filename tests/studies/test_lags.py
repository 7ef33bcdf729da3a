"""The claims on correlations in time and on the moments of the bids."""

import math
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from figure_check import check_figure, curve, means, vertical
from study_check import assert_same, check_runs, jobs_of, rows_from, verdicts_around
from support import ROOT, Tables

import minority_game as mg
from minority_game.parameters import Parameters
from minority_game.studies.lags import claims, experiment, figures, plan, played, search, solved
from minority_game.studies.lags import tables as made


@pytest.mark.parametrize(("jobs", "table"), [(plan.runs, made.lags), (plan.bids, made.bids)])
def test_the_published_runs_recompute(jobs, table):
    check_runs(jobs, table)


@pytest.mark.parametrize(
    ("change", "claim", "before", "after"),
    [
        ('lags: xi_infinity = 0 * c', 'persistent_volatility', 'holds', 'fails'),
        ('bids: square = 1.1 * square', 'volatility_formula', 'holds', 'fails'),
    ],
)
def test_a_changed_table_turns_the_verdict(change, claim, before, after):
    assert verdicts_around(claims.claims, "lags bids", change, claim) == (before, after)
