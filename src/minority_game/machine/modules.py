"""Tells the user's own modules from libraries, among those that this process has imported."""

import functools
import site
import sys
import sysconfig
from pathlib import Path

PACKAGE = __name__.partition(".")[0]


@functools.cache
def _library_folders() -> tuple[Path, ...]:
    """Returns the folders of Python's own modules, and those into which packages are installed."""
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return tuple(Path(folder).resolve() for folder in folders)


@functools.cache
def is_library_path(path: str) -> bool:
    """Returns whether a file or folder belongs to Python itself or to an installed package."""
    resolved = Path(path).resolve()
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(resolved.parts)
    return is_installed or any(map(resolved.is_relative_to, _library_folders()))


def user_modules() -> dict[str, Path]:
    """Returns the file of each imported module that is neither a library nor part of this package.

    A package with compiled modules counts as a library, wherever it lies. The script that Python
    was started with is left out.
    """
    files, library_packages = {}, {PACKAGE, "__main__", "__mp_main__"}
    for name, module in sys.modules.copy().items():
        # Asking a lazy module for an attribute that it lacks could import a whole library.
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and not is_library_path(file):
            files[name] = Path(file)
            if not file.endswith(".py"):
                library_packages.add(name.partition(".")[0])
    return {
        name: path for name, path in files.items() if name.partition(".")[0] not in library_packages
    }
