"""Merges configs, and brings the result into the one form that its schema describes."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any

import jsonschema

from minority_game.errors import InputError
from minority_game.parameters import MAX_SEED
from minority_game.values import integer, real, refusal


def _merge(base: Any, change: Any) -> Any:
    if not (isinstance(base, Mapping) and isinstance(change, Mapping)):
        return change
    return {**base, **{key: _merge(base.get(key), value) for key, value in change.items()}}


def _unknown(key: str, section: str, known: Iterable[str]) -> InputError:
    close = difflib.get_close_matches(key.lower(), list(known), n=1, cutoff=0.5)
    advice = f"did you mean {section}{close[0]}?" if close else f"use {', '.join(known)}"
    return InputError(f"{section}{key} is not a config key; {advice}")


def _clean(value: Any, schema: dict[str, Any], key: str) -> Any:
    match schema["type"]:
        case "object":
            known, section = schema["properties"], f"{key}." if key else ""
            if not isinstance(value, Mapping):
                raise refusal(key, value, f"a section with the keys {', '.join(known)}")
            for name in value:
                if name not in known:
                    raise _unknown(str(name), section, known)
            return {
                name: _clean(value[name], part, section + name)
                for name, part in known.items()
                if name in value
            }
        case "array":
            items = value if isinstance(value, list | tuple) else [value]
            if not items:
                raise refusal(key, "[]", "one value or more")
            return sorted({_clean(item, schema["items"], key) for item in items})
        case "integer":
            return integer(key, value, schema.get("minimum", 0), schema.get("maximum", MAX_SEED))
        case "number":
            return real(key, value)
    return value


def resolve(layers: Iterable[Mapping[str, Any]], schema: dict[str, Any]) -> dict[str, Any]:
    """Later layers override earlier ones. Lists come back sorted and without repeats."""
    merged: Any = {}
    for layer in layers:
        merged = _merge(merged, layer)
    config: dict[str, Any] = _clean(merged, schema, "")
    for error in jsonschema.Draft202012Validator(schema).iter_errors(config):
        where = ".".join(str(part) for part in error.path if isinstance(part, str))
        raise InputError(f"{where}: {error.message}" if where else error.message)
    return config
