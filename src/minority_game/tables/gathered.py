"""The tables that gather run files."""

import itertools
from collections.abc import Callable
from typing import Any

import pandas as pd

from minority_game.tables.statistics import over_seeds

Rows = list[dict[str, Any]]
OBSERVABLES = ("c", "d", "phi", "sigma")
_MATRICES = ("correlation", "response", "volatility_matrix")


def _flat(rows: Rows) -> pd.DataFrame:
    frame = pd.DataFrame(rows)
    return frame.astype({"drift": float}) if "drift" in frame else frame


def _solver_beside_simulation(solved: pd.DataFrame, simulated: pd.DataFrame) -> pd.DataFrame:
    both = [solved.assign(source="solver"), simulated.assign(source="simulation")]
    frame = pd.concat(both, ignore_index=True)
    return frame[["source", *frame.columns.drop("source")]]


def _with_errors(*names: str) -> list[str]:
    return [column for name in names for column in (name, f"{name}_error")]


def _dmft(rows: Rows) -> pd.DataFrame:
    """The solver, and seed means of simulations, over the same window."""
    from minority_game.theory import stationary  # the other tables need no SciPy

    keys = ["alpha", "q0", "steps", "burn_in"]
    solved = pd.DataFrame([row for row in rows if "samples" in row])
    solved["warnings"] = solved["warnings"].map("; ".join)
    solved["sigma_approx"] = [stationary(alpha).sigma_approx for alpha in solved["alpha"]]
    columns = [*keys, "samples", *_with_errors(*OBSERVABLES), "sigma_approx", "warnings"]
    runs = _flat([row for row in rows if "agents" in row])
    simulated = over_seeds(runs, [*keys, "agents", "p"], OBSERVABLES)
    return _solver_beside_simulation(solved[columns].astype({"sigma_approx": float}), simulated)


def _entries(rows: Rows, keys: list[str], matrices: list[str]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            **{key: row[key] for key in keys},
            "t": t,
            "t_prime": u,
            **{name: row[name][t][u] for name in matrices},
            **{name: row[name][t] for name in _with_errors("sigma_t") if name in row},
        }
        for row in rows
        for t, u in itertools.product(range(row["steps"]), repeat=2)
    )


def _transient(rows: Rows) -> pd.DataFrame:
    """One row per entry (t, t') of C, G and Xi."""
    keys = ["alpha", "q0"]
    solved = _entries([row for row in rows if "samples" in row], keys, _with_errors(*_MATRICES))
    runs = _entries([row for row in rows if "agents" in row], keys, list(_MATRICES))
    simulated = over_seeds(runs, [*keys, "t", "t_prime"], [*_MATRICES, "sigma_t"])
    return _solver_beside_simulation(solved, simulated)


def _onset(rows: Rows) -> pd.DataFrame:
    """The measured counterparts of `theory.first_steps`."""
    return pd.DataFrame(
        {
            **{key: row[key] for key in ("agents", "alpha", "p", "q0", "seed")},
            "c10": row["correlation"][1][0],
            "g10": row["response"][1][0],
            "noise00": 2 * row["volatility_matrix"][0][0],
            "noise10": 2 * row["volatility_matrix"][1][0],
            "noise11": 2 * row["volatility_matrix"][1][1],
        }
        for row in rows
    )


def _switch_runs(rows: Rows) -> pd.DataFrame:
    def start(row: dict[str, Any]) -> str:
        return "solver" if "samples" in row else "prepared" if row["prepared"] else "uniform"

    numbers = ["agents", "p", "samples", "short_steps", "switch", "switch_short", "resolution"]
    numbers += ["d_below", "d_above", "sigma_below", "sigma_above"]
    frame = pd.DataFrame(rows).assign(start=list(map(start, rows)))
    frame = frame[["start", "alpha", "seed", "steps", *numbers, "stationary"]]
    return frame.astype(dict.fromkeys(numbers, float))


GATHER: dict[str, Callable[[Rows], pd.DataFrame]] = {
    "runs": _flat,
    "critical": _flat,
    "lags": _flat,
    "limit_runs": _flat,
    "game_runs": _flat,
    "dmft": _dmft,
    "transient": _transient,
    "onset": _onset,
    "switch_runs": _switch_runs,
}
