"""What each study's test asks of the committed results: they recompute, and verdicts can turn."""

import functools

import numpy as np
import pandas as pd
from support import ROOT, Tables, studies_from

from minority_game.parameters import GAME_RULES
from minority_game.pipeline.files.runs import rows_of
from minority_game.pipeline.jobs.computing import compute

STALE = "stale: run `bash run snakemake --cores 8` and commit the result"


def jobs_of(plan):
    return studies_from().jobs(plan.__module__.removesuffix(".plan"), plan)


def rows_from(jobs):
    results = (compute(job.kind.function, job.run, 1, job.extras) for job in jobs)
    return [
        row for job, one in zip(jobs, results, strict=True) for row in rows_of(job.settings, one)
    ]


def first_market(job):
    return job._replace(extras=job.extras | ({"seeds": 1} if "seeds" in job.extras else {}))


def assert_same(fresh, saved):
    def plain(cell):  # storing decides how a gap and a list are spelt
        return str(np.round(cell, 9)) if np.ndim(cell) else np.nan if pd.isna(cell) else cell

    fresh, saved = (frame.map(plain).reset_index(drop=True) for frame in (fresh, saved))
    same = {"check_dtype": False, "rtol": 1e-7, "atol": 1e-9, "obj": STALE}
    pd.testing.assert_frame_equal(fresh, saved, **same)


def check_runs(plan, table):
    """Plays the cheapest job of each kind and game again, and finds its rows in the table."""
    jobs, saved = jobs_of(plan), Tables(ROOT)[table.__name__]
    first_rows = pd.Series([0, *(job.extras.get("seeds", 1) for job in jobs)]).cumsum()
    assert len(saved) == first_rows.iloc[-1], STALE
    cheapest = {}
    for index, job in sorted(enumerate(jobs), key=lambda pair: pair[1].cost.seconds):
        rules = map(job.settings.get, (*GAME_RULES, "prepared"))
        cheapest.setdefault((job.kind, *rules), index)
    picked = sorted(cheapest.values())
    fresh = table(rows_from([first_market(jobs[index]) for index in picked]))
    assert_same(fresh, saved.iloc[first_rows[picked]])


@functools.cache
def _unchanged(claims, names):
    return claims(*Tables(ROOT).pick(names)).set_index("claim").verdict


def verdicts_around(claims, names, change, claim):
    """A claim's verdict before and after a `change` like "runs: c = c + 1"."""
    tables = Tables(ROOT)
    before = _unchanged(claims, names)[claim]
    assert before == tables["claims"].set_index("claim").verdict[claim], STALE
    table, formula = change.split(": ")
    column, formula = formula.split(" = ")
    tables[table][column] = tables[table].eval(formula)
    return before, claims(*tables.pick(names)).set_index("claim").verdict[claim]
