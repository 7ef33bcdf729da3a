"""Merges configs, and brings the result into the one form that its schema describes."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import jsonschema

from minority_game.errors import InputError
from minority_game.inputs.seeds import MAX_SEED
from minority_game.inputs.values import choice, integer, real, refusal, unknown_name
from minority_game.parameters import usual_burn_in

Config = dict[str, Any]
# A burn-in that one of our own files sets was never typed by the user.
SHIPPED_BURN_INS = {"config.yaml": "1000", "quick.yaml": "200", "large.yaml": "4000"}


class Layer(NamedTuple):
    settings: Mapping[str, Any]
    file_name: str = ""


def or_empty(section: Any) -> Any:
    """Each way to write nothing stands for an empty section."""
    return {} if section in (None, [], "", "~", "null", "Null", "NULL", "None") else section


def _merge(base: Any, change: Any) -> Any:
    change = or_empty(change) if isinstance(base, Mapping) else change
    if not (isinstance(base, Mapping) and isinstance(change, Mapping)):
        return change
    return {**base, **{key: _merge(base.get(key), value) for key, value in change.items()}}


def _clean_section(value: Any, schema: Config, key: str) -> Config:
    known, section = schema["properties"], f"{key}." if key else ""
    if not isinstance(value, Mapping):
        raise refusal(key, value, f"a section with the keys {', '.join(known)}")
    for name in value:
        if name not in known:
            raise unknown_name(str(name), "config key", known, section)
    missing = [name for name, part in known.items() if name not in value and "default" not in part]
    if missing:
        raise InputError(f"{section}{missing[0]} is missing")
    return {
        name: _clean(value.get(name, part.get("default")), part, section + name)
        for name, part in known.items()
    }


def _clean(value: Any, schema: Config, key: str) -> Any:
    value = or_empty(value) if schema["type"] == "object" else value
    if "read" in schema:  # it has a check of its own
        return schema["read"](key, value)
    match schema["type"]:
        case "object":
            return _clean_section(value, schema, key)
        case "array":
            items = value if isinstance(value, list | tuple) else [value]
            if not items:
                raise refusal(key, "[]", "one value or more")
            return sorted({_clean(item, schema["items"], key) for item in items})
        case "integer":
            return integer(key, value, schema.get("minimum", 0), schema.get("maximum", MAX_SEED))
        case "number":
            return real(key, value)
    return choice(key, value, schema["enum"])


def _has_shipped_burn_in(layers: list[Layer]) -> bool:
    last = [layer for layer in layers if "burn_in" in layer.settings][-1:]
    return any(layer.settings["burn_in"] == SHIPPED_BURN_INS.get(layer.file_name) for layer in last)


def resolve(layers: Iterable[Layer], schema: Config) -> Config:
    """Later layers override earlier ones. Lists come back sorted and without repeats."""
    merged: Any = {}
    for layer in (layers := list(layers)):
        merged = _merge(merged, layer.settings)
    config = _clean_section(merged, schema, "")
    for error in jsonschema.Draft202012Validator(schema).iter_errors(config):
        where = ".".join(str(part) for part in error.path if isinstance(part, str))
        raise InputError(f"{where}: {error.message}" if where else error.message)
    if _has_shipped_burn_in(layers) and config["burn_in"] > config["steps"] - 2 >= 0:
        config["burn_in"] = usual_burn_in(config["steps"])
    return config
