"""Observables and recordings against their definitions, applied naively to the spins."""

import numpy as np
import pytest

import minority_game as mg
from minority_game import market


def replay(agents, alpha, q0, seed, steps):
    table = market.draw(seed, agents, round(alpha * agents)).signs().swapaxes(0, 1)
    spins = mg.play(table, q0, steps).spins.astype(float)
    played = np.where(spins[:, :, None] > 0, table[:, 0], table[:, 1])
    return spins, played.sum(axis=1) / np.sqrt(agents)


@pytest.mark.parametrize(
    ("alpha", "q0", "steps", "burn_in"),
    [(0.1, 0, 60, 20), (0.7, 1, 61, 20), (2, -0.5, 60, 7), (1, 0, 2, 0)],
)
def test_stationary_observables(alpha, q0, steps, burn_in):
    spins, bids = replay(101, alpha, q0, 3, steps)
    times = np.arange(burn_in, burn_in + (steps - burn_in) // 2 * 2)
    spins, bids = spins[times], bids[times]
    result = mg.simulate(agents=101, alpha=alpha, q0=q0, seed=3, steps=steps, burn_in=burn_in)
    assert result.c == pytest.approx(np.mean(spins.mean(axis=0) ** 2))
    assert result.d == pytest.approx(np.mean(((-1.0) ** times @ spins / len(times)) ** 2))
    assert result.phi == pytest.approx(np.mean((spins == spins[0]).all(axis=0)))
    assert result.sigma == pytest.approx(np.sqrt(bids.var(axis=1).mean()))
    assert result.mean_bid == pytest.approx(bids.mean())
    assert result.predictability == pytest.approx(np.mean(bids.mean(axis=0) ** 2))
    assert result.sigma_t is result.correlation is result.response is None


def test_recordings():
    spins, bids = replay(90, 0.5, 0.1, 1, 15)
    run = {"agents": 90, "alpha": 0.5, "q0": 0.1, "steps": 15}
    result = mg.simulate(**run, record=["sigma_t", "correlation", "volatility_matrix"])
    assert result.sigma_t == pytest.approx(bids.std(axis=1))
    assert result.correlation == pytest.approx(spins @ spins.T / 90)
    assert result.volatility_matrix == pytest.approx(np.cov(bids, bias=True))
    assert result == mg.simulate(**run)


@pytest.mark.parametrize(("agents", "alpha"), [(20_000, 0.002), (1500, 1)])
def test_the_compiled_engines_give_the_same_h_as_their_bids(agents, alpha):
    run = {"agents": agents, "alpha": alpha, "steps": 300}
    means = mg.simulate(**run, record="attendance").attendance[150:].mean(axis=0)
    assert mg.simulate(**run).predictability == pytest.approx(np.mean(means**2) / agents)


def test_predictability_is_the_order_parameter():
    exact = mg.theory.stationary([0.1, 1]).predictability
    assert exact == pytest.approx([0, 0.14825], abs=1e-5)
    runs = mg.sweep(agents=2000, alpha=[0.1, 1], seed=range(4))
    assert runs.groupby("alpha").predictability.mean().to_numpy() == pytest.approx(exact, abs=0.01)


def test_a_run_still_relaxing_is_flagged():
    run = {"agents": 2000, "alpha": 1, "q0": 5}
    assert not mg.simulate(**run, steps=40, burn_in=0).stationary
    assert mg.simulate(**run, steps=1000).stationary
    assert not mg.simulate(**run, steps=2).stationary


@pytest.mark.parametrize(
    ("q0", "c", "phi", "sigma"), [(0, 0.21, 0.06, 2.15), (1, 0.85, 0.72, 0.48)]
)
def test_both_branches_match_an_independent_prototype(q0, c, phi, sigma):
    result = mg.simulate(agents=4000, alpha=0.1, q0=q0, steps=1000)
    assert (result.c, result.phi) == pytest.approx((c, phi), abs=0.04)
    assert result.sigma == pytest.approx(sigma, rel=0.1)
