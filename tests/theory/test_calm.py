"""The calm state against a linear program, the game, and the map."""

import numpy as np
import pytest
from scipy import optimize, stats

import minority_game as mg
from minority_game.theory import oscillation_map


@pytest.mark.parametrize("seed", [1, 2])
def test_from_a_strong_bias_each_agents_mean_spin_solves_the_linear_program(seed):
    tables = mg.Game(agents=300, p=30, seed=seed).tables
    xi, omega = (tables[:, 0] - tables[:, 1]) / 2, tables.sum(axis=(0, 1)) / 2
    best = optimize.linprog(-np.ones(300), A_eq=xi.T, b_eq=-omega, bounds=(-1, 1)).x
    assert np.count_nonzero(np.abs(best) < 1 - 1e-9) == 30

    def distance(q0):
        (game := mg.Game(tables=tables, q0=q0)).run(2000 * q0)
        return np.sqrt(np.mean((game.run(4000, record="spins").spins.mean(axis=0) - best) ** 2))

    assert distance(200) < 0.025 < distance(1)


@pytest.mark.parametrize("alpha", [0.05, 0.2])
def test_a_large_market_meets_the_closed_form(alpha):
    found, state = [], mg.theory.calm(alpha)
    for seed in range(1, 5):
        (game := mg.Game(agents=2000, alpha=alpha, q0=50, seed=seed)).run(25_000)
        run = game.run(2000, record="spins")
        found.append((run.c, run.phi, run.spins.mean()))
    c, phi, mean_spin = np.mean(found, axis=0)
    assert (c, phi) == pytest.approx((state.c, state.phi), abs=0.01)
    assert mean_spin == pytest.approx(state.mean_spin, abs=0.03)


@pytest.mark.parametrize("alpha", [1e-6, 0.01, 0.1, 0.33])
def test_the_closed_form_solves_its_equations(alpha):
    state = mg.theory.calm(alpha)
    law = stats.norm(state.h, np.sqrt((1 + state.c) / alpha))
    assert law.cdf(1) - law.cdf(-1) == pytest.approx(alpha, rel=1e-8)
    assert 1 - state.c == pytest.approx(law.expect(lambda m: 1 - m * m, lb=-1, ub=1), rel=1e-6)
    inside = law.expect(lambda m: m, lb=-1, ub=1)
    assert state.mean_spin == pytest.approx(inside + law.sf(1) - law.cdf(-1))


def test_it_joins_the_ergodic_state_and_ends_there():
    edge = mg.theory.alpha_c()
    state, other = mg.theory.calm(edge), mg.theory.stationary(edge)
    assert (state.c, state.phi, state.mean_spin) == pytest.approx((other.c, other.phi, 0), abs=1e-6)
    assert mg.theory.calm(0.34).c is mg.theory.calm_threshold(0.34) is None
    assert np.isnan(mg.theory.calm([[0.1], [0.5]]).phi).tolist() == [[False], [True]]


@pytest.mark.parametrize("alpha", [1e-6, 1e-4, 1e-3])
def test_the_maps_fixed_point_turns_unstable_at_the_threshold(alpha):
    edge = mg.theory.calm_threshold(alpha)
    assert oscillation_map.volatility(alpha, 1.02 * edge) < 1e-6
    assert oscillation_map.volatility(alpha, 0.95 * edge) > 0.1


def test_the_game_has_three_regimes():
    low, high = mg.theory.switch(4e-4), mg.theory.calm_threshold(4e-4)
    starts = 0.7 * low, (low + high) / 2, 3 * high
    sigma = [mg.simulate(agents=125_000, alpha=4e-4, q0=q0, steps=200).sigma for q0 in starts]
    assert sigma[:2] == pytest.approx(
        [oscillation_map.volatility(4e-4, q0) for q0 in starts[:2]], rel=0.3
    )
    assert sigma[0] > 20 and 0.5 < sigma[1] < 2 and sigma[2] < 0.05
