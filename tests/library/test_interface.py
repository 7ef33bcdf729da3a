"""The command line and the library: what they print, and what both refuse."""

import inspect
import json
import os
import pty
import select
import signal
import subprocess
import sys
import termios

import numpy as np
import pytest
from support import allow_interrupt, call, cli, python

import minority_game as mg
from minority_game.measure.recording import RECORDABLE


def flags(options):
    return [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]


def test_simulate_prints_what_the_library_returns():
    options = {"agents": 2000, "alpha": 0.5, "q0": -0.1, "seed": 4, "steps": 300, "burn_in": 100}
    printed = json.loads(cli("simulate", *flags(options)).stdout)
    assert printed == mg.simulate(**options).as_dict()
    assert printed.keys() >= {*options, "c", "d", "phi", "sigma"}


def test_theory_prints_null_where_undefined():
    above, below = (json.loads(cli("theory", "--alpha", alpha).stdout) for alpha in (1, 0.1))
    assert above.keys() >= {"alpha", "c", "phi", "k", "sigma_approx", "alpha_c", "q_c"}
    assert (above["k"], below["c"]) == pytest.approx((1.326352487, 0.8779025366), rel=1e-9)
    assert below["k"] is below["sigma_approx"] is None


def test_dmft_prints_sigma_from_time_zero():
    printed = json.loads(cli("dmft", "--alpha=1", "--steps=6", "--samples=2e4").stdout)
    assert printed["sigma_t"][0] == pytest.approx(1)
    assert printed["sigma"] == mg.dmft(alpha=1, steps=6, samples=20_000).sigma
    assert np.shape(printed["response_error"]) == (6, 6)


@pytest.mark.parametrize(
    ("command", "options", "named"),
    [
        ("simulate", {"alpha": "0,5"}, "decimals with a point"),
        ("simulate", {"alpha": "nan"}, "alpha = 'nan'"),
        ("simulate", {"alpha": "-1"}, "alpha = '-1'"),
        ("simulate", {"agents": 10, "alpha": 0.07}, "alpha = 0.07"),
        ("simulate", {"agents": "10.5"}, "agents = '10.5'"),
        ("simulate", {"q0": "inf"}, "q0 = 'inf'"),
        ("simulate", {"seed": "-1"}, "seed = '-1'"),
        ("simulate", {"steps": 100, "burn_in": 100}, "burn_in = 100"),
        ("simulate", {"game": "on-line"}, "one of batch, online"),
        ("simulate", {"payoff": "square"}, "one of linear, sign"),
        ("simulate", {"strategies": "1"}, "strategies = '1'"),
        ("simulate", {"temperature": "-1"}, "temperature = '-1'"),
        ("simulate", {"information": "history"}, "has no history"),
        ("simulate", {"information": "history", "game": "online"}, "try 0.512 or 1.024"),
        ("simulate", {"record": "response", "strategies": 3}, "record = 'response'"),
        ("simulate", {"agents": 10**8}, "agents = 100000000"),
        ("simulate", {"memory": 3}, "alpha and memory are given together"),
        ("simulate", {"impact": 0.1, "strategies": 3}, "strategies = 3 .* impact"),
        ("dmft", {"model": "spherical"}, "model = 'spherical'"),
        ("dmft", {"samples": 10}, "samples = 10"),
        ("dmft", {"steps": "0"}, "steps = '0'"),
    ],
)
def test_both_refuse_the_same_things_in_the_same_words(command, options, named):
    options = {"alpha": 1, **options}
    with pytest.raises(mg.InputError, match=named) as caught:
        getattr(mg, command)(**options)
    done = cli(command, *flags(options), check=False)
    assert (done.returncode, done.stdout, done.stderr) == (2, "", f"error: {caught.value}\n")


@pytest.mark.parametrize(
    ("strategies", "q0", "named"),
    [
        (np.ones((4, 3, 2)), 0, "strategies has shape"),
        (np.zeros((4, 2, 2)), 0, "strategies holds 0"),
        ([[[1], [1, 1]]], 0, "unequal length"),
        (np.ones((4, 2, 2)), [0, 1], "q0 has shape"),
        (np.ones((4, 2, 2)), [0, 1, np.nan, 0], "q0 = nan"),
    ],
)
def test_play_refuses_bad_arrays(strategies, q0, named):
    with pytest.raises(mg.InputError, match=named):
        mg.play(strategies, q0, 5)


