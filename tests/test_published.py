"""The committed results follow from today's code and config, and the docs quote them."""

import shutil

from study_check import STALE
from support import ROOT, planned


def test_nothing_committed_is_stale(tmp_path):
    """Each record holds digests of the config, the source and the files, so a copy is judged."""
    ignored = shutil.ignore_patterns("runs", "logs", "sweeps*")
    for part in ("figures", "results"):
        shutil.copytree(ROOT / part, tmp_path / part, ignore=ignored)
    files = [*tmp_path.glob("figures/*"), *tmp_path.glob("results/tables/*")]
    files += [tmp_path / "results/article.pdf", tmp_path / "results/claims.md"]
    for path in tmp_path.rglob("*"):
        os.utime(path, (10**9, 10**9))  # a checkout dates them in no useful order
    assert planned(tmp_path, *(path.relative_to(tmp_path) for path in files)) == {}, STALE
