"""The command line and the library: what they print, and what both refuse."""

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
from support import allow_interrupt, call, cli

import minority_game as mg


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


def test_a_tiny_run_loads_nothing_heavy():
    program = (
        "import sys, minority_game as mg; mg.simulate(agents=50, alpha=1, steps=100);"
        "print(*{'numba', 'scipy', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert call(sys.executable, "-c", program).stdout == "\n"


@pytest.mark.parametrize(
    "runs",
    [
        "[mg.simulate(agents=2000, alpha=0.025, seed=seed) for seed in range(200)]",
        "mg.sweep(agents=2000, alpha=0.025, q0=range(200), threads=1)",
    ],
)
def test_many_small_runs_move_to_the_compiled_engines(runs):
    loaded = "print('numba' in sys.modules)"
    program = "import sys, minority_game as mg; mg.simulate(agents=2000, alpha=0.025)"
    done = call(sys.executable, "-c", f"{program}; {loaded}; {runs}; {loaded}")
    assert done.stdout.split() == ["False", "True"]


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
