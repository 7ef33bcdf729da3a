"""The closed forms against the paper's equations, written out in 60-digit arithmetic."""

import math

import mpmath as mp
import numpy as np
import pytest

from minority_game import theory

mp.mp.dps = 60


def literal_c(alpha):
    def excess(c):
        x = mp.sqrt(alpha / (2 * (1 + c)))
        tail = 2 * mp.sqrt((1 + c) / (2 * mp.pi * alpha)) * mp.exp(-(x**2))
        return 1 - (1 - (1 + c) / alpha) * mp.erf(x) - tail - c

    return mp.findroot(excess, (0, 1), solver="anderson")


@pytest.mark.parametrize("alpha", [*np.geomspace(1e-6, 1e3, 28), 0.3375, 0.35])
def test_stationary_state(alpha):
    state, alpha = theory.stationary(alpha), mp.mpf(alpha)
    c = literal_c(alpha)
    fickle = mp.erf(mp.sqrt(alpha / (2 * (1 + c))))
    phi, k = mp.erfc(mp.sqrt(alpha / (2 * (1 + c)))), 1 / (alpha / fickle - 1)
    expected = {"c": c, "phi": phi}
    if k > 0:
        expected["k"] = k
        expected["sigma_approx"] = mp.sqrt((1 + phi) / (2 * (1 + k) ** 2) + (1 - phi) / 2)
        expected["xi_infinity"] = (1 + c) / (2 * (1 + k) ** 2)
    else:
        assert state.k is state.sigma_approx is None
    for name, value in expected.items():
        assert getattr(state, name) == pytest.approx(float(value), rel=1e-9, abs=0)


def test_critical_values():
    x = mp.findroot(lambda x: mp.erf(x) - 2 + mp.exp(-(x**2)) / (x * mp.sqrt(mp.pi)), 0.3)
    assert theory.alpha_c() == pytest.approx(float(mp.erf(x)), rel=1e-14)
    assert theory.q_c() == pytest.approx(0.241970724519143350, rel=1e-15)
    assert theory.stationary(theory.alpha_c()).k is None


@pytest.mark.parametrize("q0", [1e-100, 1e-6, 0.01, -0.1, 0.24, 0.24197072])
def test_transcendental_roots(q0):
    expected = [float(-mp.lambertw(-2 * mp.pi * mp.mpf(q0) ** 2, k).real) for k in (0, -1)]
    assert theory.transcendental_roots(q0) == pytest.approx(expected, rel=1e-9, abs=0)


def test_the_roots_meet_at_q_c_and_vanish():
    assert theory.transcendental_roots(theory.q_c()) == pytest.approx((1, 1))
    assert theory.transcendental_roots(0.242) is None
    assert theory.volatile_state(0.242, 0) is theory.volatile_state(0, 0.4) is None


@pytest.mark.parametrize(("q0", "width"), [(0, 0.1), (0.1, 0.05), (0.2, 0.1)])
def test_volatile_state_solves_eq_almostfinalsigma(q0, width):
    scale, phi0 = theory.volatile_state(q0, width)

    def average(function):
        return mp.quad(lambda q: mp.npdf(q, q0, width) * function(q), [-2, 0, q0 + 1e-3, 2])

    assert float(average(lambda q: mp.exp(-((q / scale) ** 2)) / mp.sqrt(mp.pi))) == pytest.approx(
        scale
    )
    assert float(average(lambda q: mp.erf(abs(q) / scale))) == pytest.approx(phi0)


def test_small_alpha_laws():
    scale, phi0 = theory.volatile_state(0, 0.2)
    assert theory.sigma_high(1e-4, phi0) == pytest.approx(scale / 0.01)
    assert theory.sigma_low(1e-4, 3) == pytest.approx(math.sqrt(2 * 3 * 1e-4) / 2)


@pytest.mark.parametrize(("alpha", "q0"), [(0.01, 0), (1, 0.4), (4, 0), (0.3, -0.7)])
def test_first_steps_against_the_integrals(alpha, q0):
    sign = 1 if q0 >= 0 else -1

    def mean_spin(theta):
        return 1 - 2 * mp.ncdf(0, q0 + theta - alpha * sign, mp.sqrt(2 * alpha))

    c10, g10 = float(sign * mean_spin(0)), float(mp.diff(mean_spin, 0))
    k = np.linalg.inv([[1, 0], [g10, 1]])
    noise = k @ (1 + np.array([[1, c10], [c10, 1]])) @ k.T
    found = theory.first_steps(alpha, q0)
    assert (found.c10, found.g10) == pytest.approx((c10, g10))
    assert (found.noise00, found.noise10, found.noise11) == pytest.approx(
        noise[[0, 1, 1], [0, 0, 1]]
    )


def test_c10_tends_to_minus_one_not_zero():
    assert theory.first_steps(1000).c10 == pytest.approx(-1)
