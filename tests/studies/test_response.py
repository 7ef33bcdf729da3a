"""The claims on the integrated response."""

import pytest
from study_check import verdicts_around

from minority_game.parameters import Parameters, SolverParameters
from minority_game.studies.response import claims, game_experiment, solver_experiment


def test_the_game_and_the_solver_both_give_eq_k():
    game = game_experiment.measure_integrated_response(
        Parameters(agents=3000, alpha=1, steps=600), 1
    )
    solver = solver_experiment.measure_row_sums(
        SolverParameters(alpha=1, steps=80, samples=100_000), 1
    )
    assert (game["k"], solver["k"]) == pytest.approx((1.326, 1.326), rel=0.06)
    assert solver["inverse"] == pytest.approx(1 / 2.326, rel=0.06)


@pytest.mark.parametrize(
    ("change", "claim", "before", "after"),
    [
        ("response: k = 2 * k", "k_simulation", "holds", "fails"),
        ("response: k = k_earlier", "response_unbounded", "holds", "fails"),
    ],
)
def test_a_changed_table_turns_the_verdict(change, claim, before, after):
    assert verdicts_around(claims.claims, "response", change, claim) == (before, after)
