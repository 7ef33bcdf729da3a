"""Carries out the two recipes of docs/architecture.md, on a copy of the package."""

import json
import re

import pytest
from support import ROOT, TINY, Tables, cli, edited_package, planned, python, snakemake, with_config

MANUAL = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")


def follow(folder, word):
    """Writes the manual's files that have this word in their name."""
    shell = edited_package(folder)
    for name, text in re.findall(r"```python\n# (\S+)\n(.*?)```", MANUAL, re.S):
        if word in name:
            (path := folder / name.replace("src/", "source/")).parent.mkdir(exist_ok=True)
            path.write_text(text)
    return shell


def test_add_a_study(tmp_path):
    cli("init", tmp_path)
    shell, snakefile = follow(tmp_path, "sizes"), tmp_path / "Snakefile"
    (tmp_path / "source/minority_game/studies/sizes/__init__.py").touch()
    last = 'include: "workflow/rules/article.smk"\n'
    added = 'include: "workflow/rules/sizes.smk"\n'
    snakefile.write_text(snakefile.read_text().replace(last, last + added))
    snakemake(tmp_path, "sizes", snakefile=snakefile, env=shell)
    assert set(Tables(tmp_path)["sizes"].agents) == {100, 200}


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
        *package.glob("games/**/*.py"),
        *package.glob("pipeline/**/*.py"),
    ]
    assert [path for path in shared if "payoff" in path.read_text("utf-8")] == []
