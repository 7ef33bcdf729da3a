"""The N = infinity solver against the closed forms, the stationary theory and the simulator."""

import numpy as np
import pytest

import minority_game as mg
from minority_game.theory.solver.replica import GrowingCholesky


@pytest.mark.parametrize(("alpha", "q0"), [(0.1, 0), (1, 0.5), (4, 0), (0.5, -1)])
def test_first_steps(alpha, q0):
    found, exact = (
        mg.dmft(alpha=alpha, q0=q0, steps=3, replicas=32),
        mg.theory.first_steps(alpha, q0),
    )
    for name, entry, value in (
        ("correlation", (1, 0), exact.c10),
        ("response", (1, 0), exact.g10),
        ("noise_covariance", (0, 0), exact.noise00),
        ("noise_covariance", (1, 0), exact.noise10),
        ("noise_covariance", (1, 1), exact.noise11),
    ):
        error = found.errors[name][entry]
        assert error < 0.02
        assert getattr(found, name)[entry] == pytest.approx(value, abs=4 * error + 1e-12)


def test_result_obeys_eq_noise_covariance():
    found = mg.dmft(alpha=1, steps=20, samples=200_000)
    k = np.linalg.inv(np.eye(20) + found.response)
    assert found.noise_covariance == pytest.approx(k @ (1 + found.correlation) @ k.T, abs=2e-3)
    assert found.volatility_matrix == pytest.approx(found.noise_covariance / 2)
    assert not np.triu(found.response).any()
    assert found.warnings == ()


@pytest.mark.parametrize("alpha", [1, 2])
def test_long_times_reach_eq_c(alpha):
    found, exact = (
        mg.dmft(alpha=alpha, steps=200, samples=100_000, replicas=4),
        mg.theory.stationary(alpha),
    )
    assert (found.c, found.phi) == pytest.approx((exact.c, exact.phi), abs=0.01)


@pytest.mark.filterwarnings("ignore::minority_game.AccuracyWarning")
@pytest.mark.parametrize(
    ("alpha", "q0", "seeds"), [(0.1, 0, 4), (0.1, 1, 40), (1, 0, 4), (4, 0, 2)]
)
def test_stationary_sigma_matches_4000_agents(alpha, q0, seeds):
    runs = [mg.simulate(agents=4000, alpha=alpha, q0=q0, steps=100, seed=s) for s in range(seeds)]
    solved = mg.dmft(alpha=alpha, q0=q0)
    assert solved.sigma == pytest.approx(np.mean([run.sigma for run in runs]), rel=0.02)


@pytest.mark.parametrize(("alpha", "q0"), [(1, 0), (0.25, 0.5)])
def test_transient_matches_the_simulator(alpha, q0):
    tolerances = {"sigma_t": 0.03, "correlation": 0.02, "volatility_matrix": 0.05, "response": 0.06}
    case = {"alpha": alpha, "q0": q0, "steps": 8}
    recording = {"record": list(tolerances), "theta": 0.2 * alpha**0.5}
    runs = [mg.simulate(agents=4000, seed=seed, **case, **recording) for seed in range(24)]
    solved = mg.dmft(**case)
    for name, tolerance in tolerances.items():
        simulated = np.mean([getattr(run, name) for run in runs], axis=0)
        assert getattr(solved, name) == pytest.approx(simulated, abs=tolerance), name


def test_a_frozen_start_is_solved_with_a_warning_about_its_response():
    with pytest.warns(mg.AccuracyWarning, match="response cannot be trusted"):
        found = mg.dmft(alpha=0.1, q0=50, steps=10, samples=100_000)
    assert found.sigma_t == pytest.approx(np.ones(10))
    assert (found.c, found.phi) == (1, 1)


def test_too_few_samples_give_a_warning():
    with pytest.warns(mg.AccuracyWarning) as caught:
        mg.dmft(alpha=0.01, steps=10, samples=4000)
    assert any("use samples >=" in str(warning.message) for warning in caught)


def test_the_seed_decides_the_result():
    first, again, other = (mg.dmft(alpha=1, steps=8, samples=20_001, seed=s) for s in (1, 1, 2))
    assert first.as_dict() == again.as_dict()
    assert first.sigma != other.sigma


def test_growing_cholesky_of_a_singular_matrix():
    vectors = np.random.default_rng(1).normal(size=(3, 7))[[0, 1, 0, 2, 1]]
    matrix, growing, factor = vectors @ vectors.T, GrowingCholesky(5, 1e-9), np.zeros((5, 5))
    for n in range(5):
        factor[n, : n + 1] = growing.append(matrix[n, : n + 1])
    assert factor @ factor.T == pytest.approx(matrix)
    assert (growing.pivots > 0).tolist() == [True, True, False, True, False]
