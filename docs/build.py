"""Makes the notebook and the pictures from tutorial.md: here, or in the folder given.

bash run python docs/build.py
"""

import contextlib
import re
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
from nbformat import v4

here = Path(__file__).resolve().parent
target = Path(sys.argv[1]).resolve() if sys.argv[1:] else here
parts = re.split(r"```python\n(.*?)```", (here / "tutorial.md").read_text("utf-8"), flags=re.S)
picture = r"\n*!\[.*\]\((pictures/\w+\.png)\)"

cells = [
    (v4.new_code_cell if k % 2 else v4.new_markdown_cell)(text, id=f"cell-{k}")
    for k, part in enumerate(parts)
    if (text := re.sub(picture, "", part).strip())
]
kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
(target / "pictures").mkdir(exist_ok=True)
nbformat.write(
    v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), target / "tutorial.ipynb"
)

plt.switch_backend("agg")
plt.style.use("default")
names: dict[str, object] = {}
with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
    # The last cell has the sliders, which need a notebook.
    for code, after in zip(parts[1:-2:2], parts[2:-1:2], strict=True):
        exec(code, names)
        if shown := re.match(picture, after):
            plt.savefig(target / shown[1])
