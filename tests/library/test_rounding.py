"""Numbers that miss a border by rounding alone, as those of `np.arange` and `np.linspace` do."""

import math

import numpy as np
import pytest
from matplotlib.figure import Figure

import minority_game as mg
from minority_game import theory
from minority_game.inputs.values import real
from minority_game.parameters import SolverParameters, parse_settings
from minority_game.variants import VARIANTS

RESIDUE = 1.1e-16
BELOW_ONE, ABOVE_ONE = math.nextafter(1, 0), math.nextafter(1, 2)
ENDS = [
    (name, end, outwards)
    for name, variant in VARIANTS.items()
    if isinstance(variant.default, float)
    for end, outwards in zip(variant.allowed, (-1, 1), strict=True)
    if (name, end) != ("similarity", 1)
]


@pytest.mark.parametrize(("name", "end", "outwards"), ENDS)
def test_each_variant_takes_residue_beyond_its_ends_and_no_more(name, end, outwards):
    read, step = VARIANTS[name].read, outwards * (abs(end) or 1)
    number = read(name, end + 5e-13 * step)
    assert number == end and type(number) is float
    with pytest.raises(mg.InputError, match=name):
        read(name, end + 2e-12 * step)


@pytest.mark.parametrize(
    "zero",
    [
        np.arange(0.3, -0.05, -0.1)[-1],
        np.arange(-10, 0.005, 0.01)[-1],
        np.float32(-2.4e-7),
        np.array(-RESIDUE),
        "-5.6e-17",
    ],
    ids=repr,
)
def test_games_the_solver_and_groups_read_residue_as_zero(zero):
    assert float(zero) != 0
    assert parse_settings({"alpha": 1, "noise": zero}) == parse_settings({"alpha": 1})
    assert SolverParameters(alpha=1, temperature=zero) == SolverParameters(alpha=1)
    assert theory.mixed({"coins": mg.Group(agents=5, strategies=zero)}).sigma == 1


@pytest.mark.parametrize("name", ["temperature", "noise", "impact", "forgetting", "q0"])
def test_a_game_keeps_a_tiny_value_that_is_allowed(name):
    assert getattr(parse_settings({"alpha": 1, name: 1e-16}), name) == 1e-16


@pytest.mark.parametrize(
    "settings",
    [
        {"alpha": 0},
        {"alpha": RESIDUE},
        {"alpha": -RESIDUE},
        {"similarity": ABOVE_ONE},
        {"producers": RESIDUE, "model": "grand_canonical"},
    ],
    ids=str,
)
def test_a_border_that_is_not_allowed_stays_refused(settings):
    with pytest.raises(mg.InputError, match=f"^{next(iter(settings))} = "):
        SolverParameters(**{"alpha": 1} | settings)


@pytest.mark.parametrize("value", [math.inf, -math.inf, math.nan, False])
def test_only_a_finite_number_is_near_an_end(value):
    with pytest.raises(mg.InputError):
        real("width", value, low=0)


@pytest.mark.parametrize(
    ("function", "others", "name", "exact", "rounded"),
    [
        (theory.alpha_c, {}, "impact", 0, [-RESIDUE, RESIDUE]),
        (theory.alpha_c, {}, "impact", 1, [BELOW_ONE, ABOVE_ONE]),
        (theory.alpha_c, {"strategies": 3}, "noise", 0, [-RESIDUE, RESIDUE]),
        (theory.stationary, {"alpha": 0.2}, "impact", 0, [-RESIDUE, RESIDUE]),
        (theory.stationary, {"alpha": 1}, "impact", 0, np.float32([-2.4e-7, 2.4e-7])),
        (theory.stationary, {"alpha": 0.2}, "similarity", 0.5, [0.5 - RESIDUE, 0.5 + RESIDUE]),
        (theory.stationary, {"alpha": 3}, "similarity", 0, [-RESIDUE]),
        (theory.grand_canonical, {"alpha": 0.1}, "threshold", 0, [-RESIDUE, RESIDUE]),
        (theory.sigma_high, {"alpha": 0.1}, "phi0", 1, [ABOVE_ONE]),
        (theory.sigma_low, {"alpha": 0.1}, "kappa", 0, [-RESIDUE]),
        (theory.volatile_state, {"q0": 0.1}, "width", 0, [-RESIDUE]),
        (theory.transcendental_roots, {}, "q0", theory.q_c(), [theory.q_c() + RESIDUE]),
    ],
)
def test_a_closed_form_gives_the_value_at_the_border(function, others, name, exact, rounded):
    def evaluate(value):
        result = function(**others, **{name: value})
        return result.as_dict() if hasattr(result, "as_dict") else result

    np.testing.assert_equal(evaluate(rounded[0]), evaluate(exact))
    np.testing.assert_equal(evaluate(rounded), evaluate([exact] * len(rounded)))


