"""Tells Snakemake whether a table or figure still follows from the config, in any folder.

Snakemake goes by file times and by `.snakemake`, and a clone, a checkout or a copy upsets both.
So each step leaves a record beside its outputs: a digest of its recipe, and of every file that
it read or wrote. The recipe is an input of the step's rule. While the record is true, the
recipe is dated 1970; otherwise it is written anew, and so is newer than the outputs.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from minority_game.machine.atomic import write_atomically

FORMAT_VERSION = 1
RECORDS = Path("results/provenance")
_RECIPES = Path(".snakemake/recipes")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _digest_of_recipe(recipe: dict[str, Any]) -> str:
    return _digest(json.dumps({k: v for k, v in recipe.items() if k != "issued"}).encode())


def _recorded_files(root: Path, recipe: dict[str, Any]) -> tuple[bool, dict[Path, str]]:
    """Whether the record is of this recipe, and the files that it lists."""
    try:
        record = json.loads((root / RECORDS / f"{recipe['name']}.json").read_bytes())
        files = {root / name: digest for name, digest in record["files"].items()}
        return record["recipe"] == _digest_of_recipe(recipe), files
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return False, {}


def is_current(root: Path, recipe: dict[str, Any]) -> bool:
    same_recipe, files = _recorded_files(root, recipe)
    return same_recipe and all(
        path.is_file() and _digest(path.read_bytes()) == digest for path, digest in files.items()
    )


def recipe_path(recipe: dict[str, Any]) -> Path:
    """Each recipe has its own file, so a dry run of another config disturbs no running job.

    And its own folder: Snakemake lists a folder once, and would miss a file written later.
    """
    return _RECIPES / f"{recipe['name']}-{_digest_of_recipe(recipe)}" / "recipe.json"


def issue(root: Path, recipe: dict[str, Any]) -> None:
    path, current = root / recipe_path(recipe), is_current(root, recipe)
    if not (current and path.exists()):
        # Snakemake ignores a newer input whose checksum it knows, so the bytes must differ.
        write_atomically(path, json.dumps({**recipe, "issued": time.time_ns()}).encode())
    if current:
        os.utime(path, (1, 1))
        return
    issued = path.stat().st_mtime
    for file in _recorded_files(root, recipe)[1]:
        if file.is_file() and file.stat().st_mtime >= issued:  # from a machine whose clock is ahead
            os.utime(file, (issued - 2, issued - 2))


def read_recipe(path: Path) -> tuple[Path, dict[str, Any]]:
    """The study's folder, which a module's prefix may have moved, and the recipe."""
    return path.parents[len(_RECIPES.parts) + 1], json.loads(path.read_bytes())


def write_record(root: Path, recipe: dict[str, Any], files: Iterable[Path]) -> None:
    record = {
        "format_version": FORMAT_VERSION,
        "recipe": _digest_of_recipe(recipe),
        "files": {os.path.relpath(path, root): _digest(path.read_bytes()) for path in files},
    }
    text = json.dumps(record, indent=1) + "\n"
    write_atomically(root / RECORDS / f"{recipe['name']}.json", text.encode())
