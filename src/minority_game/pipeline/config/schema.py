"""Provides the helpers with which a study describes its section of the config, as JSON Schema.

A study may add any further JSON Schema keyword, as in `{**NUMBER, "exclusiveMinimum": 0}`. It
applies to the converted value, in which lists are sorted and defaults are filled in. Under the
extra keyword "read", a schema may name a function `read(key, value)` that converts the value.

The ranges of a run's parameters need no schema, since `minority_game.parameters` checks them.
"""

from typing import Any

from minority_game.variants import VARIANTS

Schema = dict[str, Any]


def whole(minimum: int = 1, maximum: int = 10**9) -> Schema:
    """Returns the schema of a whole number between two bounds, both included."""
    return {"type": "integer", "minimum": minimum, "maximum": maximum}


def list_of(item: Schema) -> Schema:
    """Returns the schema of a list with one item or more. A single value counts as a list."""
    return {"type": "array", "items": item}


def one_of(*words: str) -> Schema:
    """Returns the schema of a choice among lower-case words, which may be typed in any case."""
    return {"type": "string", "enum": list(words)}


def section(**keys: Schema) -> Schema:
    """Returns the schema of a section with these keys and no others.

    A config may leave the section out if all of its keys have defaults.
    """
    schema: Schema = {"type": "object", "properties": keys}
    is_optional = all("default" in key_schema for key_schema in keys.values())
    return default(schema, {}) if is_optional else schema


def default(schema: Schema, value: Any) -> Schema:
    """Returns the schema with a value to use when a config leaves the key out.

    A new key needs one, so that the configs of earlier releases keep working.
    """
    return {**schema, "default": value}


COUNT: Schema = whole()
NUMBER: Schema = {"type": "number"}
COUNTS = list_of(COUNT)
NUMBERS = list_of(NUMBER)
# An integer without bounds of its own may be anything from 0 to the largest seed.
SEEDS = list_of({"type": "integer"})
# These keys of the config belong to no single study.
SHARED = {"format_version": default(whole(minimum=1, maximum=1), value=1), "seeds": SEEDS}


def rules_of_the_game() -> dict[str, Schema]:
    """Returns the schemas of the config keys that change the game, by name.

    There is one for each variant. A variant is an optional setting, such as `noise`, whose default
    gives the game of Heimel and Coolen's paper. Its method `read` converts and checks a value.
    """
    json_types = {str: "string", int: "integer", float: "number"}
    return {
        name: {
            "type": json_types[type(variant.default)],
            "default": variant.default,
            "read": variant.read,
        }
        for name, variant in VARIANTS.items()
    }
