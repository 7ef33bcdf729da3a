import fcntl
import os
import shutil

# Tests run side by side, and BLAS's own threads would only be in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import settings
from support import QUICK, ROOT, Tables, snakemake, with_config

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    text = "Fail a test that skips itself, as those do that find no git history."
    parser.addoption("--forbid-skips", action="store_true", help=text)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """Turns a skip inside a test into a failure, if `--forbid-skips` is given."""
    try:
        return (yield)
    except pytest.skip.Exception as skip:
        if item.config.getoption("--forbid-skips"):
            pytest.fail(f"--forbid-skips is given, and this test cannot run: {skip}", pytrace=False)
        raise


@pytest.fixture(scope="session")
def shared_run(tmp_path_factory):
    """Runs a workflow once for all test processes, and returns its folder, with its `messages`."""
    base = tmp_path_factory.getbasetemp()

    def run(name, prepare, *arguments):
        folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
        with folder.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (folder / "messages").exists():
                text = snakemake(prepare(folder), *arguments).stderr
                (folder / "messages").write_text(text)
        return folder

    return run


@pytest.fixture(scope="session")
def quick_run(shared_run):
    """The whole workflow on config/quick.yaml, in a folder with a space in its name."""
    return shared_run("quick run", lambda folder: folder, *QUICK, "-c4")


@pytest.fixture(scope="session")
def tiny_run(shared_run):
    """The target `paper` on six small runs."""
    return shared_run("tiny", with_config, "paper")


@pytest.fixture
def tiny_copy(tiny_run, tmp_path):
    return shutil.copytree(tiny_run, tmp_path / "copy")


@pytest.fixture(params=["published", "quick"])
def tables(request):
    return Tables(ROOT if request.param == "published" else request.getfixturevalue("quick_run"))
