import pytest
from hypothesis import settings
from support import ROOT, snakemake

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def quick_run(tmp_path_factory):
    """The whole workflow on config/quick.yaml, in a folder with a space in its name."""
    folder = tmp_path_factory.mktemp("workflow") / "quick run"
    snakemake(folder, "--configfile", ROOT / "config" / "quick.yaml")
    return folder
