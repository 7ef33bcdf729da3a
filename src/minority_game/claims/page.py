"""The readable page of verdicts, in Markdown and HTML."""

import math
from collections.abc import Iterable, Iterator, Sequence

import pandas as pd
from markdown_it import MarkdownIt

from minority_game.observables import STATIONARY_DRIFT
from minority_game.study.atomic import write_atomically
from minority_game.study.outputs import CLAIMS_HTML, CLAIMS_PAGE, PAGE_TABLES, table_path
from minority_game.tables.storage import read_table

_INTRODUCTION = """# Verdicts on the claims

The workflow writes this page from `results/tables/claims.parquet`. The claims are those of Heimel
and Coolen, Phys. Rev. E 63, 056121 (2001); names like `eq:c` are the paper's LaTeX labels.

Errors are standard errors over seeds. A claim **holds** if the measurement is within the
tolerance and two errors are too. If it misses by more than the tolerance plus two errors, it is
**approximate** within the wider bound in brackets, and **fails** beyond that. Otherwise, or if the
config is too small, it is **undecided**."""

_HTML_HEAD = """<!doctype html><meta charset="utf-8"><title>Verdicts on the claims</title>
<style>body {font: 14px sans-serif; margin: 2em} table {border-collapse: collapse}
td, th {border: 1px solid #ccc; padding: 0.3em 0.6em; text-align: left}</style>
"""

MISPRINTS = (
    (
        "sec:first",
        "C_10 is said to tend to 0 at large alpha.",
        "Its own formula, -erf(sqrt(alpha) / 2), tends to -1, and so do the runs (`c10_limit`).",
    ),
    (
        "eq:noise_relation",
        "The right-hand side has t and t' exchanged.",
        "At t = 1, t' = 0 the left side is 0 by causality, and the right is 2 sqrt(alpha) G_10.",
    ),
    (
        "before eq:eqn_for_k",
        "eta is defined as the time average of sgn q.",
        "That is the definition of s. After eq:stationarity, eta is the average of eta(t).",
    ),
    (
        "eq:meaningof_L",
        "Both derivatives are taken at t'.",
        "The left side depends on t, so one of them is at t.",
    ),
    (
        "caption of fig. 1",
        "The sum over t runs over C(tau).",
        "Its terms would not depend on t; after eq:persistent_eta the same sum has C(t).",
    ),
    (
        "before eq:Zbeforeaverage",
        "The Chapman-Kolmogorov equation integrates over q.",
        "Its left side is a function of q, so the integral is over q'.",
    ),
    (
        "appendix B, lemma 1",
        "A bounded sequence is said to have a time average.",
        "Blocks of +1 and -1 that double in length have none. The lemma must assume it.",
    ),
)


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def with_error(value: float, error: float) -> str:
    """A value to the second digit of its error."""
    if not math.isfinite(value):
        return "none"
    if not error > 0:
        return f"{value:.3g}"
    digits = min(6, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:.{digits}f} ± {error:.{digits}f}"


def _claim_rows(claims: pd.DataFrame, reasons: list[str]) -> Iterator[list[str]]:
    for row in claims.itertuples():
        wider = "" if math.isnan(row.approximate_within) else f" ({row.approximate_within:.2g})"
        remarks = [row.note] if row.note else []
        if row.not_stationary:
            remarks.append(f"runs not stationary: {row.not_stationary}")
        yield [
            f"{row.statement} (`{row.claim}`)",
            row.where,
            row.quantity,
            f"{row.relation} {row.prediction:.4g}".removeprefix("= "),
            with_error(row.measurement, row.error),
            f"{row.tolerance:g}{wider}, reason {reasons.index(row.tolerance_reason) + 1}",
            "; ".join([f"**{row.verdict}**", *remarks]),
        ]


def _verdicts(claims: pd.DataFrame) -> Iterator[str]:
    counts = claims["verdict"].value_counts()
    order = ("holds", "approximate", "fails", "undecided")
    yield _table(order, [[counts.get(verdict, 0) for verdict in order]])
    reasons = list(claims["tolerance_reason"].unique())
    header = ["Claim", "Where", "Quantity", "Predicted", "Measured", "Tolerance", "Verdict"]
    for topic, rows in claims.groupby("topic", sort=False):
        yield f"## {topic}"
        yield _table(header, _claim_rows(rows, reasons))
    yield "## Reasons for the tolerances"
    yield "\n".join(f"{number}. {reason}" for number, reason in enumerate(reasons, 1))


def _switch(switch: pd.DataFrame) -> str:
    rows = (
        [
            row.start,
            f"{row.alpha:g}",
            "" if math.isnan(row.p) else f"{row.p:.0f}",
            with_error(row.switch, row.switch_error),
            with_error(row.switch_short, row.switch_short_error),
            f"{row.sigma_below:.3g} to {row.sigma_above:.3g}",
            "yes" if row.stationary else "no",
        ]
        for row in switch.itertuples()
    )
    header = ["Start", "alpha", "p", "Switch", "With short runs", "sigma across it", "Stationary"]
    return _table(header, rows)


def _constants(constants: pd.DataFrame) -> str:
    rows = (
        [
            f"`{row.constant}`",
            f"{row.q0:g}",
            with_error(row.value, row.error),
            "yes" if row.stationary else "no",
        ]
        for row in constants.sort_values("constant", kind="stable").itertuples()
    )
    return _table(["Constant", "q0", "Value at alpha = 0", "All runs stationary"], rows)


def _unsettled(tables: dict[str, pd.DataFrame]) -> Iterator[list[str]]:
    for name in ("runs", "critical", "lags", "limit_runs", "game_runs", "switch_runs"):
        runs = tables[name]
        flagged = runs[~runs["stationary"]].groupby("alpha").size()
        where = ", ".join(f"{alpha:.4g} ({count})" for alpha, count in flagged.items())
        yield [f"`{name}`", f"{flagged.sum()} of {len(runs)}", where]


def page(tables: dict[str, pd.DataFrame]) -> str:
    sections = [
        _INTRODUCTION,
        *_verdicts(tables["claims"]),
        "## The switch between the branches",
        "The q0 at which the oscillation gives way. `uniform` starts every agent at q0, `prepared` "
        "starts inside the oscillation, and `solver` is the uniform start at N = infinity, with "
        "short runs. The runs beside a switch are the slowest of all to settle.",
        _switch(tables["switch"]),
        "## The constants that the paper leaves open",
        _constants(tables["constants"]),
        "## Runs that are not stationary",
        f"The halves of their window differ by over {STATIONARY_DRIFT} in c, d or phi, or by that "
        "share of sigma. They stay in the averages; each table's `stationary` column marks them.",
        _table(["Table", "Runs", "At alpha (how many)"], _unsettled(tables)),
        "## Misprints",
        _table(["Where", "As printed", "Proof"], MISPRINTS),
    ]
    return "\n\n".join(sections) + "\n"


def make_page() -> None:
    tables = {name: read_table(table_path(name)) for name in PAGE_TABLES}
    text = page(tables)
    write_atomically(CLAIMS_PAGE, text.encode())
    write_atomically(CLAIMS_HTML, (_HTML_HEAD + MarkdownIt().enable("table").render(text)).encode())
