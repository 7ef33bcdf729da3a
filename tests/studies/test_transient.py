"""Figure 8."""

from figure_check import check_figure, means
from study_check import assert_same, jobs_of, rows_from
from support import ROOT, Tables

from minority_game.studies.transient import figures, plan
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
    assert_same(
        made.transient(rows_from(jobs)), Tables(ROOT)["transient"].query("alpha == 1 and q0 == 0")
    )
