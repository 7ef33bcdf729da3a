"""A user's variant takes effect in every engine, or the run stops and says why."""

import numba
import numpy as np
import pytest
from support import ROOT, edited_package, python

from minority_game.engines.compiled import random_numbers
from minority_game.machine.function_digest import digest_of_functions

IMPACT = (ROOT / "src/minority_game/variants/impact.py").read_text()
PLAY = """import minority_game as mg
from minority_game.engines.choice import forcing
def sigma(method, game="online", **rules):
    with forcing(method):
        return mg.simulate(agents=60, alpha=0.5, steps=20, game=game, **rules).sigma
"""


def with_copy(folder, gain, head=""):
    """Returns an environment with a copy of `impact.py` as the variant `mine`.

    The copy returns the expression `gain`, has `head` among its imports, and keeps the class name.
    """
    shell = edited_package(folder)
    text = IMPACT.replace('"impact"', '"mine"').replace(
        "import numpy as np", f"import math\nimport numpy as np\n{head}"
    )
    text = text.replace("gain + value * agents.own * agents.spins", gain)
    (folder / "source/minority_game/variants/mine.py").write_text(text)
    return shell


@pytest.mark.slow
def test_a_copy_is_not_linked_to_its_original_and_sees_a_constant_change(tmp_path):
    gain = "gain + numbers.SIGN * value * agents.own * agents.spins"
    shell = with_copy(tmp_path, gain, "from minority_game import numbers")
    both = PLAY + "print(sigma('rounds', impact=0.5), sigma('rounds', mine=0.5))\n"
    both += "print(sigma('numpy rules', impact={}))"
    for sign in ("-1.0", "1"):
        (tmp_path / "source/minority_game/numbers.py").write_text(f"SIGN = {sign}")
        python(PLAY + "sigma('rounds', mine=0.5)", env=shell)  # in a process of its own
        original, copy, expected = python(both.format(f"{sign} / 2"), env=shell).stdout.split()
        assert copy == expected and (copy == original) == (sign == "1")


def test_the_digest_of_a_hook_follows_what_it_reads():
    def digest(text):
        exec(text + "\ndef hook(x):\n    return helper(x)", scope := {"np": np})
        return digest_of_functions([scope["hook"]])

    usual = "ROW = np.zeros(5000)\ndef helper(x):\n    return x * ROW"
    assert digest(usual) == digest(f"# New.\nUNUSED = 1\n{usual}")
    assert (
        len({digest(x) for x in (usual, f"{usual}\nROW[2500] = 1", usual.replace("*", "+"))}) == 3
    )


def test_an_exact_variant_whose_gains_are_not_whole_is_refused(tmp_path):
    shell = with_copy(tmp_path, "gain - 0.0005 * agents.q")
    program = """
for method, game in ("numpy rules", "online"), ("field by bids", "batch"), ("rounds", "online"):
    try:
        sigma(method, game, mine=0.5)
    except mg.InputError as error:
        print(error)"""
    assert python(PLAY + program, env=shell).stdout.count("variant mine says `exact = True`") == 3


def test_a_hook_that_numba_cannot_compile_is_played_in_numpy(tmp_path):
    shell = with_copy(tmp_path, "gain + math.fsum([value]) * agents.own * agents.spins")
    done = python(
        PLAY + "print(sigma('rounds', mine=0.5) == sigma('numpy rules', impact=0.5))", env=shell
    )
    assert done.stdout == "True\n" and "Traceback" not in done.stderr
    assert "SlowWarning: Numba cannot compile a hook of the variant mine" in done.stderr


def test_two_variants_of_one_name_are_refused(tmp_path):
    shell = edited_package(tmp_path)
    (tmp_path / "source/minority_game/variants/mine.py").write_text(IMPACT)
    assert "both declare the variant impact" in python(PLAY, env=shell, check=False).stderr


@numba.njit
def draw(rng, count):
    return rng.random(count)


@pytest.mark.parametrize("count", [0, 1, 2, 1001])
def test_the_fast_generator_gives_numpys_numbers_and_hands_back_its_state(count):
    ours, numpys = np.random.default_rng(3), np.random.default_rng(3)
    fast_rng = random_numbers.to_fast_generator(ours)
    drawn = draw(fast_rng, count)
    random_numbers.copy_state_back(ours, fast_rng)
    assert [*drawn, ours.random()] == list(numpys.random(count + 1))
