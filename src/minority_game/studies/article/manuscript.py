"""Compiles the article from the Typst files in `manuscript/`, the tables and the figures."""

import json
import tempfile
from pathlib import Path

import pandas as pd
import typst

from minority_game.studies.article.facts import collect_facts

_TYPST_FOLDER = Path(__file__).with_suffix("")


def article(figures: list[Path], **tables: pd.DataFrame) -> list[bytes]:
    """Returns the article's PDF, in a list, as the workflow expects one item per output file.

    Only Typst's own fonts are used and the file has no date, so the same data give the same bytes.

    Args:
        figures: The PDF files of the figures that the article includes.
        **tables: The tables from which `collect_facts` takes the article's numbers.
    """
    with tempfile.TemporaryDirectory() as folder_name:
        folder = Path(folder_name)
        for path in (*_TYPST_FOLDER.glob("*.typ"), *figures):
            (folder / path.name).write_bytes(path.read_bytes())
        (folder / "facts.json").write_text(json.dumps(collect_facts(**tables)), encoding="ascii")
        return [typst.compile(folder / "main.typ", ignore_system_fonts=True)]
