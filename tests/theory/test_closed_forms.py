"""The closed forms against the paper's equations, written out in 60-digit arithmetic."""

import math

import attrs
import mpmath as mp
import numpy as np
import pandas as pd
import pytest

from minority_game import InputError, simulate, theory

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


def numbers_in(result):
    values = attrs.astuple(result) if attrs.has(type(result)) else result
    return values if isinstance(values, tuple) else (values,)


@pytest.mark.parametrize("kind", [list, np.array, pd.Series])
@pytest.mark.parametrize(
    ("function", "firsts", "others"),
    [
        (theory.stationary, [0.1, 0.5, 2], []),
        (theory.first_steps, [0.1, 2], [0.3]),
        (theory.transcendental_roots, [0.1, 0.2, 0.3], []),
        (theory.volatile_state, [0, 0.1, 0.3], [0.05]),
        (theory.sigma_high, [0.01, 0.1], [0.2]),
        (theory.sigma_low, [0.01, 0.1], [1.1]),
        (theory.switch, [0.001, 1], []),
    ],
)
def test_arrays_give_the_scalar_results_with_nan_for_none(kind, function, firsts, others):
    columns = numbers_in(function(kind(firsts), *others))
    for index, first in enumerate(firsts):
        scalar = function(first, *others)
        assert function(np.array(first), *map(np.float64, others)) == scalar
        expected = np.array(numbers_in(scalar) if scalar else None, float)
        np.testing.assert_array_equal([column[index] for column in columns], expected)


def test_arrays_broadcast_or_are_refused_by_name():
    assert theory.first_steps(np.ones((3, 1)), [0, 1]).c10.shape == (3, 2)
    with pytest.raises(InputError, match=r"alpha \(3,\) and kappa \(2,\)"):
        theory.sigma_low([1, 2, 3], [1, 2])
    with pytest.raises(InputError, match="alpha = "):
        theory.stationary([1, -1])


@pytest.mark.parametrize("alpha", [0.0064, 0.0016, 1e-4, 1e-6])
def test_the_switch_parts_the_starts_from_which_the_map_ends_in_its_large_cycle(alpha):
    q0 = theory.switch(alpha) * np.array([0.5, 0.99, 1.01, 2])
    u = np.full(4, np.sqrt(2 * alpha))
    for _ in range(3000):
        before = u
        u = u + np.sqrt(2 * alpha) - np.sign(u) * np.sqrt(2 / np.pi) * np.exp(-(q0**2) / (2 * u**2))
    assert (abs(u - before) > 0.45).tolist() == [True, True, False, False]


def test_the_game_switches_near_the_maps_value():
    run, edge = {"agents": 250_000, "alpha": 0.0004, "steps": 64}, theory.switch(0.0004)
    assert simulate(**run, q0=0.8 * edge).d > 0.5 > 0.05 > simulate(**run, q0=1.25 * edge).d