def test_the_calm_state_reaches_alpha_c():
    states = theory.calm(theory.alpha_c() + np.array([RESIDUE, 1e-11]))
    assert states.c == pytest.approx([0.77224, math.nan], abs=1e-5, nan_ok=True)


def test_the_theory_tells_a_small_value_from_residue():
    assert theory.alpha_c(impact=[-RESIDUE, -1e-12]) == pytest.approx([0.3374, 0], abs=1e-4)
    assert theory.grand_canonical(0.1, threshold=1e-12).ergodic


@pytest.mark.slow
def test_a_plot_draws_the_same_theory_for_residue_as_for_zero():
    table = mg.sweep(agents=20, alpha=[0.2, 1], steps=4, threads=1)

    def theory_curve(impact):
        ax = mg.plot.sweep(table.assign(impact=impact), ax=Figure().subplots())
        return [line.get_xydata() for line in ax.lines if line.get_label() == "theory"]

    assert theory_curve(0)
    np.testing.assert_equal(theory_curve(-RESIDUE), theory_curve(0))


@pytest.mark.parametrize(
    ("settings", "name"),
    [
        ({"strategies": 3, "temperature": 1e-16}, "noise"),
        ({"payoff": "sign"}, "impact"),
        ({"model": "spherical"}, "forgetting"),
        ({}, "threshold"),
    ],
)
def test_residue_is_the_default_where_a_game_allows_nothing_else(settings, name):
    run = parse_settings({"alpha": 1, name: RESIDUE, **settings})
    assert getattr(run, name) == 0 and run.temperature == settings.get("temperature", 0)


def test_the_spherical_game_takes_residue_as_its_start():
    settings = {"agents": 20, "alpha": 1, "steps": 4, "model": "spherical"}
    assert mg.simulate(**settings, q0=RESIDUE).sigma == mg.simulate(**settings).sigma


def test_an_arena_reads_a_series_with_residue_as_whole_numbers():
    def attendance(outside):
        arena = mg.Arena({"coins": mg.Group(agents=3, strategies=0)})
        return arena.play(3, outside=outside).attendance.tolist()

    assert attendance([ABOVE_ONE, -RESIDUE, BELOW_ONE]) == attendance([1, 0, 1])


def test_a_plot_that_starts_at_residue_has_a_linear_axis_and_the_theory_there():
    size = {"agents": 50, "steps": 8}
    ax = mg.plot.sweep(mg.sweep(alpha=2, noise=[RESIDUE, 0.1, 0.2], **size), y="c")
    assert ax.get_xscale() == "linear"
    ax = mg.plot.sweep(mg.sweep(alpha=[1, 2], forgetting=RESIDUE, **size), y="c")
    assert "theory" in ax.get_legend_handles_labels()[1]


def test_strategies_may_miss_plus_or_minus_one_by_rounding():
    tables = np.array([[[ABOVE_ONE, -1], [-BELOW_ONE, 1]]] * 3)
    assert mg.Game(tables=tables).tables.tolist() == tables.round().tolist()
