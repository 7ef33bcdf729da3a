"""Runs the tutorial's code, which saves its pictures: here, or in the folder given."""

import os
import re
import sys
from pathlib import Path

import matplotlib.style

here = Path(__file__).resolve().parent
page = (here.parent / "tutorial.md").read_text(encoding="utf-8")
matplotlib.use("agg")
matplotlib.style.use("default")
os.chdir(sys.argv[1] if sys.argv[1:] else here)
exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)))
