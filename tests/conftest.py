import shutil

import pytest
from hypothesis import settings
from support import QUICK, ROOT, Tables, snakemake, with_config

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def quick_run(tmp_path_factory):
    """The whole workflow on config/quick.yaml, in a folder with a space in its name."""
    folder = tmp_path_factory.mktemp("workflow") / "quick run"
    snakemake(folder, *QUICK)
    return folder


@pytest.fixture(scope="session")
def tiny_run(tmp_path_factory):
    """The target `paper` on six small runs."""
    folder = with_config(tmp_path_factory.mktemp("tiny"))
    (folder / "messages").write_text(snakemake(folder, "paper").stderr)
    return folder


@pytest.fixture
def tiny_copy(tiny_run, tmp_path):
    return shutil.copytree(tiny_run, tmp_path / "copy")


@pytest.fixture(params=["published", "quick"])
def tables(request):
    return Tables(ROOT if request.param == "published" else request.getfixturevalue("quick_run"))
