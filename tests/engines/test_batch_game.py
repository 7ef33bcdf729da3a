"""These tests compare the batch game with its definition, and each compiled method with NumPy."""

from fractions import Fraction
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

import minority_game as mg
from minority_game import market
from minority_game.engines import building, catalogue, choice
from minority_game.engines.compiled import trits
from minority_game.engines.compiled.bids import BidsEngine
from minority_game.engines.reference import ReferenceEngine
from minority_game.engines.start import batch_start, floor_scaled
from minority_game.parameters import Parameters

COMPILED = pytest.mark.parametrize("method", ["bids", "overlaps"])


def candidates_for(agents, p, steps):
    return catalogue.engine_candidates(Parameters(agents=agents, alpha=p / agents, steps=steps))


def engine_by(method, table, threads=1):
    own = [one for one in candidates_for(table.agents, table.p, steps=2) if one.name == method]
    return building.build_paper_engine(table, own, threads)


def assert_plays_like_oracle(engine, table, start, steps):
    oracle = ReferenceEngine(table)
    for player in (engine, oracle):
        player.restart(start)
    for _ in range(steps):
        assert engine.advance(1).tolist() == oracle.advance(1).tolist()
        assert np.array_equal(engine.spins(), oracle.spins())
    assert np.array_equal(engine.advance(5), oracle.advance(5))
    assert np.array_equal(engine.valuations(), oracle.valuations())
    assert np.array_equal(engine.choices(), oracle.choices())


@pytest.mark.parametrize("q0", ["0", "0.58", "-0.3"])
def test_play_follows_eq_batch_written_with_j_and_h(q0):
    n, p, steps = 25, 9, 40
    r = np.random.default_rng(1).choice([-1, 1], (n, 2, p))
    omega, xi = (r[:, 0] + r[:, 1]) // 2, (r[:, 0] - r[:, 1]) // 2
    tau_squared, root_n = Fraction(1, 2), 5
    big_omega = omega.sum(axis=0).astype(object) / Fraction(root_n)
    j = (xi @ xi.T).astype(object) / (n * tau_squared)
    h = xi.astype(object) @ big_omega / (root_n * tau_squared)
    q, expected = np.full(n, Fraction(q0)), []
    for _ in range(steps):
        s = np.array([1 if value >= 0 else -1 for value in q], object)
        expected.append(s.tolist())
        q = q - h - j @ s
    assert mg.play(r, float(q0), steps).spins.tolist() == expected


def test_the_mean_spins_solve_a_bounded_least_squares_problem():
    r = np.random.default_rng(1).choice([-1, 1], (200, 2, 200))
    omega, xi = r.sum(axis=(0, 1)) / 2, (r[:, 0] - r[:, 1]) / 2
    best = lsq_linear(xi.T, -omega, bounds=(-1, 1), method="bvls").x
    assert mg.play(r, 0, 30_000).spins[10_000:].mean(axis=0) == pytest.approx(best, abs=0.003)


def test_products_of_the_spins_do_not_overflow():
    spins = mg.play(np.random.default_rng(1).choice([-1, 1], (300, 2, 9)), 0, 4).spins
    assert (spins @ spins.T).diagonal().tolist() == [300] * 4


@COMPILED
@given(
    agents=st.integers(1, 150),
    p=st.integers(1, 200),
    seed=st.integers(0, 99),
    q0=st.sampled_from([0, 0.02, -0.02, 0.5, -1, 1e300, "each", "ties"]),
    threads=st.integers(1, 3),
)
@example(agents=1, p=1, seed=0, q0=0, threads=1)
@example(agents=65, p=1, seed=0, q0=0, threads=2)
@example(agents=63, p=64, seed=0, q0="ties", threads=1)
def test_compiled_methods_equal_the_oracle(method, agents, p, seed, q0, threads):
    table, rng = market.draw(seed, agents, p), np.random.default_rng(seed)
    if q0 == "ties":  # even multiples of 1/N land on zero again and again
        start = 2 * rng.integers(-3, 4, agents)
    else:
        start = batch_start(rng.normal(size=agents) if q0 == "each" else q0, agents)
    assert_plays_like_oracle(engine_by(method, table, threads), table, start, 30)


