"""The readable page of verdicts, in Markdown and HTML."""

import math
from collections.abc import Iterable, Iterator, Sequence

import pandas as pd
from markdown_it import MarkdownIt

from minority_game.measure.observables import STATIONARY_DRIFT
from minority_game.pipeline.analysis.statistics import with_error
from minority_game.pipeline.analysis.verdict import stated
from minority_game.studies.verdicts.reading import MISPRINTS, WITHOUT_A_ROW, with_numbers
from minority_game.studies.verdicts.tables import ORIGINS, VERDICTS, findings

_INTRODUCTION = """# Verdicts on the claims

The workflow writes this page from `results/tables/claims.parquet`. The paper is Heimel and Coolen,
Phys. Rev. E 63, 056121 (2001); a name like eq:c is an equation's LaTeX label, with its printed
number. The [README](../README.md#the-symbols) defines the symbols.

Errors are standard errors over seeds. A claim **holds** if its miss plus two errors is within the
tolerance. If the miss less two errors exceeds the tolerance, it is **approximate** within the wider
bound in brackets, and **fails** beyond that. Otherwise it is **undecided**, as it is if the config
is too small, or if a law of a limit misses by a gap that is still closing, by over a tenth
across the data. A claim that the paper's own formula contradicts is a **misprint**. A prediction
with > or < holds if the measurement is on that side by more than the tolerance and two errors. Some
of these rules, and the numbers of seeds, were chosen after seeing data; [the
findings](../docs/findings.md#how-far-the-verdicts-repeat) say which verdicts repeat on other seeds.

Where a claim covers many points, the worst one decides. Other seeds would pick another point, so
such a row gives the bound that follows from two errors, and no error bar.

A claim's origin is the `paper`, the `literature` (also where the paper cites it), or `ours`. Rows
that test one finding, at several q0 for instance, count once, with the worst of their verdicts."""

_HTML_HEAD = """<!doctype html><meta charset="utf-8"><title>Verdicts on the claims</title>
<style>body {font: 14px sans-serif; margin: 2em} table {border-collapse: collapse}
td, th {border: 1px solid #ccc; padding: 0.3em 0.6em; text-align: left}</style>
"""


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _claim_rows(claims: pd.DataFrame, reasons: list[str]) -> Iterator[list[str]]:
    for row in claims.itertuples():
        wider = "" if math.isnan(row.approximate_within) else f" ({row.approximate_within:.2g})"
        remarks = [row.note] if row.note else []
        if row.not_stationary:
            remarks.append(f"runs not stationary: {row.not_stationary}")
        yield [
            f"{row.statement} (`{row.claim}`)",
            row.origin,
            f"{row.where} ({row.hedge})" if row.hedge else row.where,
            row.quantity,
            f"{row.relation} {row.prediction:.4g}".removeprefix("= "),
            stated(row),
            f"{row.tolerance:g}{wider}, reason {reasons.index(row.tolerance_reason) + 1}",
            "; ".join([f"**{row.verdict}**", *remarks]),
        ]


def _verdicts(claims: pd.DataFrame) -> Iterator[str]:
    counts = findings(claims).value_counts(["origin", "verdict"])
    totals = ([origin, *(counts.get((origin, v), 0) for v in VERDICTS)] for origin in ORIGINS)
    yield _table(["Findings", *VERDICTS], totals)
    reasons = list(claims["tolerance_reason"].unique())
    header = ["Claim", "Origin", "Where", "Quantity", "Predicted", "Measured", "Tolerance"]
    header.append("Verdict")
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
    for name, runs in tables.items():
        flagged = runs[~runs["stationary"]].groupby("alpha").size()
        where = ", ".join(f"{alpha:.4g} ({count})" for alpha, count in flagged.items())
        yield [f"`{name}`", f"{flagged.sum()} of {len(runs)}", where]


def page(
    claims: pd.DataFrame, switch: pd.DataFrame, constants: pd.DataFrame, **runs: pd.DataFrame
) -> list[bytes]:
    sections = [
        _INTRODUCTION,
        *_verdicts(claims),
        "## Equations without a row",
        _table(["Where", "Why"], WITHOUT_A_ROW),
        "## The switch between the branches",
        "The q0 at which the oscillation gives way. `uniform` starts every agent at q0, `prepared` "
        "starts inside the oscillation, and `solver` is the uniform start at N = infinity, with "
        "short runs. The runs beside a switch are the slowest of all to settle.",
        _switch(switch),
        "## The constants that the paper leaves open",
        _constants(constants),
        "## Runs that are not stationary",
        f"The halves of their window differ by over {STATIONARY_DRIFT} in c, d or phi, or by that "
        "share of sigma. They stay in the averages; each table's `stationary` column marks them.",
        _table(["Table", "Runs", "At alpha (how many)"], _unsettled(runs)),
        "## Misprints",
        _table(["Where", "As printed", "Proof"], ((m.where, m.printed, m.why) for m in MISPRINTS)),
    ]
    text = with_numbers("\n\n".join(sections)) + "\n"
    return [text.encode(), (_HTML_HEAD + MarkdownIt().enable("table").render(text)).encode()]
