"""The on-line kernel and the batch game with more strategies, at their borders."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import minority_game as mg
from minority_game.engines import choice
from minority_game.engines.reference import ReferenceEngine, exact_float
from minority_game.market import market_from_signs

RECORDS = "attendance", "spins", "valuations", "wealth"


def assert_like_numpy(method, width, steps, names=RECORDS, **settings):
    runs = []
    for forced in (("numpy rules",), (method, width)):
        with choice.forcing(*forced):
            game = mg.Game(**settings)
            runs.append([game.run(3).as_dict(), game.run(steps, record=names).as_dict()])
            runs[-1].append(game.valuations.tolist())
    assert runs[0] == runs[1]


@given(
    agents=st.integers(1, 70),
    memory=st.integers(1, 4),
    strategies=st.sampled_from([2, 3, 5, 127]),
    q0=st.sampled_from([0, 0.3, -0.3, 2**13, 2**14, -(2**14), 1e300, -1e300]),
    payoff=st.sampled_from(["sign", "linear"]),
    information=st.sampled_from(["history", "random"]),
    width=st.integers(1, 2),
)
@example(1, 1, 2, 0, "sign", "history", 1)
@example(16, 1, 3, 0, "linear", "history", 1)
@example(17, 2, 8, 0, "sign", "history", 2)
def test_the_kernel_equals_numpy(agents, memory, strategies, q0, payoff, information, width):
    rules = {"strategies": strategies, "payoff": payoff, "information": information}
    assert_like_numpy(
        "online", width, 6, game="online", agents=agents, memory=memory, q0=q0, **rules
    )


@pytest.mark.parametrize("strategies", [2, 3])
@pytest.mark.parametrize("agents", [2048, 2049])
def test_scores_that_cross_the_range_of_16_bits_again_and_again(agents, strategies):
    """Most agents always buy, so the others' scores move by nearly N in every round."""
    rng = np.random.default_rng(1)
    tables = np.ones((agents, strategies, 2))
    tables[:100] = rng.choice([-1, 1], (100, strategies, 2))
    q0 = rng.uniform(-1500, 1500, agents)
    assert_like_numpy("online", 1, 60, game="online", tables=tables, q0=q0)


def test_more_rounds_than_a_16_bit_count_holds():
    with choice.forcing("online"):
        run = mg.simulate(agents=3, p=2**16 + 9, steps=4, game="online", payoff="sign", q0=-1e6)
    assert (run.c, run.d, run.phi) == (1, 0, 1)


def test_wealth_beyond_32_bits():
    with choice.forcing("online"):
        game = mg.Game(tables=np.ones((200_000, 2, 60), np.int8), game="online")
        game.run(199)
        assert set(game.run(1, record="wealth").wealth[0]) == {-200_000 * 200 * 60}


@pytest.mark.parametrize(
    ("method", "width"), [("field by bids", 1), ("field by overlaps", 1), ("field by overlaps", 2)]
)
@pytest.mark.parametrize(
    ("agents", "p", "strategies"), [(1, 1, 3), (33, 65, 3), (5, 9000, 4), (7, 3, 127)]
)
def test_the_batch_game_with_more_strategies_equals_numpy(method, width, agents, p, strategies):
    size = {"agents": agents, "p": p, "strategies": strategies}
    assert_like_numpy(method, width, 8, ("spins", "valuations"), **size)


@pytest.mark.parametrize("p", [4095, 4097])
def test_numpys_floats_are_exact_on_both_sides_of_their_limit(p):
    agents = 4097 - (p == 4095)
    engine = ReferenceEngine(
        market_from_signs(np.broadcast_to(np.int8([[1], [-1]]), (agents, 2, p)))
    )
    engine.restart(np.zeros(agents, int))
    engine.advance(1)
    assert exact_float(agents, p) == (np.float32 if p == 4095 else np.float64)
    assert set(engine.valuations()) == {-2 * agents * p}
