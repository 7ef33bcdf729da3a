"""`mg.sweep` of a function of the user's own."""

import enum
import os
import random
import re
import signal
import subprocess
import sys
import threading
import time
import warnings

import joblib
import numpy as np
import pandas as pd
import psutil
import pytest
from support import allow_interrupt, edited_package, python, wait_for

import minority_game as mg
from minority_game.measure.summaries import summarize


def here(function, **parameters):
    return mg.sweep(function, threads=1, **parameters)


def market(producers, seed):
    groups = {
        "producers": mg.Group(agents=producers, memory=3, strategies=1),
        "speculators": mg.Group(agents=20, memory=3),
    }
    return mg.Arena(groups, seed=seed).play(60)


def draws(size, seed):
    time.sleep(0.001)  # Another thread could now use the generators.
    return {"numpy": np.random.rand(), "python": random.random(), "pid": os.getpid()}


def test_an_arena_gives_a_row_for_each_group_behind_the_parameters():
    table = here(market, producers=[5, 11], seed=range(2))
    assert table.attrs == {"parameters": ["producers", "seed"], "index": ["group"]}
    assert list(table.producers) == [5] * 4 + [11] * 4
    played = market(11, 1)
    expected = played.groups.reset_index().assign(
        sigma=played.sigma, predictability=played.predictability
    )
    pd.testing.assert_frame_equal(table.iloc[6:, 2:].reset_index(drop=True), expected)


def test_an_arenas_predictability_is_the_mean_square_of_the_mean_attendance():
    played = market(11, 1)
    means = pd.Series(played.attendance).groupby(played.information).mean()
    assert played.predictability == pytest.approx((means**2).mean() / 31)


def test_a_result_gives_its_dictionary_and_only_other_values_get_a_suffix():
    def game(agents, alpha):
        return mg.simulate(agents=2 * agents, alpha=alpha, steps=4, record="sigma_t")

    (row,) = here(game, alpha=1, agents=10).to_dict("records")
    expected = game(10, 1).as_dict()
    assert list(row)[:3] == ["alpha", "agents", "agents_result"]
    assert (row["agents"], row["agents_result"], row["sigma_t"]) == (10, 20, expected["sigma_t"])
    assert set(row) == {*expected, "agents_result"}


class Side(enum.StrEnum):
    UP = "up"


@pytest.mark.parametrize(
    ("returned", "columns", "index"),
    [
        (
            {"a": np.float32(0.5), 3: np.bool_(1), "s": Side.UP},
            {"a": 0.5, "3": True, "s": "up"},
            [],
        ),
        (pd.Series({"a": 1.5}), {"a": 1.5}, []),
        (pd.DataFrame({"a": [1, 2], "b": 0.5}), {"a": [1, 2], "b": 0.5}, []),
        (pd.DataFrame({"a": [1, 2]}).rename_axis("t"), {"t": [0, 1], "a": [1, 2]}, ["t"]),
        (pd.DataFrame({"a": 1}, ["mean"]), {"index": "mean", "a": 1}, ["index"]),
        (pd.DataFrame({"a": 1}, pd.Index([5], name="x")), {"x_result": 5, "a": 1}, ["x_result"]),
        ({"x": 2, "x_result": 3}, {"x_result_result": 2, "x_result": 3}, []),
    ],
)
def test_what_an_experiment_returns_becomes_rows(returned, columns, index):
    table = here(lambda x: returned, x=1)
    pd.testing.assert_frame_equal(table, pd.DataFrame({"x": [1] * len(table), **columns}))
    assert table.attrs["index"] == index


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "it returned nothing. Return a dictionary"),
        (0.5, "of the type float"),
        ({"a": np.zeros(3)}, "a of the type ndarray"),
        ({"a": 2**70}, "does not fit in 64 bits"),
        ({1: 0, "1": 0}, "two columns of one name"),
    ],
)
def test_what_cannot_be_a_row_is_refused_with_the_runs_parameters(returned, message):
    with pytest.raises(mg.InputError, match=f"{message}.*in the run with x='a'"):
        here(lambda x: returned, x="a")


