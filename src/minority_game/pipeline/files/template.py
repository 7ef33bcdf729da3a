"""This module copies the workflow from the package to a folder, for `minority-game init`."""

import hashlib
from pathlib import Path

from minority_game.errors import InputError
from minority_game.machine.atomic import write_atomically

_WORKFLOW_PARTS = ("Snakefile", "workflow", "config", "profiles", "experiments/market.py")
# This file holds the output of sha256sum for the workflow files of every release.
RELEASED_CHECKSUMS = Path(__file__).with_name("released.sha256")


def workflow_home() -> Path:
    """Returns the folder with the Snakefile: inside an installed wheel, or the top of a clone."""
    package = Path(__file__).resolve().parents[2]
    return package / "template" if (package / "template").is_dir() else package.parents[1]


def workflow_files() -> list[Path]:
    """Returns the Snakefile, the rules, the configs, the profiles and the example experiment."""
    parts = (workflow_home() / part for part in _WORKFLOW_PARTS)
    return [path for part in parts for path in (part, *sorted(part.rglob("*"))) if path.is_file()]


def _unedited_release_files(folder: Path) -> set[Path]:
    """Returns the workflow files in a folder that a release wrote, and that nobody has edited."""
    unedited_files = set()
    for line in RELEASED_CHECKSUMS.read_text().splitlines():
        checksum, name = line.split()
        path = folder / name
        if path.is_file():
            content = path.read_bytes().replace(b"\r\n", b"\n")  # Line endings are no edit.
            if hashlib.sha256(content).hexdigest() == checksum:
                unedited_files.add(path)
    return unedited_files


def _holds_something_else(path: Path, content: bytes) -> bool:
    """Returns whether anything but a file with this content lies at the path."""
    if path.is_file():
        return path.read_bytes() != content
    return path.exists() or path.is_symlink()


def copy_workflow(target: Path) -> None:
    """Copies the workflow to a folder, or upgrades the workflow of an earlier release there.

    An upgrade replaces or deletes the unedited files of that release, and keeps edited configs,
    profiles and experiments. If any other file is in the way, it raises InputError and writes
    nothing.
    """
    home = workflow_home()
    contents = {target / path.relative_to(home): path.read_bytes() for path in workflow_files()}
    readme = target / "README.md"
    if not readme.exists():  # An existing one may be the user's own.
        contents[readme] = Path(__file__).with_name("folder_readme.md").read_bytes()

    unedited_files = _unedited_release_files(target)
    differing_paths = {path for path in contents if _holds_something_else(path, contents[path])}
    is_upgrade = target / "Snakefile" in unedited_files & differing_paths
    user_paths = differing_paths - unedited_files
    edited_settings = set()
    if is_upgrade:
        settings_folders = target / "config", target / "profiles", target / "experiments"
        edited_settings = {
            path
            for path in user_paths
            if path.is_file() and any(path.is_relative_to(folder) for folder in settings_folders)
        }

    needed_folders = {folder for path in contents for folder in path.parents}
    blocked_folders = [path for path in needed_folders if path.exists() and not path.is_dir()]
    if obstacles := sorted([*blocked_folders, *(user_paths - edited_settings)]):
        names = ", ".join(map(str, obstacles))
        raise InputError(f"init overwrites nothing of yours, and these are in the way: {names}")

    for obsolete_file in unedited_files - contents.keys():
        obsolete_file.unlink()
    # The Snakefile comes last, so that an upgrade that was cut short is still seen as one.
    for path in sorted(contents.keys() - edited_settings, key=lambda p: p.name == "Snakefile"):
        if path in differing_paths or not path.exists():
            write_atomically(path, contents[path])