@COMPILED
@pytest.mark.parametrize("p", [8000, 8001, 32_769, 140_000])
def test_large_p_overflows_nothing(method, p):
    table = market.draw(3, 37, p)
    assert_plays_like_oracle(engine_by(method, table), table, batch_start(0, 37), 12)


@COMPILED
@pytest.mark.parametrize(
    ("agents", "p"),
    [(70, 127), (70, 128), (4, 128), (4, 5000), (9, 32_767), (9, 32_768), (5, 140_000)],
)
def test_identical_agents_reach_the_largest_sums(method, agents, p):
    one = np.random.default_rng(0).choice([-1, 1], p)
    table = market.market_from_signs(np.tile([one, -one], (agents, 1, 1)))
    engine = engine_by(method, table)
    assert_plays_like_oracle(engine, table, batch_start(0, agents), 8)
    # The bids take over if many overlaps exceed 8 bits, or if any exceeds 16 bits.
    overlaps_are_too_wide = (agents, p) == (70, 128) or p >= 2**15
    assert isinstance(engine, BidsEngine) == (method == "bids" or overlaps_are_too_wide)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_rare_overlaps_beyond_8_bits_are_corrected(threads):
    table = market.draw(1, 333, 7000)
    engine = engine_by("overlaps", table, threads)
    assert_plays_like_oracle(engine, table, batch_start(0, 333), 20)
    assert len(engine.state.couplings.overlaps.outliers) > 100


@COMPILED
def test_runs_that_share_a_market_do_not_disturb_each_other(method):
    table = market.draw(1, 130, 70)
    engine, starts = engine_by(method, table), [batch_start(q0, 130) for q0 in (0, -0.3)]
    forks, oracles = ([own.fork(s) for s in starts] for own in (engine, ReferenceEngine(table)))
    for _ in range(5):
        for fork, oracle in zip(forks, oracles, strict=True):
            assert np.array_equal(fork.advance(3), oracle.advance(3))


@pytest.mark.parametrize("q0", [0, 0.3])
def test_many_blocks_of_agents_and_long_sums_equal_the_oracle(q0):
    table = market.draw(4, 30_011, 1100)
    assert_plays_like_oracle(BidsEngine(table), table, batch_start(q0, table.agents), 12)


@pytest.mark.parametrize("p", [1, 100, 511, 512, 513])
@pytest.mark.parametrize(("by_columns", "digits"), [(True, 1), (True, 2), (False, 1)])
def test_all_sweeps_equal_the_oracle(p, by_columns, digits, monkeypatch):
    monkeypatch.setattr(
        "minority_game.engines.compiled.bids._BYTES_IN_CACHE", 2**20 * (digits == 1)
    )
    monkeypatch.setattr(
        "minority_game.engines.catalogue.paper_game._MOST_AGENTS_IN_COLUMNS", 10**6 * by_columns
    )
    one = np.random.default_rng(0).choice([-1, 1], p)
    for table in (
        market.draw(5, 1301, p),
        market.market_from_signs(np.tile([one, -one], (700, 1, 1))),
    ):
        engine = BidsEngine(table, threads=2)
        assert_plays_like_oracle(engine, table, batch_start(0.01, table.agents), 10)
        assert bool(len(engine.state.used_bytes)) == (by_columns and p <= 512)
        assert engine.state.coarse_tables.shape[1] == (digits if p <= 512 else 1)


def test_more_flips_than_a_16_bit_sum_holds():
    table = market.market_from_signs(np.tile([[1, 1, -1], [-1, -1, 1]], (70_000, 1, 1)))
    engine, start = BidsEngine(table), batch_start(0, 70_000)
    assert_plays_like_oracle(engine, table, start, 6)
    engine.restart(start)
    engine.advance(2)
    assert (engine.spins() == -1).all(), "not all agents flip at once, so this tested nothing"


