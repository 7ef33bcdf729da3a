"""This module holds the checks that the tests of all studies share.

They check that the committed tables can be recomputed, and that other data would change a verdict.
"""

import functools

import numpy as np
import pandas as pd
from support import ROOT, Tables, studies_from

from minority_game.parameters import VARIANT_NAMES
from minority_game.pipeline.files.runs import rows_from_run
from minority_game.pipeline.jobs.computing import compute

STALE = "stale: run `bash run snakemake --cores 8` and commit the result"


def jobs_of(plan):
    """Returns the jobs that a function of a study's `plan.py` makes under the default config."""
    return studies_from().jobs(plan.__module__.removesuffix(".plan"), plan)


def rows_from(jobs):
    """Computes the jobs on one thread, and returns their rows as a table's recipe gets them."""
    rows = []
    for job in jobs:
        result = compute(job.kind.function, job.run, 1, job.extras)
        rows += rows_from_run(job.settings, result)
    return rows


def first_market(job):
    """Returns the job cut down to its first seed, if it covers several."""
    return job._replace(extras=job.extras | ({"seeds": 1} if "seeds" in job.extras else {}))


def assert_same(fresh, saved):
    """Asserts that a recomputed table equals a saved one, apart from rounding, dtypes and index."""

    def normalise(cell):
        # Saving a table can change the type of a list or of a missing value.
        if np.ndim(cell):
            return str(np.round(cell, 9))
        return np.nan if pd.isna(cell) else cell

    fresh, saved = (table.map(normalise).reset_index(drop=True) for table in (fresh, saved))
    pd.testing.assert_frame_equal(fresh, saved, check_dtype=False, rtol=1e-7, atol=1e-9, obj=STALE)


def check_runs(plan, table):
    """Recomputes the cheapest job of each kind and game, and compares it with the saved table.

    Args:
        plan: The function that lists the jobs.
        table: The recipe that turns their rows into the committed table of the same name.
    """
    jobs = jobs_of(plan)
    saved = Tables(ROOT)[table.__name__]
    # A job has one row for each of its seeds. The last offset is the total number of rows.
    row_offsets = pd.Series([0, *(job.extras.get("seeds", 1) for job in jobs)]).cumsum()
    assert len(saved) == row_offsets.iloc[-1], STALE
    cheapest_job_index = {}
    for index in sorted(range(len(jobs)), key=lambda index: jobs[index].cost.seconds):
        job = jobs[index]
        game_settings = map(job.settings.get, (*VARIANT_NAMES, "prepared"))
        cheapest_job_index.setdefault((job.kind, *game_settings), index)
    job_indices = sorted(cheapest_job_index.values())
    fresh = table(rows_from([first_market(jobs[index]) for index in job_indices]))
    assert_same(fresh, saved.iloc[row_offsets[job_indices]])


@functools.cache
def _verdicts_on_committed_tables(claims, table_names):
    """Returns the verdicts that a study's `claims` function gives, indexed by the claim's name."""
    return claims(*Tables(ROOT).pick(table_names)).set_index("claim").verdict


def verdicts_around(claims, table_names, change, claim):
    """Returns a claim's verdict before and after a change to one column of a committed table.

    Args:
        claims: The study's `claims` function.
        table_names: The tables that it takes, in order and separated by spaces.
        change: The table, the column and its new formula, as in "runs: c = c + 1".
        claim: The name of the claim.
    """
    tables = Tables(ROOT)
    before = _verdicts_on_committed_tables(claims, table_names)[claim]
    assert before == tables["claims"].set_index("claim").verdict[claim], STALE
    changed_table, assignment = change.split(": ")
    column, formula = assignment.split(" = ")
    tables[changed_table][column] = tables[changed_table].eval(formula)
    after = claims(*tables.pick(table_names)).set_index("claim").verdict[claim]
    return before, after
