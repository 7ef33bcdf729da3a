"""The rules as a Snakemake user meets them: by file name, as a module, and in a report."""

import re

import pytest
from support import QUICK, ROOT, STUDIES, TINY, Tables, call, cli, outputs, snakemake

import minority_game as mg
from minority_game.pipeline.files.runs import read_runs

RUN = "results/runs/simulate/agents-64_alpha-{}_q0-0.25_seed-9_steps-30_burn_in-10{}.json"


def test_a_run_outside_the_config_is_made_by_name(tmp_path):
    names = RUN.format(0.5, ""), RUN.format(0.25, "_game-online_payoff-sign")
    snakemake(tmp_path, *names)
    size = {"agents": 64, "q0": 0.25, "seed": 9, "steps": 30, "burn_in": 10}
    assert read_runs(tmp_path / name for name in names) == [
        mg.simulate(**size, alpha=0.5).as_dict(),
        mg.simulate(**size, alpha=0.25, game="online", payoff="sign").as_dict(),
    ]


def test_a_bad_name_is_refused_with_its_cause(tmp_path):
    done = snakemake(tmp_path, RUN.format("abc", ""), check=False)
    assert done.returncode == 2
    assert "alpha = 'abc'" in done.stderr


@pytest.mark.parametrize("prefix", ["", "game"])
def test_another_workflow_uses_ours_as_a_module(tiny_run, tmp_path, prefix):
    (tmp_path / "tiny.yaml").write_text("game:" + TINY.replace("\n", "\n  "))
    lines = ['configfile: "tiny.yaml"', "module game:", f'    snakefile: "{ROOT}/Snakefile"']
    lines += ['    config: config["game"]', f'    prefix: "{prefix}"' * bool(prefix)]
    (tmp_path / "Snakefile").write_text("\n".join([*lines, "use rule * from game as game_*\n"]))
    threads = ["--force-use-threads"] * bool(prefix)  # one plain call, and one quick one
    snakemake(tmp_path, "game_paper", *threads, snakefile=tmp_path / "Snakefile")
    assert outputs(tmp_path / prefix) == outputs(tiny_run)


def test_the_study_in_the_manual_works(tmp_path):
    manual = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    cli("init", tmp_path)
    for name, text in re.findall(r"```python\n# (\S+)\n(.*?)```", manual, re.S):
        path = tmp_path / name.replace("src/minority_game/studies/", "")
        path.parent.mkdir(exist_ok=True)
        path.write_text(text.replace("minority_game.studies.", ""))
    (tmp_path / "sizes/__init__.py").touch()
    snakefile, first = tmp_path / "Snakefile", 'include: "workflow/rules/runs.smk"\n'
    added = 'include: "workflow/rules/sizes.smk"\n'
    snakefile.write_text(snakefile.read_text().replace(first, first + added))
    command = ROOT / "run", "snakemake", "sizes", "--cores=2"
    call("env", f"PYTHONPATH={tmp_path}", *command, cwd=tmp_path)
    assert set(Tables(tmp_path)["sizes"].agents) == {100, 200}


def test_the_shared_code_names_no_study_and_the_library_no_workflow():
    package = ROOT / "src" / "minority_game"
    for path in package.rglob("*.py"):
        folder, text = path.relative_to(package).parts, path.read_text(encoding="utf-8")
        named = set(re.findall(r"minority_game\.studies\.(\w+)", text))
        if folder[0] != "studies":
            assert not named, path
        elif folder[1] != "article":  # it is about all of them
            assert named <= {folder[1]}, path
        if folder[0] not in ("studies", "pipeline", "cli.py"):
            assert "minority_game.pipeline" not in text, path
    rule_files = {path.stem for path in ROOT.glob("workflow/rules/*.smk")}
    assert rule_files == {*STUDIES, "common", "runs"}


def test_the_readme_shows_todays_rule_graph(tmp_path):
    graph = snakemake(tmp_path, "paper", "--rulegraph").stdout
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    edges = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}
    shown = re.findall(r"(?m)^ +(.+) --> (.+)$", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert edges == {(a, b) for x, y in shown for a in x.split(" & ") for b in y.split(" & ")}


def test_the_report_holds_every_figure_and_the_claims(quick_run, tmp_path):
    snakemake(quick_run, *QUICK, "--report", tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(path.name in html for path in quick_run.glob("figures/*.png"))
    assert "never switch strategy" in html
    assert "claims.html" in html
    assert "<strong>undecided</strong>" in (quick_run / "results/claims.html").read_text("utf-8")
