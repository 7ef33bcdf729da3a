"""This module starts Snakemake for `bash run snakemake`.

It first repairs or reports what would stop Snakemake before it reads the Snakefile, such as a
config file in UTF-16 or a home folder without free space.

`arguments` are the words of Snakemake's command line, and `snakemake_folder` is the `.snakemake` of
the working folder. `is_remote` says that a profile or an executor is named, so that the jobs may
run on a cluster. A target is a file or a rule that the user asks for.
"""

import hashlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from minority_game.errors import InputError
from minority_game.machine import cache
from minority_game.machine.atomic import write_atomically

_CONFIG_FILE_FLAGS = ("--configfile", "--configfiles")
_SETTING_FLAGS = ("--config", "-C")
_CONFIG_FLAGS = (*_CONFIG_FILE_FLAGS, *_SETTING_FLAGS)


def _option_value(arguments: list[str], *flags: str) -> str | None:
    """Returns the value of the first of these flags, given as `flag value` or `flag=value`."""
    for argument, next_argument in zip(arguments, [*arguments[1:], ""], strict=False):
        flag, equals_sign, value = argument.partition("=")
        if flag in flags:
            return value if equals_sign else next_argument
    return None


def _usable_config_file(file_name: str, snakemake_folder: Path, is_remote: bool) -> str:
    """Returns the path of this config file, or of a copy if Snakemake cannot use the original.

    Snakemake needs UTF-8, and a config without settings is copied as `{}`. With `is_remote` there
    is always a copy: queued jobs open the file again, so its content must never change.
    """
    from minority_game.pipeline.config.text import decode_config, read_config

    path = Path(file_name)
    if not path.is_file():
        raise InputError(f"there is no file {file_name}")
    original_content = path.read_bytes()
    content = decode_config(original_content).encode() if read_config(path) else b"{}"
    if content == original_content and not is_remote:
        return file_name
    copy = snakemake_folder / "configs" / hashlib.sha256(content).hexdigest()[:16] / path.name
    if not copy.exists():
        write_atomically(copy, content)
    return str(copy)


def _check_config_key(key: str) -> None:
    """Raises InputError for a key of --config that Snakemake would refuse with a traceback.

    For a dotted key, the error shows how to nest it. For any other, it suggests valid keys.
    """
    if not re.fullmatch(r"[a-zA-Z_][\w-]*\w", key):
        from minority_game.inputs.values import unknown_name_error
        from minority_game.pipeline.config.text import config_files_in, read_config
        from minority_game.pipeline.files.template import workflow_home

        if "." in key:
            outer_key, *inner_keys = key.split(".")
            nested_value = "".join(f"{{{name}: " for name in inner_keys) + "VALUE"
            closing_braces = "}" * len(inner_keys)
            raise InputError(f'for {key}, write "{outer_key}={nested_value}{closing_braces}"')
        keys = [name for path in config_files_in(workflow_home()) for name in read_config(path)]
        raise unknown_name_error(key, category="config key", valid_names=dict.fromkeys(keys))


def _label_with_flags(arguments: list[str]) -> Iterator[tuple[str, int, str]]:
    """Yields (latest flag, position after that flag, argument) for each argument.

    A flag itself has position 0, so `-c 4` gives ("-c", 0, "-c") and ("-c", 1, "4"). A config flag
    written as `flag=value` is split in two.
    """
    flag, position = "", 0
    for argument in arguments:
        name, equals_sign, value = argument.partition("=")
        if equals_sign and name in _CONFIG_FLAGS:
            flag, position = name, 0
            yield flag, position, flag
            argument = value
        if argument.startswith("-"):
            flag, position = argument, 0
        else:
            position += 1
        yield flag, position, argument


def _is_config_file(argument: str) -> bool:
    """Returns whether an argument after --configfile is a config file rather than a target."""
    path = Path(argument)
    is_result = path.parts[:1] in (("results",), ("figures",))
    return path.suffix in (".yaml", ".yml") or (path.is_file() and not is_result)


def _repair_config_arguments(
    arguments: list[str], snakemake_folder: Path, is_remote: bool
) -> list[str]:
    """Returns the arguments with checked settings, usable config files, and the targets in front.

    Snakemake would take a target after --config or --configfile for one more setting or file.
    """
    targets, other_arguments = [], []
    for flag, position, argument in _label_with_flags(arguments):
        if position == 0 or flag not in _CONFIG_FLAGS:
            other_arguments.append(argument)
        elif flag in _SETTING_FLAGS and "=" in argument:
            _check_config_key(argument.partition("=")[0])
            other_arguments.append(argument)
        elif flag in _SETTING_FLAGS and position == 1:
            raise InputError(f"{flag} takes settings like agents=100, and {argument} is none")
        elif flag in _CONFIG_FILE_FLAGS and (position == 1 or _is_config_file(argument)):
            other_arguments.append(_usable_config_file(argument, snakemake_folder, is_remote))
        else:
            targets.append(argument)
    return [*targets, *other_arguments]


def _move_caches_if_needed(snakemake_folder: Path, is_remote: bool) -> None:
    """Points XDG_CACHE_HOME into `.snakemake` if the usual cache folder may not be writable."""
    cache_home = cache.user_cache_folder()
    # A login node cannot tell whether the compute nodes can write to the home folder.
    may_be_read_only = is_remote and "XDG_CACHE_HOME" not in os.environ
    if may_be_read_only or not (cache_home and cache.has_room(Path(cache_home, "snakemake"))):
        os.environ["XDG_CACHE_HOME"] = str(snakemake_folder / "cache")
        if cache_home:
            # This keeps our own cache of compiled code in the usual folder, while that is writable.
            os.environ.setdefault("NUMBA_CACHE_DIR", cache_home)


def _with_workflow_profile(arguments: list[str]) -> list[str]:
    """Returns the arguments, with `profiles/default` named if Snakemake would not find it.

    Snakemake takes anything named `default` in the current folder for the workflow's profile.
    """
    if Path("default").exists() and _option_value(arguments, "--workflow-profile") is None:
        snakefile = Path(_option_value(arguments, "--snakefile", "-s") or "Snakefile")
        for folder in (Path(), snakefile.parent):
            profile = folder / "profiles" / "default"
            if profile.is_dir():
                return [f"--workflow-profile={profile.resolve()}", *arguments]
    return arguments


def prepare_launch(arguments: list[str]) -> list[str]:
    """Returns the arguments to start Snakemake with, and may move the caches in `os.environ`."""
    working_folder = Path(_option_value(arguments, "--directory", "-d") or ".").resolve()
    snakemake_folder = working_folder / ".snakemake"
    is_remote = _option_value(arguments, "--profile", "--executor", "-e") is not None
    _move_caches_if_needed(snakemake_folder, is_remote)
    arguments = _repair_config_arguments(arguments, snakemake_folder, is_remote)
    return _with_workflow_profile(arguments)


if __name__ == "__main__":
    try:
        snakemake_arguments = prepare_launch(sys.argv[1:])
    except InputError as error:
        print(f"Error in the config: {error}", file=sys.stderr)
        sys.exit(2)
    os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *snakemake_arguments])
