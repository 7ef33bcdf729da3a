"""`./run snakemake`: clears up what would stop Snakemake before it reads the Snakefile."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from minority_game.machine.atomic import write_atomically

_CONFIG_FLAGS = ("--configfile", "--configfiles")


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _value_of(arguments: list[str], *flags: str) -> str | None:
    for word, following in zip(arguments, [*arguments[1:], ""], strict=True):
        flag, equals, value = word.partition("=")
        if flag in flags:
            return value if equals else following
    return None


def _snapshot(name: str, folder: Path, is_remote: bool) -> str:
    """A copy in UTF-8, as Snakemake needs. Queued jobs open it again, so it never changes."""
    if not Path(name).is_file():
        return name
    raw = Path(name).read_bytes()
    utf16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
    content = raw.decode("utf-16" if utf16 else "utf-8-sig", errors="replace").encode()
    if content == raw and not is_remote:
        return name
    copy = folder / "configs" / hashlib.sha256(content).hexdigest()[:16] / Path(name).name
    if not copy.exists():
        write_atomically(copy, content)
    return str(copy)


def _with_snapshots(arguments: list[str], snapshot: Callable[[str], str]) -> list[str]:
    result, in_list = [], False
    for word in arguments:
        flag, equals, value = word.partition("=")
        if word.startswith("-"):
            in_list = word in _CONFIG_FLAGS
            is_joined = equals and flag in _CONFIG_FLAGS
            result.append(f"{flag}={snapshot(value)}" if is_joined else word)
        else:
            result.append(snapshot(word) if in_list else word)
    return result


def prepare(arguments: list[str]) -> list[str]:
    """Returns Snakemake's arguments, and may set XDG_CACHE_HOME."""
    folder = Path(_value_of(arguments, "--directory", "-d") or ".").resolve() / ".snakemake"
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path(os.environ.get("HOME", "/"), ".cache"))
    # A login node cannot tell whether the nodes can write to the home folder.
    is_remote = _value_of(arguments, "--profile", "--executor", "-e") is not None
    if (is_remote and "XDG_CACHE_HOME" not in os.environ) or not _can_write(cache / "snakemake"):
        os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
    # Snakemake would take anything here that is named `default` for the workflow's profile.
    if Path("default").exists() and _value_of(arguments, "--workflow-profile") is None:
        snakefile = Path(_value_of(arguments, "--snakefile", "-s") or "Snakefile")
        profiles = (home / "profiles" / "default" for home in (Path(), snakefile.parent))
        if own := next((profile for profile in profiles if profile.is_dir()), None):
            arguments = [f"--workflow-profile={own.resolve()}", *arguments]
    return _with_snapshots(arguments, lambda name: _snapshot(name, folder, is_remote))


if __name__ == "__main__":
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *prepare(sys.argv[1:])])
