"""Copies the workflow out of the package, for `minority-game init`."""

from pathlib import Path

from minority_game.errors import InputError
from minority_game.study.atomic import write_atomically

_PARTS = ("Snakefile", "workflow", "config", "profiles")


def workflow_home() -> Path:
    """A wheel carries the workflow inside the package; a checkout has it at the top."""
    package = Path(__file__).resolve().parents[1]
    return package / "template" if (package / "template").is_dir() else package.parents[1]


def copy_workflow(target: Path) -> None:
    """Writes nothing if any file is in the way. Files that are already right are left alone."""
    home = workflow_home()
    found = (path for part in _PARTS for path in (home / part, *sorted((home / part).rglob("*"))))
    files = {target / path.relative_to(home): path.read_bytes() for path in found if path.is_file()}
    folders = {folder for path in files for folder in path.parents}
    obstacles = [folder for folder in folders if folder.exists() and not folder.is_dir()]
    obstacles += [
        path
        for path, content in files.items()
        if (path.read_bytes() != content if path.is_file() else path.exists() or path.is_symlink())
    ]
    if obstacles:
        names = ", ".join(map(str, sorted(obstacles)))
        raise InputError(f"init overwrites nothing, and these are in the way: {names}")
    for path, content in files.items():
        if not path.exists():
            write_atomically(path, content)
