"""Figure 8."""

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
from minority_game.studies.transient import claims, experiment, figures, plan, played, search, solved
from minority_game.studies.transient import tables as made


def test_figure_8(tables):
    expected = {}
    for (source, alpha, q0), own in tables["transient"].groupby(["source", "alpha", "q0"]):
        case, size = f"alpha = {alpha:g}, q(0) = {q0:g}", own.t.nunique()
        expected[case, source] = means(own, "t", "sigma_t")
        expected[f"{source}: {case}", "C"] = own.correlation.to_numpy().reshape(size, size)
    check_figure(figures.fig8_transient, tables, "transient", expected)


def test_a_published_point_recomputes():
    jobs = [job for job in jobs_of(plan.runs) if (job.run.alpha, job.run.q0) == (1, 0)]
    assert_same(made.transient(rows_from(jobs)), Tables(ROOT)["transient"].query("alpha == 1 and q0 == 0"))