@pytest.mark.parametrize(
    ("arguments", "parameters", "message"),
    [
        ([market], {"producer": 1, "seed": 1}, "parameter of market; did you mean producers"),
        ([market], {"producers": 1}, "missing a required argument: 'seed'"),
        ([market], {"producers": [], "seed": 1}, "one value or more"),
        ([market], {"producers": range(2000), "seed": range(2000)}, "the limit is"),
        ([0.5], {}, "must be a function, not float"),
    ],
)
def test_a_bad_call_is_refused_before_any_run(arguments, parameters, message):
    with pytest.raises(mg.InputError, match=message):
        mg.sweep(*arguments, **parameters)


@pytest.mark.parametrize(
    ("experiment", "message"),
    [
        (lambda x, seed: market(x, seed=1), "all seeds gave the same results"),
        (lambda x, seed: {"seed": seed, "y": x}, "all seeds gave the same results"),
        (lambda x, seed: pd.DataFrame({"count": seed}, [3, 7]), "index has no name"),
        (lambda x, seed: pd.DataFrame({"y": [seed] * (x - 1)}), "2 of the 4 runs .* x=1, seed=1"),
        (lambda x, seed: pd.DataFrame({"y": range(1 + seed)}), "averaged by their position"),
        (lambda x, seed: {"y": 1 if seed == 1 else None}, "some seeds have no value for y"),
        (lambda x, seed: pd.DataFrame({"y": range(seed)}).rename_axis("t"), None),
        (lambda x, seed: {"y": seed * (x - 1), "empty": None}, None),
    ],
)
def test_results_that_would_mislead_give_one_warning(experiment, message):
    with warnings.catch_warnings(record=True) as caught:
        summarize(here(experiment, x=[1, 2], seed=[1, 2]))
    texts = [str(warning.message) for warning in caught]
    assert [bool(re.search(message, text)) for text in texts] == [True] * bool(message)


def test_repeats_are_dropped_with_a_warning_and_other_values_stay_as_they_are():
    with pytest.warns(UserWarning, match="drops 2 repeats among the values of x"):
        table = here(lambda x: {"type": type(x).__name__}, x=[1, np.int64(1), 1.0, True, "1", None])
    assert list(table.type) == ["int", "bool", "str", "NoneType"]
    assert list(map(repr, table.x)) == ["1", "True", "'1'", "None"]


def test_the_global_generators_follow_the_parameters_alone_and_are_restored():
    np.random.seed(5), random.seed(5)
    expected_next = np.random.rand(), random.random()
    np.random.seed(5), random.seed(5)
    table = here(draws, size=[25, 50], seed=range(3))
    assert (np.random.rand(), random.random()) == expected_next
    assert table.numpy.nunique() == table.python.nunique() == 6
    for size in (np.int64(25), 25.0):
        reordered = here(draws, seed=[2, 1, 0], size=size)
        assert list(reordered.numpy) == list(table.numpy[2::-1])


def test_workers_and_threads_give_the_table_of_one_process():
    class Counter:
        calls = 0

    choice, rand = random.choice, np.random.rand  # `from ... import` gives such names.

    def experiment(counter, size, seed):
        counter.calls += 1
        warnings.warn("take care", mg.SlowWarning, stacklevel=1)
        inner = mg.sweep(draws, size=size, seed=[1, 2])
        imported = choice(range(1000)) + rand()
        return {"calls": counter.calls, "sum": inner.numpy.sum() + imported, **draws(size, seed)}

    axes = {"counter": Counter(), "size": [1, 2], "seed": range(6)}
    with pytest.warns(mg.SlowWarning, match="take care"):
        alone = here(experiment, **axes)
    with pytest.warns(mg.SlowWarning, match="take care") as caught:
        in_workers = mg.sweep(experiment, threads=2, **axes)
    with joblib.parallel_config(backend="threading", n_jobs=2), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        in_threads = mg.sweep(experiment, **axes)
    assert len(caught) == 1 and set(alone.calls) == {1}
    assert set(alone.pid) == {os.getpid()} and os.getpid() not in {*in_workers.pid, *in_threads.pid}
    for table in (in_workers, in_threads):
        pd.testing.assert_frame_equal(table.drop(columns="pid"), alone.drop(columns="pid"))


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_keeps_its_type_and_names_its_run(threads):
    class FussyError(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} and {second}")

    def fail(kind, seed):
        errors = {"value": ValueError("bad"), "key": KeyError("k"), "exit": SystemExit(3)}
        if seed == 2:
            raise errors.get(kind) or FussyError(1, 2)
        return {}

    fussy = FussyError if threads == 1 else RuntimeError
    types = {"value": ValueError, "key": KeyError, "exit": RuntimeError, "fussy": fussy}
    # An error ends the workers, and new ones take time to start.
    for kind in types if threads == 1 else ["fussy"]:
        with pytest.raises(types[kind], match=f"the run with kind='{kind}', seed=2"):
            mg.sweep(fail, kind=kind, seed=range(4), threads=threads)


