"""Runs the code of the tutorial and the cookbook, and writes their pictures and the notebook.

bash run python docs/build.py [FOLDER]
"""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
from nbformat import v4

HERE = Path(__file__).resolve().parent
PICTURE = r"\n*!\[.*\]\((pictures/\w+\.png)\)"


def parts_of(page: str) -> list[str]:
    """Text and code in turn."""
    return re.split(r"```python\n(.*?)```", (HERE / page).read_text("utf-8"), flags=re.S)


def write_notebook(parts: list[str], path: Path) -> None:
    cells = [
        (v4.new_code_cell if k % 2 else v4.new_markdown_cell)(text, id=f"cell-{k}")
        for k, part in enumerate(parts)
        if (text := re.sub(PICTURE, "", part).strip())
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


def run(parts: list[str], target: Path) -> None:
    names: dict[str, object] = {}
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.chdir(scratch),
        plt.style.context("default"),
    ):
        for code, after in zip(parts[1::2], parts[2::2], strict=True):
            exec(code, names)
            if shown := re.match(PICTURE, after):
                plt.savefig(target / shown[1])
                plt.close("all")


target = Path(sys.argv[1]).resolve() if sys.argv[1:] else HERE
(target / "pictures").mkdir(exist_ok=True)
plt.switch_backend("agg")
write_notebook(tutorial := parts_of("tutorial.md"), target / "tutorial.ipynb")
run(tutorial[:-2], target)  # the last cell has the sliders, which need a notebook
cookbook = parts_of("cookbook.md")
for k in range(3, len(cookbook), 2):  # each recipe alone, after the imports
    run(cookbook[:3] + cookbook[k : k + 2], target)
