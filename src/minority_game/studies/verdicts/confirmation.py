"""Plays the whole study again on other seeds, and says which verdicts repeat."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

import pandas as pd

from minority_game.machine.atomic import write_atomically
from minority_game.pipeline.analysis.verdict import stated

_FOLDER, _CLAIMS = Path("results/confirm"), Path("results/tables/claims.parquet")
RESULT, PAGE = Path("results/confirmation.parquet"), Path("docs/findings.md")
_PLACE = r"(?s)(?<=<!-- confirmation -->\n).*?(?=<!-- end -->)"


def summary(claims: pd.DataFrame, again: pd.DataFrame) -> str:
    """In Markdown."""
    second = {row.claim: row for row in again.itertuples()}
    pairs = [(row, second[row.claim]) for row in claims.itertuples() if row.claim in second]
    lines = [
        f"| `{one.claim}` | {one.verdict}, {stated(one)} | {other.verdict}, {stated(other)} |"
        for one, other in pairs
        if one.verdict != other.verdict
    ]
    count = f"{len(pairs) - len(lines)} of the {len(pairs)} verdicts repeat."
    head = ["", "| Claim | Published | On the new seeds |", "|---|---|---|"]
    return "\n".join([count, *(head + lines if lines else []), ""])


def confirm(home: Path, config: dict[str, Any], cores: int) -> None:
    """A second workflow gets this config with the seeds of `confirm.yaml`, and judges for itself
    what is stale in its folder. The manual's page is no output of a rule, or it would be deleted.
    """
    write_atomically(_FOLDER / "config/config.yaml", json.dumps(config, indent=1).encode())
    places = ["--snakefile", home / "Snakefile", "--directory", _FOLDER]
    options = ["--cores", cores, "--configfile", home / "config/confirm.yaml"]
    command = [sys.executable, "-P", "-m", "snakemake", _CLAIMS, *places, *options]
    subprocess.run(list(map(str, command)), check=True)
    write_atomically(RESULT, (_FOLDER / _CLAIMS).read_bytes())
    print(text := summary(pd.read_parquet(_CLAIMS), pd.read_parquet(RESULT)), file=sys.stderr)
    if PAGE.is_file():
        write_atomically(PAGE, re.sub(_PLACE, lambda _: text, PAGE.read_text("utf-8")).encode())
