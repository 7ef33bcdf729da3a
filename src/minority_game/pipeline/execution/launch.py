"""`bash run snakemake`: clears up what would stop Snakemake before it reads the Snakefile."""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from minority_game.errors import InputError
from minority_game.machine import cache
from minority_game.machine.atomic import write_atomically

_FILE_FLAGS, _SETTING_FLAGS = ("--configfile", "--configfiles"), ("--config", "-C")


def _value_of(arguments: list[str], *flags: str) -> str | None:
    for word, following in zip(arguments, [*arguments[1:], ""], strict=False):
        flag, equals, value = word.partition("=")
        if flag in flags:
            return value if equals else following
    return None


def _snapshot(name: str, folder: Path, is_remote: bool) -> str:
    """A copy in UTF-8, as Snakemake needs. Queued jobs open it again, so it never changes."""
    from minority_game.pipeline.config.text import decoded, read_config

    if not Path(name).is_file():
        raise InputError(f"there is no file {name}")
    raw = Path(name).read_bytes()
    content = decoded(raw).encode() if read_config(Path(name)) else b"{}"
    if content == raw and not is_remote:
        return name
    copy = folder / "configs" / hashlib.sha256(content).hexdigest()[:16] / Path(name).name
    if not copy.exists():
        write_atomically(copy, content)
    return str(copy)


def _check_key(key: str) -> None:
    """Of a key that Snakemake would refuse with a traceback."""
    if not re.fullmatch(r"[a-zA-Z_][\w-]*\w", key):
        from minority_game.inputs.values import unknown_name
        from minority_game.pipeline.config.text import read_config
        from minority_game.pipeline.files.template import workflow_home

        if "." in key:
            raise InputError(f'for {key}, write "{key.replace(".", "={", 1)}: VALUE}}"')
        raise unknown_name(key, "config key", read_config(workflow_home() / "config/config.yaml"))


def _by_flag(arguments: list[str]) -> Iterator[tuple[str, int, str]]:
    """Each word, after the flag that it follows and its place there. A flag has place 0."""
    flag, place = "", 0
    for word in arguments:
        name, equals, value = word.partition("=")
        if equals and name in (*_FILE_FLAGS, *_SETTING_FLAGS):
            flag, place, word = name, 0, value
            yield flag, 0, flag
        flag, place = (word, 0) if word.startswith("-") else (flag, place + 1)
        yield flag, place, word


def _as_meant(arguments: list[str], folder: Path, is_remote: bool) -> list[str]:
    """Snakemake takes a target after --config or --configfile for one more of these."""
    targets, rest = [], []
    for flag, place, word in _by_flag(arguments):
        if place and flag in _SETTING_FLAGS and "=" in word:
            _check_key(word.partition("=")[0])
        elif place == 1 and flag in _SETTING_FLAGS:
            raise InputError(f"{flag} takes settings like agents=100, and {word} is none")
        elif flag in _FILE_FLAGS and (place == 1 or (place and _is_config(word))):
            word = _snapshot(word, folder, is_remote)
        elif place and flag in (*_FILE_FLAGS, *_SETTING_FLAGS):
            targets.append(word)
            continue
        rest.append(word)
    return [*targets, *rest]


def _is_config(word: str) -> bool:
    path = Path(word)
    is_result = path.parts[:1] in (("results",), ("figures",))
    return path.suffix in (".yaml", ".yml") or (path.is_file() and not is_result)


def prepare(arguments: list[str]) -> list[str]:
    """Returns Snakemake's arguments, and may move the caches."""
    folder = Path(_value_of(arguments, "--directory", "-d") or ".").resolve() / ".snakemake"
    home = cache.usual_home()
    # A login node cannot tell whether the nodes can write to the home folder.
    is_remote = _value_of(arguments, "--profile", "--executor", "-e") is not None
    is_unsure = is_remote and "XDG_CACHE_HOME" not in os.environ
    if is_unsure or not (home and cache.has_room(Path(home, "snakemake"))):
        os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
        if home:  # our own cache tries this first, and falls back by itself
            os.environ.setdefault("NUMBA_CACHE_DIR", home)
    arguments = _as_meant(arguments, folder, is_remote)
    # Snakemake would take anything here that is named `default` for the workflow's profile.
    if Path("default").exists() and _value_of(arguments, "--workflow-profile") is None:
        snakefile = Path(_value_of(arguments, "--snakefile", "-s") or "Snakefile")
        profiles = (home / "profiles" / "default" for home in (Path(), snakefile.parent))
        if own := next((profile for profile in profiles if profile.is_dir()), None):
            arguments = [f"--workflow-profile={own.resolve()}", *arguments]
    return arguments


if __name__ == "__main__":
    try:
        words = prepare(sys.argv[1:])
    except InputError as error:
        print(f"Error in the config: {error}", file=sys.stderr)
        sys.exit(2)
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *words])
