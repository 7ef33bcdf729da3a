"""Merges the layers of a config, and converts their text to the types that the schema declares.

A schema is a dictionary in JSON Schema, and a section is a nested dictionary of the config.
`burn_in` is the number of a game's `steps` that pass before the measuring starts.
Whether the converted config is allowed is decided in one place, `validation.validate`.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from minority_game.inputs.values import parse_integer, parse_real, parse_word
from minority_game.machine import progress
from minority_game.parameters import default_burn_in
from minority_game.pipeline.config.ranges import as_list, is_range
from minority_game.pipeline.config.schema import Schema
from minority_game.pipeline.config.validation import UNREADABLE, OriginalValues, validate

Config = dict[str, Any]
# These are the values of `burn_in` in the package's config files, which the user did not choose.
SHIPPED_BURN_INS = {"config.yaml": "1000", "quick.yaml": "200", "large.yaml": "4000"}
_SMALL_SHARE_OF_STEPS = 1 / 3


class Layer(NamedTuple):
    """Holds the settings from one source, such as a config file or one `--config` override.

    Attributes:
        settings: The keys and their values, not yet converted or checked.
        file_name: The name of the config file without its folder, or "" for any other source.
    """

    settings: Mapping[str, Any]
    file_name: str = ""


def empty_section_if_null(section: Any) -> Any:
    """Returns {} if the section is one of the ways to write "nothing", and else the section."""
    return {} if section in (None, [], "", "~", "null", "Null", "NULL", "None") else section


def _merge(base: Any, override: Any) -> Any:
    """Returns `base` with `override` applied. Only sections merge key by key, and ranges do not."""
    if not isinstance(base, Mapping) or is_range(base):
        return override
    override = empty_section_if_null(override)
    if not isinstance(override, Mapping):
        return override
    return {**base, **{key: _merge(base.get(key), value) for key, value in override.items()}}


def _convert(raw: Any, schema: Schema, key: str, originals: OriginalValues) -> Any:
    """Returns a raw value as the type that its schema declares, or UNREADABLE if it is not one.

    UNREADABLE is a placeholder that the validation refuses later.

    Args:
        raw: The value as the user gave it, which is mostly text.
        schema: The schema of this value. If it has a function under "read", that does the
            conversion, and may raise InputError.
        key: The dotted name of the value, such as "dmft.steps".
        originals: Collects the raw values for error messages, by (key, converted value).
    """
    if schema["type"] == "object":
        raw = empty_section_if_null(raw)
    if "read" in schema:
        return schema["read"](key, raw)
    parsed: object
    match schema["type"]:
        case "object" if isinstance(raw, Mapping):
            return _convert_section(raw, schema, key, originals)
        case "object":
            parsed = None
        case "array":
            item_schema = schema["items"]
            raw_items = as_list(key, raw, is_whole=item_schema["type"] == "integer")
            items = [_convert(item, item_schema, key, originals) for item in raw_items]
            return items if UNREADABLE in items else sorted(set(items))
        case "integer":
            parsed = parse_integer(raw)
        case "number":
            parsed = parse_real(raw)
        case _:
            parsed = parse_word(raw)
    value = UNREADABLE if parsed is None else parsed
    originals.setdefault((key, value), raw)
    return value


def _convert_section(
    raw: Mapping[str, Any], schema: Schema, key: str, originals: OriginalValues
) -> Config:
    """Converts each value of a section, and fills in the defaults of the keys that it omits.

    The arguments are those of `_convert`. For the whole config, `key` is "".
    """
    prefix = f"{key}." if key else ""
    section = {}
    for name, value_schema in schema["properties"].items():
        if name in raw or "default" in value_schema:
            raw_value = raw.get(name, value_schema.get("default"))
            section[name] = _convert(raw_value, value_schema, prefix + name, originals)
    # Unknown keys stay, so that the validation can name them.
    return section | {name: value for name, value in raw.items() if name not in section}


def _has_shipped_burn_in(layers: list[Layer]) -> bool:
    """Returns whether `burn_in` was left as one of the package's config files has it.

    That is so if the last layer that sets it has the file name and the value of such a file.
    """
    for layer in reversed(layers):
        if "burn_in" in layer.settings:
            return bool(layer.settings["burn_in"] == SHIPPED_BURN_INS.get(layer.file_name))
    return False


def _fit_shipped_burn_in(burn_in: int, steps: int) -> int:
    """Returns how many of a game's `steps` to play before the measuring starts.

    `burn_in` is that number in the package's own config file, which the user did not choose. It is
    kept unless it leaves fewer than two steps, with a warning if it leaves under a third of them.
    """
    measured_steps = steps - burn_in
    if measured_steps < 2:
        return default_burn_in(steps)
    if measured_steps < _SMALL_SHARE_OF_STEPS * steps:
        progress.notify(
            f"Warning: with steps = {steps}, the shipped burn_in = {burn_in} leaves only "
            f"{measured_steps} steps to measure. Set burn_in too, such as to "
            f"{default_burn_in(steps)}."
        )
    return burn_in


def resolve_config(layers: Iterable[Layer], schema: Schema) -> Config:
    """Returns the checked config that the layers give. Later layers override earlier ones.

    Lists come back sorted and without repeats. A `burn_in` that the user did not choose is
    cut to about half the steps if it leaves fewer than two to measure. If it leaves only a small
    part of them, the user is warned.

    Raises:
        InputError: The config does not fit the schema.
    """
    layers = list(layers)
    merged: Any = {}
    for layer in layers:
        merged = _merge(merged, layer.settings)
    originals: OriginalValues = {}
    config = _convert_section(merged, schema, "", originals)
    validate(config, schema, originals)
    if _has_shipped_burn_in(layers) and config["steps"] >= 2:
        config["burn_in"] = _fit_shipped_burn_in(config["burn_in"], config["steps"])
    return config