def test_a_function_that_cannot_be_sent_is_refused_but_plays_here():
    lock = threading.Lock()

    def locked(seed):
        return {"sum": seed + lock.locked()}

    with pytest.raises(mg.InputError, match=r"locked cannot be sent .* threads=1"):
        mg.sweep(locked, seed=[1, 2], threads=2)
    assert len(here(locked, seed=[1, 2])) == 2


EDITING_SESSION = """import functools, importlib, os, pathlib, sys
import minority_game as mg

def write(name, text):
    pathlib.Path(name).write_text(text)
    importlib.invalidate_caches()

def show(function):
    print(*set(mg.sweep(function, seed=range(8), threads=2).value))

sys.dont_write_bytecode = os.environ["PYTHONDONTWRITEBYTECODE"] = "1"
write("late.py", "VALUE = 1")
write("mine.py", '''FACTOR = 10
def f(seed):
    import late
    return {"value": FACTOR * late.VALUE}''')
import mine
show(mine.f)
write("late.py", "VALUE = 2")
write("mine.py", pathlib.Path("mine.py").read_text().replace("10", "20"))
importlib.reload(mine)
show(mine.f)
mine.FACTOR = 30
show(mine.f)
import late
late.VALUE = 3
show(mine.f)

@functools.cache
def power(n):
    return 2 * power(n - 1) if n else 1
show(lambda seed: {"value": power(3)})

os.mkdir("gone"), os.chdir("gone"), show(mine.f), os.chdir(".."), os.rmdir("gone")
os.mkdir("elsewhere"), os.chdir("elsewhere"), write("data", "7")
show(lambda seed: {"value": open("data").read()})

from minority_game.measure import observables
doubled = lambda seed: {"value": mg.simulate(agents=9, alpha=1, steps=4).sigma}
show(doubled)
file = pathlib.Path(observables.__file__)
write(file, file.read_text().replace("sigma=math.sqrt(", "sigma=2 * math.sqrt("))
show(doubled)
"""


def test_reused_workers_run_the_code_and_read_the_folder_that_the_caller_has_now(tmp_path):
    (tmp_path / "my-packages").mkdir()
    done = python(EDITING_SESSION, cwd=tmp_path / "my-packages", env=edited_package(tmp_path))
    *values, sigma, doubled_sigma = done.stdout.splitlines()
    assert values == ["10", "40", "60", "90", "8", "90", "7"] and float(doubled_sigma) == 2 * float(
        sigma
    )


def test_ctrl_c_stops_the_workers(tmp_path):
    program = """import os, time, minority_game as mg
def wait(seed):
    open(f"{os.getpid()}.pid", "w").close()
    time.sleep(600)
try:
    mg.sweep(wait, seed=range(4), threads=2)
except KeyboardInterrupt:
    print("interrupted", flush=True)
    input()"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = sys.executable, "-c", program
    with subprocess.Popen(command, cwd=tmp_path, preexec_fn=allow_interrupt, **pipes) as process:
        wait_for(tmp_path, "*.pid", process)
        process.send_signal(signal.SIGINT)  # A notebook signals its kernel, and not the workers.
        assert process.stdout.readline() == "interrupted\n"
        assert not any(psutil.pid_exists(int(path.stem)) for path in tmp_path.glob("*.pid"))
        process.communicate("\n")


@pytest.mark.slow
def test_a_local_dask_cluster_with_threaded_workers_gives_the_same_table():
    distributed = pytest.importorskip("distributed", reason="`.ci/run` installs it")
    axes = {"size": [1, 2, 3], "seed": range(20)}
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=3, **options) as cluster,
        distributed.Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        table = mg.sweep(draws, **axes)
        parents = {psutil.Process(pid).ppid() for pid in table.pid}
        assert parents <= {worker.pid for worker in cluster.workers.values()}
        arenas = mg.sweep(market, producers=[5, 11], seed=range(2))
    pd.testing.assert_frame_equal(
        table.drop(columns="pid"), here(draws, **axes).drop(columns="pid")
    )
    pd.testing.assert_frame_equal(arenas, here(market, producers=[5, 11], seed=range(2)))