@pytest.mark.parametrize("q0", [0, 0.2, 1, -2])
def test_skipping_distant_agents_changes_no_spin(q0):
    table = market.draw(2, 20_001, 12)
    engine = BidsEngine(table)
    assert_plays_like_oracle(engine, table, batch_start(q0, table.agents), 300)
    visits = []
    for _ in range(100):
        engine.advance(1)
        visits.append(engine.state.step_plan[0]["visits"])
    assert max(visits) >= 0, "no agent was ever skipped, so this tested nothing"


@pytest.mark.parametrize(("method", "agents", "p"), [("bids", 90_001, 70), ("overlaps", 4001, 300)])
def test_threads_that_really_share_the_work_change_nothing(method, agents, p):
    table = market.draw(1, agents, p)
    engine = engine_by(method, table, threads=3)
    engine.team.run = Mock(wraps=engine.team.run)
    assert_plays_like_oracle(engine, table, batch_start(0.05, agents), 12)
    assert engine.team.run.called, "no step was shared, so this tested nothing"


@given(bits=st.integers(0, 55), seed=st.integers(0, 99))
def test_dot_products_are_exact_at_any_size(bits, seed):
    rng = np.random.default_rng(seed)
    table = market.draw(seed, 5, 64)
    strategy_1, strategy_2 = table.signs().astype(np.int64)
    xi = (strategy_1 - strategy_2) // 2
    vector = rng.choice([-(2**bits), 2**bits - 1, 2**bits, 2**bits // 3], 64)
    products = trits.dot_all(trits.pack_market(table).xi, vector)
    assert products.tolist() == (xi @ vector[trits.stored_positions(64)]).tolist()


def test_q0_is_the_decimal_that_was_typed():
    assert batch_start(0.58, 100)[0] == 58
    assert batch_start(np.full(100, 0.58, np.float32), 100)[0] == 58
    assert batch_start(-0.001, 100)[0] == -1


@given(
    st.lists(
        st.floats(-1e12, 1e12) | st.integers(-300, 300).map(lambda n: n / 100),
        min_size=100,
        max_size=100,
    )
)
def test_per_agent_starts_are_exact(q0):
    assert batch_start(q0, 100).tolist() == [Fraction(str(value)) * 100 // 1 for value in q0]


@given(q0=st.fractions(-50, 50, max_denominator=40), square=st.integers(1, 400))
def test_scaled_start_is_the_floor(q0, square):
    n = floor_scaled(q0, square)
    assert n * abs(n) <= q0 * abs(q0) * square < (n + 1) * abs(n + 1)


def test_market_is_fair_and_independent():
    signs = market.draw(1, 300, 333, 3).signs().reshape(3, -1).astype(float)
    assert np.abs(signs.mean(axis=1)).max() < 4 / np.sqrt(signs.shape[1])
    assert np.abs(np.corrcoef(signs) - np.eye(3)).max() < 4 / np.sqrt(signs.shape[1])


def test_a_seed_gives_the_market_of_its_documented_streams():
    for number, plane in enumerate(market.draw(7, 5, 70, 3).signs()):
        words = np.random.PCG64(np.random.SeedSequence(7, spawn_key=(5, 70, number))).random_raw(10)
        bits = [[int(words[2 * i + mu // 64]) >> mu % 64 & 1 for mu in range(70)] for i in range(5)]
        assert plane.tolist() == (2 * np.array(bits) - 1).tolist()


def test_method_follows_size_and_memory(monkeypatch):
    def chosen(agents, p):
        return choice.affordable_candidates(candidates_for(agents, p, steps=1000), 0, "run")[0].name

    assert (chosen(10**6, 100), chosen(4000, 16_000)) == ("bids", "overlaps")
    monkeypatch.setattr("minority_game.machine.ram.available", lambda: 50 * 2**20)
    assert chosen(4000, 16_000) == "bids"
