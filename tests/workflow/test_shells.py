"""The figures are the same bytes whatever the user's shell and folders carry."""

import os
import sys

from support import ROOT, TINY, call, cli, outputs, with_config

STYLE = "font.size: 30\nlines.linewidth: 9\nsavefig.bbox: tight\ntext.usetex: True\n"


def test_a_notebook_a_foreign_numpy_a_read_only_home_and_a_folder_named_default(tiny_run, tmp_path):
    study, foreign, home = tmp_path / "study", tmp_path / "modules", tmp_path / "a file"
    cli("init", study)
    (study / "default").mkdir()
    (study / "mine.yaml").write_text(TINY, "utf-16")
    (foreign / "numpy").mkdir(parents=True)
    for broken in (foreign / "numpy/__init__.py", study / "pandas.py"):
        broken.write_text("raise ImportError('built for another Python')")
    for settings in (study / "matplotlibrc", foreign / "matplotlibrc"):
        settings.write_text(STYLE)
    home.touch()  # unlike a mode, this stops root too
    shell = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
    shell |= {
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
        "MATPLOTLIBRC": str(foreign),
        "PYTHONPATH": str(foreign),
        "HOME": str(home),
        "NUMBA_DISABLE_JIT": "1",
        "SOURCE_DATE_EPOCH": "1000",
        "LC_ALL": "C",
        "TZ": "Asia/Tokyo",
    }
    command = "snakemake", "paper", "--cores=2", "--configfile", "mine.yaml"
    call(ROOT / "run", *command, cwd=study, env=shell)
    assert outputs(study) == outputs(tiny_run)


def test_the_users_own_python_keeps_its_settings(tmp_path):
    (with_config(tmp_path) / "mine.py").write_text("NAME = 'mine'")
    program = (
        "import os, mine, matplotlib, minority_game as mg; before = dict(os.environ);"
        "mg.sweep(agents=50, alpha=1, steps=4);"
        "print(mine.NAME, matplotlib.get_backend(), before == os.environ)"
    )
    shell = {**os.environ, "PYTHONPATH": str(tmp_path), "MPLBACKEND": "svg"}
    for python in ([ROOT / "run", "python"], [sys.executable]):
        assert call(*python, "-c", program, env=shell).stdout == "mine svg True\n"
