"""Verdicts follow the data."""

import pytest
from support import ROOT, tables_in

from minority_game.claims.table import claims_table
from minority_game.claims.verdict import Claim, Evidence, verdict


@pytest.mark.parametrize(
    ("relation", "measured", "error", "expected"),
    [
        ("=", 1.05, 0.01, "holds"),
        ("=", 1.0, 0.2, "undecided"),
        ("=", 1.11, 0.01, "undecided"),
        ("=", 0.8, 0.01, "approximate"),
        ("=", 1.5, 0.01, "fails"),
        ("=", 1.0, float("nan"), "undecided"),
        ("<=", 0.2, 0.2, "holds"),
        ("<=", 1.0, 0.2, "undecided"),
        ("<=", 1.5, 0.01, "fails"),
        (">", 1.5, 0.01, "holds"),
        (">", 1.2, 0.1, "undecided"),
        (">", 1.0, 0.01, "fails"),
    ],
)
def test_the_rule(relation, measured, error, expected):
    claim = Claim("", "", "", "", 1, 0.1, "", Evidence(measured, error), 0.3, relation)
    assert verdict(claim) == expected


@pytest.mark.parametrize(
    ("table", "change", "claim", "before", "after"),
    [
        ("runs", "c = c + 0.03", "c", "holds", "approximate"),
        ("runs", "phi = phi + 0.1", "phi", "holds", "fails"),
        ("runs", "c = c + 0.05 * q0", "no_memory_above", "holds", "fails"),
        ("runs", "c = 0.5 + 0 * c", "memory_below", "holds", "fails"),
        ("runs", "mean_bid = mean_bid + 0.1", "mean_bid", "holds", "fails"),
        ("runs", "agents = agents // 4", "d_zero_above", "holds", "undecided"),
        ("onset", "c10 = -c10", "first_steps_c10", "holds", "fails"),
        ("limit_runs", "sigma = sigma * alpha**0.5", "high_exponent_q0=0", "holds", "fails"),
        ("limit_runs", "phi = 1 - alpha**0.5", "kappa_exists_q0=2", "holds", "fails"),
        ("switch_runs", "switch = 0.24 + 0.001 * seed", "q_c_switch", "fails", "holds"),
        ("game_runs", "sigma = 1 + 0.01 * seed", "strategies_minimum_S=3", "holds", "fails"),
    ],
)
def test_a_corrupted_table_turns_the_verdict(table, change, claim, before, after):
    tables = tables_in(ROOT)
    assert tables["claims"].set_index("claim").verdict[claim] == before
    column, formula = change.split(" = ")
    tables[table][column] = tables[table].eval(formula)
    assert claims_table(tables).set_index("claim").verdict[claim] == after


def test_a_small_config_decides_nothing(quick_run):
    claims = tables_in(quick_run)["claims"]
    assert set(claims.verdict) == {"undecided"}
    assert claims.note.str.len().min() > 0
