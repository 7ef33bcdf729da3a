"""The committed results follow from today's code and config, and the docs agree with both."""

import os
import re
import shutil
import sys

import numpy as np
from matplotlib.image import imread
from study_check import STALE
from support import ROOT, Tables, call, planned

import minority_game as mg
from minority_game.pipeline.analysis.statistics import with_error

README = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())


def test_nothing_committed_is_stale(tmp_path):
    """Each record holds digests of the config, the source and the files, so a copy is judged."""
    for part in ("figures", "results/tables", "results/claims", "results/provenance"):
        shutil.copytree(ROOT / part, tmp_path / part)
    files = [*tmp_path.glob("figures/*"), *tmp_path.glob("results/tables/*")]
    files.append(shutil.copy(ROOT / "results/article.pdf", tmp_path / "results"))
    for path in tmp_path.rglob("*"):
        os.utime(path, (10**9, 10**9))  # a checkout dates them in no useful order
    assert planned(tmp_path, *(os.path.relpath(path, tmp_path) for path in files)) == {}, STALE


def test_the_readmes_findings_are_those_of_the_tables():
    claims = Tables(ROOT)["claims"].set_index("claim")
    quoted = [("c", 1), ("phi", 1), ("alpha_c", 1), ("sigma_approx", 100)]
    quoted += [("q_c_exists", 1), ("q_c_switch", 1)]
    assert re.findall(r"[\d.]+ ± [\d.]*\d", README) == [
        with_error(scale * abs(claims.measurement[name]), scale * claims.error[name])
        for name, scale in quoted
    ]
    said = {
        "holds": "c phi alpha_c single_agent_large_alpha single_agent_small_alpha q_c_exists "
        "switch_map switch_map_deeper",
        "approximate": "sigma_approx",
        "fails": "q_c_switch",
    }
    for verdict, names in said.items():
        assert set(claims.verdict[names.split()]) == {verdict}
    assert claims.measurement["sigma_approx"] < 0
    assert claims.measurement.filter(regex="^low_law_q0").between(0.4, 0.65).all()


def test_the_findings_name_rows_that_exist():
    page = (ROOT / "docs/findings.md").read_text(encoding="utf-8")
    named = re.findall(r"`([^`]+)`", "".join(re.findall(r"(?m)^\| [a-e] \|.*", page)))
    verdicts = Tables(ROOT)["claims"].set_index("claim").verdict[named]
    assert dict(verdicts[verdicts != "holds"]) == {"batch_equals_online": "fails"}


def test_the_reference_has_every_public_name():
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert [name for name in (*mg.__all__, *mg.theory.__all__) if f"`{name}" not in page] == []


def test_the_readmes_example_runs():
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    assert "predictability" in call(sys.executable, "-c", code).stdout


def test_the_tutorial_runs_and_draws_its_pictures(tmp_path):
    assert "frozen" in call(sys.executable, ROOT / "docs/pictures/draw.py", tmp_path).stdout
    names = {path.name for path in ROOT.glob("docs/pictures/*.png")}
    assert names == {path.name for path in tmp_path.iterdir()} != set()
    for name in names:
        difference = imread(tmp_path / name) - imread(ROOT / "docs/pictures" / name)
        assert (np.abs(difference).max(axis=2) > 0.25).sum() < 20, name
