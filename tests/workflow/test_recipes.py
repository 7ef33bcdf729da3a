"""Carries out the two recipes of docs/extending.md, on a copy of the package."""

import json
import re

import pandas as pd
import pytest
from support import ROOT, TINY, Tables, cli, edited_package, planned, python, snakemake, with_config

from minority_game.pipeline.jobs.kinds import SIMULATE

MANUAL = (ROOT / "docs/extending.md").read_text(encoding="utf-8")


def follow(folder, word):
    """Writes the manual's files that have this word in their name."""
    shell = edited_package(folder)
    for name, text in re.findall(r"```python\n# (\S+)\n(.*?)```", MANUAL, re.S):
        if word in name:
            (path := folder / name.replace("src/", "source/")).parent.mkdir(exist_ok=True)
            path.write_text(text)
    return shell


MORE = """
from matplotlib.figure import Figure

def sizes(table, mine, theirs):
    return Figure().subplots().set_title(mine.read_text() + str(theirs.x[0])).axes

def raw(table, mine, theirs):
    return mine.read_bytes()

def wrong(table, mine, theirs):
    return {"a": 1}
"""
RULE = """
use rule step as sizes_{0} with:
    input:
        table=rules.sizes.output, mine="mine.json", theirs="theirs.parquet",
        recipe=SIZES.recipe("figures:{0}"),
    output:
        {1}
    log:
        "results/logs/{0}.txt",
"""


def test_add_a_study(tmp_path):
    """With a figure of the table's name, other kinds of result, and the user's own inputs."""
    cli("init", tmp_path)
    shell, snakefile = follow(tmp_path, "sizes"), tmp_path / "Snakefile"
    (tmp_path / "source/minority_game/studies/sizes/__init__.py").touch()
    (tmp_path / "source/minority_game/studies/sizes/figures.py").write_text(MORE)
    (tmp_path / "mine.json").write_text("[1]")
    pd.DataFrame({"x": [2]}).to_parquet(tmp_path / "theirs.parquet")
    outputs = {"sizes": '"a.png", "a.svg"', "raw": '"raw.bin"', "wrong": '"wrong.txt"'}
    with (tmp_path / "workflow/rules/sizes.smk").open("a") as rules:
        rules.writelines(RULE.format(*pair) for pair in outputs.items())
    last = 'include: "workflow/rules/article.smk"\n'
    added = 'include: "workflow/rules/sizes.smk"\n'
    snakefile.write_text(snakefile.read_text().replace(last, last + added))
    own, targets = {"snakefile": snakefile, "env": shell}, ["sizes", "a.png", "raw.bin"]
    done = snakemake(tmp_path, *targets, "wrong.txt", "--keep-going", check=False, **own)
    assert "figures:wrong returned a dict, which cannot be stored as wrong.txt" in done.stderr
    assert set(Tables(tmp_path)["sizes"].agents) == {100, 200}
    assert (
        "[1]2" in (tmp_path / "a.svg").read_text() and (tmp_path / "raw.bin").read_text() == "[1]"
    )
    assert planned(tmp_path, *targets, **own) == {}


def test_a_plan_takes_the_sizes_of_simulate():
    by_memory = SIMULATE.jobs("sizes", agents=(50, 100), memory=range(2, 4))
    assert [job.run.p for job in by_memory] == [4, 8, 4, 8]
    assert by_memory == SIMULATE.jobs("sizes", agents=[50, 100], p=[4, 8])
    assert SIMULATE.jobs("sizes", alpha=0.1, p=5)[0].run.agents == 50
    with pytest.raises(ValueError, match="sizes: alpha and p are given together"):
        SIMULATE.jobs("sizes", agents=9, alpha=0.1, p=5)


@pytest.mark.slow
def test_add_a_game(tiny_copy, tmp_path):
    """The manual's game is `impact` under another name, so that gives the right numbers."""
    shell = follow(tmp_path, "market_impact")
    for game in ("batch", "online"):
        size = "--agents=300", "--alpha=1", "--steps=400", f"--game={game}"
        own = json.loads(cli("simulate", *size, "--market-impact=0.25", env=shell).stdout)
        known, plain = (
            json.loads(cli("simulate", *size, f"--impact={x}").stdout) for x in (0.25, 0)
        )
        assert own["sigma"] == known["sigma"] != plain["sigma"]
    solve = "print(mg.dmft(alpha=2, steps=8, samples=9000, {}=0.25).sigma)"
    lines = ["import minority_game as mg", *map(solve.format, ("impact", "market_impact"))]
    assert len(set(python("\n".join(lines), env=shell).stdout.split())) == 1

    assert "simulate" not in planned(tiny_copy, "paper", env=shell)
    with_config(tiny_copy, f"{TINY}market_impact: 0.25\n")
    snakemake(tiny_copy, "results/tables/runs.parquet", env=shell)
    assert set(Tables(tiny_copy)["runs"].market_impact) == {0.25}
    assert len(list(tiny_copy.glob("results/runs/simulate/*_market_impact-0.25.json"))) == 6


def test_no_shared_code_names_a_variant_with_hooks():
    package = ROOT / "src/minority_game"
    shared = [
        *package.glob("*.py"),
        *package.glob("engines/**/*.py"),
        *package.glob("pipeline/**/*.py"),
    ]
    assert [path for path in shared if "payoff" in path.read_text("utf-8")] == []
