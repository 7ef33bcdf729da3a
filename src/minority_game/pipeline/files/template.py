"""Copies the workflow out of the package, for `minority-game init`."""

import hashlib
from pathlib import Path

from minority_game.errors import InputError
from minority_game.machine.atomic import write_atomically

_PARTS = ("Snakefile", "workflow", "config", "profiles")
# The output of sha256sum on these parts of each release.
RELEASED = Path(__file__).with_name("released.sha256")


def workflow_home() -> Path:
    """A wheel carries the workflow inside the package; a checkout has it at the top."""
    package = Path(__file__).resolve().parents[2]
    return package / "template" if (package / "template").is_dir() else package.parents[1]


def workflow_files() -> list[Path]:
    parts = (workflow_home() / part for part in _PARTS)
    return [path for part in parts for path in (part, *sorted(part.rglob("*"))) if path.is_file()]


def _as_released(target: Path) -> set[Path]:
    """The files that an earlier release wrote, and that nobody has edited since."""
    listed = (line.split() for line in RELEASED.read_text().splitlines())
    return {
        path
        for digest, name in listed
        if (path := target / name).is_file()
        and hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest() == digest
    }


def copy_workflow(target: Path) -> None:
    """Writes nothing if any file is in the way. An upgrade keeps edited configs and profiles."""
    home = workflow_home()
    files = {target / path.relative_to(home): path.read_bytes() for path in workflow_files()}
    readme = target / "README.md"
    if not readme.exists():  # one that is there may be the user's own
        files[readme] = Path(__file__).with_name("folder_readme.md").read_bytes()
    released = _as_released(target)
    differing = {
        path
        for path, content in files.items()
        if (path.read_bytes() != content if path.is_file() else path.exists() or path.is_symlink())
    }
    kept = set()
    if target / "Snakefile" in released & differing:
        own = (target / "config", target / "profiles")
        kept = {p for p in differing - released if p.is_file() and any(map(p.is_relative_to, own))}
    folders = {folder for path in files for folder in path.parents}
    obstacles = [folder for folder in folders if folder.exists() and not folder.is_dir()]
    if obstacles := sorted([*obstacles, *(differing - released - kept)]):
        names = ", ".join(map(str, obstacles))
        raise InputError(f"init overwrites nothing of yours, and these are in the way: {names}")
    for path in released - files.keys():
        path.unlink()
    # The Snakefile comes last, so that an upgrade that was cut short is still seen as one.
    for path in sorted(files.keys() - kept, key=lambda path: path.name == "Snakefile"):
        if path in differing or not path.exists():
            write_atomically(path, files[path])
