"""A crowd with a tie key picks uniformly and independently among each agent's best strategies."""

import numpy as np
import pytest
from scipy import stats

import minority_game as mg
from minority_game.engines.compiled.crowd import play
from minority_game.engines.crowd import NO_ITEMS, SIGN_PAYOFF, Crowd, GameRecords, Rounds
from minority_game.engines.ties import choose_among_best, random_ranks
from minority_game.market import draw

SHAPES = [(21, 4, 3), (5, 8, 1), (90, 8, 2), (9, 2, 127), (16, 8, 5)]  # Each is N, p and S.
ROUNDS = 90


def new_rounds(crowd):
    return Rounds(
        uniforms=np.random.default_rng(1).random(ROUNDS),
        attendance=np.zeros(ROUNDS, int),
        other_bids=np.zeros((ROUNDS, 0), np.int8),
        information=np.zeros(ROUNDS, int),
        bids=np.zeros((ROUNDS, crowd.slots), np.int8),
    )


@pytest.mark.parametrize(
    ("signals", "key"), [(SIGN_PAYOFF, 0), (NO_ITEMS, 7), (2000 * SIGN_PAYOFF, 2**63 - 1)], ids=str
)
@pytest.mark.parametrize("engine", ["numpy", "narrow", "wide"])
def test_each_bid_is_that_of_a_naive_loop_however_the_play_is_divided(engine, signals, key):
    markets = [draw(3, *shape) for shape in SHAPES]
    crowd = Crowd(markets, 8, signals, is_history=True, other_agents=0, tie_key=key)
    if engine == "wide":
        crowd.widen()
    rounds = new_rounds(crowd)
    for first, limit in ((0, 7), (7, 1), (8, ROUNDS)):
        part = rounds._replace(first=first, limit=limit)
        crowd.play_in_numpy(part) if engine == "numpy" else play(crowd.arrays, part, GameRecords())
    for group, market in enumerate(markets):
        tables, slots = market.signs().astype(int), crowd.slots_of(group)
        scores = np.zeros(tables.shape[:2], int)
        for t, (mu, total) in enumerate(zip(rounds.information, rounds.attendance, strict=True)):
            bids = tables[..., mu % market.p]
            best = [np.flatnonzero(row == row.max()) for row in scores.T]
            counts = np.array(list(map(len, best)))
            ranks = random_ranks(key, t, np.arange(slots.start, slots.stop), counts, len(tables))
            expected = [bids[best[i][rank], i] for i, rank in enumerate(ranks)]
            assert rounds.bids[t, slots].tolist() == expected
            scores -= bids * (np.sign(total) * signals[-1] if len(signals) else total)


def tied_choices(count, strategies, key=1, rounds=300, agents=400):
    """Returns [round, agent] choices among the first `count` strategies, which are the best."""
    scores = np.tile(np.arange(strategies)[:, None] < count, agents)
    return np.array([choose_among_best(scores, key, t) for t in range(rounds)])


@pytest.mark.parametrize(("count", "strategies"), [(2, 2), (2, 3), (3, 3), (5, 8), (31, 32)])
def test_all_best_strategies_are_equally_likely(count, strategies):
    frequencies = np.bincount(tied_choices(count, strategies).ravel())
    assert len(frequencies) == count
    assert stats.chisquare(frequencies).pvalue > 1e-3


@pytest.mark.parametrize(("count", "strategies"), [(2, 2), (2, 3), (3, 3)])
def test_choices_are_independent_between_agents_rounds_and_keys(count, strategies):
    chosen = tied_choices(count, strategies)
    pairs = [(chosen, tied_choices(count, strategies, key=2))]
    for lag in (1, 2, 16, 64):
        pairs += [(chosen[lag:], chosen[:-lag]), (chosen[:, lag:], chosen[:, :-lag])]
        pairs.append((chosen[lag:, lag:], chosen[:-lag, :-lag]))
    for left, right in pairs:
        assert stats.chisquare(np.bincount((count * left + right).ravel())).pvalue > 1e-4
    for axis in (0, 1):  # A small correlation between all agents or rounds would show in the sums.
        variance = chosen.shape[axis] * (count**2 - 1) / 12
        assert chosen.sum(axis).var() == pytest.approx(variance, rel=0.25)


@pytest.mark.parametrize("key", [-1, 2**63])
def test_a_key_out_of_range_is_refused(key):
    with pytest.raises(mg.InputError, match="tie key"):
        Crowd([], 1, NO_ITEMS, is_history=False, other_agents=0, tie_key=key)
