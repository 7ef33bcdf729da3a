"""Typesets the Typst files in the folder of this name, with the facts and the figures."""

import json
import tempfile
from pathlib import Path

import pandas as pd
import typst

from minority_game.studies.article.facts import facts

_SOURCES = Path(__file__).with_suffix("")


def article(figures: list[Path], **tables: pd.DataFrame) -> list[bytes]:
    """Only Typst's own fonts are used, and the file has no date, so its bytes follow the data."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for path in (*_SOURCES.glob("*.typ"), *figures):
            (folder / path.name).write_bytes(path.read_bytes())
        (folder / "facts.json").write_text(json.dumps(facts(**tables)), encoding="ascii")
        return [typst.compile(folder / "main.typ", ignore_system_fonts=True)]
