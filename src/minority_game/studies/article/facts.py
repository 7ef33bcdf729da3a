"""Every number and verdict of the article, from the tables. Numbers come as rounded text."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd

from minority_game import theory
from minority_game.pipeline.analysis.predictions import WELL_ABOVE, plain, predicted
from minority_game.pipeline.analysis.statistics import mean_and_error, with_error
from minority_game.pipeline.analysis.verdict import outwards, stated
from minority_game.studies.paper.tables import in_sweep
from minority_game.studies.switch.search import GUIDED_BELOW
from minority_game.studies.verdicts.reading import MISPRINTS
from minority_game.studies.verdicts.tables import ORIGINS, VERDICTS, findings

_PAPERS_SIZE = {"agents": 4000, "steps": 1000}
_SYMBOL = re.compile(
    r"((?<!')\b(?:alpha_c|q_c|alpha|sigma|phi|kappa|pi|tau|eta|Lambda|Xi|Sigma|[CGHLPcdgkpqst])(?:_\d+)?\b(?:\^\(.*?\))?"
    r"|\b(?:q0|phi0|infinity|sqrt\(\w+\))(?!\w)|<=|>=|\^-1|\^2|\^tau)"
)
_IN_TYPST = {"q0": "q_0", "phi0": "phi.alt_0", "phi": "phi.alt", "^-1": '""^(-1)', "^tau": '""^tau'}
_IN_TYPST["^2"] = '""^2'


def typeset(text: str) -> list[str]:
    """Plain text and Typst mathematics in turn."""
    text = re.sub(r"(?<= )-", "\N{MINUS SIGN}", text).replace("~", "\N{TILDE OPERATOR}")
    parts = _SYMBOL.split(text.replace("alphas", "alpha"))
    return [_IN_TYPST.get(part, part) if k % 2 else part for k, part in enumerate(parts)]


def _typographic(text: str) -> str:
    return text.replace(" ± ", "\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}").replace(
        "-", "\N{MINUS SIGN}"
    )


def rounded(value: float, error: float) -> str:
    """With its error, for a table."""
    return _typographic(with_error(value, error))


def about(value: float, error: float) -> str:
    """For a sentence: two digits at most, and none that is far below the error."""
    if not math.isfinite(value):
        return "none"
    places = 1 - math.floor(math.log10(abs(value) or 1))
    places = min(places, -math.floor(math.log10(error))) if error > 0 else places
    text = f"{round(value, places):z.{max(0, places)}f}"
    return _typographic(text)


def _number(value: float) -> str:
    """A setting, or an exact value."""
    text = np.format_float_positional(value, precision=4, fractional=False, trim="-")
    return text.replace("-", "\N{MINUS SIGN}")


def _count(value: float) -> str:
    return f"{value:,.0f}".replace(",", "\N{NARROW NO-BREAK SPACE}")


def _claim(row: Any) -> dict[str, Any]:
    relation = {"=": "", "<=": "≤ ", ">": "> ", "<": "< "}[row.relation]
    size, is_bound = abs(row.measurement), row.is_extreme and row.verdict == "holds"
    if is_bound:
        side, direction = (-1, math.floor) if row.relation == ">" else (1, math.ceil)
        size = outwards(size + side * 2 * row.error, direction)
    return {
        "name": row.claim,
        "q0": row.quantity.partition("q0 = ")[2],
        "origin": row.origin,
        "at": typeset("".join(re.findall(r"(?:at|averaged over) alpha = [^,]*", row.quantity))),
        "verdict": row.verdict,
        "finding": typeset(row.finding),
        "quantity": typeset(row.quantity),
        "predicted": relation + _number(row.prediction),
        "tolerance": _number(row.tolerance),
        "stated": _typographic(stated(row)),
        "value": about(row.measurement, row.error),
        "size": about(size, 0 if is_bound else row.error),
        "percent": about(100 * size, 0 if is_bound else 100 * row.error),
    }


def _scale(runs: pd.DataFrame) -> dict[str, Any]:
    config = runs.attrs["config"]
    is_large = all(config[key] >= least for key, least in _PAPERS_SIZE.items())
    return {
        **{key: str(config[key]) for key in ("agents", "steps", "burn_in")},
        "seeds": str(len(config["seeds"])),
        "is_large": is_large,
        "is_plain": len(plain(runs)) == len(runs),
        "runs": str(len(runs)),
        "unsettled": str((~runs["stationary"]).sum()),
    }


def _gap(runs: pd.DataFrame, values: pd.Series) -> dict[str, Any] | None:
    """A mean over seeds, if it differs from zero by more than two errors."""
    value, error = mean_and_error(values.groupby(runs["seed"]).mean())
    if not abs(value) > 2 * error:
        return None
    where = {"alpha": _number(runs["alpha"].iloc[0]), "q0": _number(runs["q0"].iloc[0])}
    return {"size": about(abs(value), error), "side": "below" if value < 0 else "above", **where}


def _gaps(runs: pd.DataFrame, laws: pd.DataFrame) -> dict[str, Any]:
    """Where the curves of figures 2 and 3 miss the points."""
    sweep = plain(in_sweep(runs, "alpha_sweep"))
    near = sweep[sweep["alpha"].between(theory.alpha_c(), WELL_ABOVE, "neither")]
    near = near[near["alpha"] == near["alpha"].min()]
    gaps = {
        "phi": _gap(near, near["phi"] - predicted(near, "phi")),
        "sigma": _gap(near, 100 * (predicted(near, "sigma_approx") / near["sigma"] - 1)),
    }
    for row in laws.drop_duplicates("law").itertuples():
        own = sweep[(sweep["alpha"] == sweep["alpha"].min()) & (sweep["q0"] == row.q0)]
        formula = theory.sigma_high if row.law == "high" else theory.sigma_low
        law = formula(own["p"] / own["agents"], row.value)
        gaps[row.law] = _gap(own, 100 * (law / own["sigma"] - 1))
    return gaps


def _switches(switch: pd.DataFrame, deeper: pd.DataFrame) -> list[dict[str, Any]]:
    usual = switch[switch["p"] == switch.attrs["config"]["switch"]["p"]]
    prepared = {
        row.alpha: rounded(row.switch, row.switch_error)
        for row in usual[usual["start"] == "prepared"].itertuples()
    }
    uniform = pd.concat([usual[usual["start"] == "uniform"], deeper])
    return [
        {
            "alpha": _number(row.alpha),
            "agents": _count(row.agents),
            "prepared": prepared.get(row.alpha, ""),
            "uniform": rounded(row.switch, row.switch_error),
            "about": about(row.switch, row.switch_error),
            "map": f"{theory.switch(row.alpha):.4f}" if row.alpha < GUIDED_BELOW else "",
            "meets_q_c": bool(abs(row.switch - theory.q_c()) <= 2 * row.switch_error),
        }
        for row in uniform.sort_values("alpha", ascending=False).itertuples()
    ]


def _later(runs: pd.DataFrame) -> dict[str, str]:
    """What longer runs do to the switch."""
    return {"mean": about(*mean_and_error(runs.eval("switch - switch_short").dropna()))}


def _prepared(runs: pd.DataFrame) -> dict[str, str]:
    return {"steps": str(runs["steps"].iloc[0])}


def facts(
    claims: pd.DataFrame,
    runs: pd.DataFrame,
    laws: pd.DataFrame,
    dmft: pd.DataFrame,
    alpha_c: pd.DataFrame,
    switch: pd.DataFrame,
    deeper: pd.DataFrame,
    limit_runs: pd.DataFrame,
    switch_runs: pd.DataFrame | None = None,
    prepared: pd.DataFrame | None = None,
    calm: pd.DataFrame | None = None,
) -> dict[str, Any]:
    """The last three tables are missing in a folder that still has the rules of 1.1.0."""
    counted, fit = findings(claims), alpha_c.iloc[0]
    counts = counted.value_counts(["origin", "verdict"])
    limit, search = limit_runs.attrs["config"]["limit"], switch.attrs["config"]["switch"]
    return {
        "scale": _scale(runs),
        "claims": list(map(_claim, claims.itertuples())),
        "findings": list(map(_claim, counted.itertuples())),
        "counts": {o: {v: int(counts.get((o, v), 0)) for v in VERDICTS} for o in ORIGINS},
        "gaps": _gaps(runs, laws),
        "switches": _switches(switch, deeper),
        "misprints": [list(map(typeset, (one.place, one.printed, one.why))) for one in MISPRINTS],
        "alpha_c": f"{theory.alpha_c():.3f}",
        "q_c": f"{theory.q_c():.3f}",
        "fit": rounded(fit["value"], fit["error"]),
        "fit_seeds": f"{fit['seeds']:.0f}",
        "solver": {key: _count(dmft.attrs["config"]["dmft"][key]) for key in ("steps", "samples")},
        "limit": {"p": str(limit["p"]), "alpha": _number(limit["alpha"][0])},
        "switch": {
            "p": str(search["p"]),
            "alpha": _number(search["alpha"][0]),
            "threshold": f"{theory.calm_threshold(search['alpha'][0]) or 0:.3f}",
            "steps": [str(search[key]) for key in ("short_steps", "steps")],
            "resolution": _number(search["resolution"]),
            "later": None if switch_runs is None else _later(switch_runs),
        },
        "prepared": None if prepared is None else _prepared(prepared),
        "calm": calm is not None,
    }