def test_a_run_that_numpy_soon_ends_loads_nothing_heavy():
    program = (
        "import sys, minority_game as mg; mg.simulate(agents=4000, alpha=0.05, steps=1000);"
        "mg.Arena({'all': mg.Group(agents=101, memory=3)}).play(1000);"
        "print(*{'numba', 'scipy', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert call(sys.executable, "-c", program).stdout == "\n"


@pytest.mark.parametrize(
    "runs",
    [
        "[mg.simulate(agents=200, alpha=0.1, seed=seed) for seed in range(40)]",
        "mg.sweep(agents=200, alpha=0.1, q0=range(40), threads=1)",
    ],
)
def test_many_small_runs_move_to_the_compiled_engines(runs):
    program = f"""import sys, minority_game as mg
mg.simulate(agents=200, alpha=0.1); print('numba' in sys.modules)
{runs}; print('numba' in sys.modules)"""
    assert python(program).stdout.split() == ["False", "True"]


def test_numpy_scalars_pass_for_numbers():
    typed = {"agents": np.array(50), "alpha": np.float32(0.5), "steps": np.uint8(200)}
    assert mg.simulate(**typed) == mg.simulate(agents=50, alpha=0.5, steps=200)


SWEEP = "import minority_game as mg; mg.sweep(alpha=[0.5, 0.6], steps=1e8, seed=range(5))"


@pytest.mark.parametrize(
    ("arguments", "unit", "status"),
    [
        (["-m", "minority_game", "simulate", "--alpha=0.5", "--steps=1e8"], b"step/s", 130),
        (["-c", SWEEP], b"run/s", -signal.SIGINT),
    ],
)
def test_long_work_shows_progress_on_a_terminal_and_stops_on_ctrl_c(arguments, unit, status):
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    command = [sys.executable, *arguments]

    with subprocess.Popen(command, stderr=terminal, preexec_fn=allow_interrupt) as process:
        try:
            shown = b""
            while unit not in shown:
                assert select.select([screen], [], [], 300)[0], "no progress bar appeared"
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == status
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)


def test_the_command_line_has_an_option_for_every_setting_and_names_every_record():
    text = " ".join(cli("simulate", "--help").stdout.split())
    settings = inspect.signature(mg.simulate).parameters
    assert [name for name in settings if f"--{name.replace('_', '-')} " not in text] == []
    assert [name for name in RECORDABLE if name not in text] == []


def test_the_command_line_takes_a_memory_a_model_and_a_record():
    options = {"agents": 40, "memory": 3, "steps": 6, "model": "spherical", "radius": 0.5}
    printed = json.loads(cli("simulate", *flags(options), "--record=price").stdout)
    assert printed == mg.simulate(**options, record="price").as_dict()
    assert (printed["p"], printed["phi"]) == (8, None)


def test_the_signatures_show_the_real_defaults():
    for function, settings in ((mg.simulate, {"steps": 4}), (mg.dmft, {"steps": 2})):
        shown = {k: v.default for k, v in inspect.signature(function).parameters.items()}
        used = function(alpha=1, **settings).as_dict()
        same = shown.keys() & used.keys() - {"alpha", "p", "steps", "burn_in"}
        assert {"q0", "seed", "impact", "model"} <= same
        assert {name: shown[name] for name in same} == {name: used[name] for name in same}


@pytest.mark.parametrize("function", [mg.simulate, mg.sweep, mg.dmft])
def test_a_seed_of_none_still_means_1_and_says_so(function):
    with pytest.warns(UserWarning, match="seed=None means seed 1") as caught:
        found = function(alpha=0.5, steps=2, seed=None)
    assert caught[0].filename == __file__
    assert np.all((found if function is mg.sweep else found.parameters).seed == 1)


def test_a_generator_or_a_sequence_gives_a_seed_that_is_recorded():
    size, source = {"agents": 30, "alpha": 1, "steps": 8}, np.random.default_rng(1)
    runs = [mg.simulate(**size, seed=x) for x in (source, source, np.random.SeedSequence(5))]
    assert len({run.parameters.seed for run in runs}) == 3
    assert runs == [mg.simulate(**size, seed=run.parameters.seed) for run in runs]
    assert mg.sweep(**size, q0=[0, 1], seed=source).seed.nunique() == 1


def test_a_number_within_rounding_of_a_whole_one_is_whole():
    for dtype in (np.float32, np.float64):
        table = mg.sweep(agents=np.geomspace(32, 512, 5, dtype=dtype), alpha=1, steps=2)
        assert list(table.agents) == [32, 64, 128, 256, 512]
    with pytest.raises(mg.InputError, match="agents"):
        mg.simulate(agents=64.000001, alpha=1)


@pytest.mark.parametrize("lists", [{"alpha": [0.5, 1]}, {"alpha": 1, "seed": range(3)}])
def test_a_list_points_to_sweep(lists):
    with pytest.raises(mg.InputError, match="`sweep` takes lists"):
        mg.simulate(**lists)


def test_the_library_needs_no_unix_module():
    program = """import sys
sys.modules.update(resource=None, fcntl=None, termios=None)
import minority_game as mg, minority_game.__main__, minority_game.cli
print(len(mg.sweep(agents=300, alpha=[1, 2], steps=4)), mg.theory.stationary(1).ergodic)"""
    assert python(f"import psutil\n{program}").stdout == "2 True\n"


def test_only_a_real_interruption_is_called_one():
    program = """import sys
from minority_game import cli, simulation
def fail(**_): raise EOFError("ran out of input")
simulation.simulate, sys.argv = fail, ["", "simulate", "--alpha=1"]
cli.main()"""
    done = python(program, check=False)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (1, "EOFError: ran out of input")


def test_results_print_as_a_short_table():
    run = mg.simulate(agents=50, alpha=1, steps=8, impact=0.5, record="spins")
    for result, word in ((run, "impact = 0.5"), (mg.dmft(alpha=1, steps=2), "+-")):
        text, html = repr(result), result._repr_html_()
        assert len(text.splitlines()) < 14
        assert word in text and word in html
        assert f"{result.sigma:.4f}"[:5] in text
        assert html.count("<tr>") == len(text.splitlines()) - 1
