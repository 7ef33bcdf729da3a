"""The words in which a study describes its section of the config, as JSON Schema.

The ranges of a run's parameters are checked in one place, `minority_game.parameters`.
"""

from typing import Any

from minority_game.variants import VARIANTS

Schema = dict[str, Any]


def whole(minimum: int = 1, maximum: int = 10**9) -> Schema:
    return {"type": "integer", "minimum": minimum, "maximum": maximum}


def list_of(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def one_of(*words: str) -> Schema:
    return {"type": "string", "enum": list(words)}


def section(**keys: Schema) -> Schema:
    """A section whose keys all have defaults may be left out."""
    optional: Schema = {"default": {}} if all("default" in key for key in keys.values()) else {}
    return {"type": "object", "properties": keys, **optional}


def default(schema: Schema, value: Any) -> Schema:
    """For a key that released configs lack."""
    return {**schema, "default": value}


COUNT: Schema = whole()
NUMBER: Schema = {"type": "number"}
COUNTS, NUMBERS, SEEDS = list_of(COUNT), list_of(NUMBER), list_of({"type": "integer"})
SHARED = {"format_version": default(whole(1, 1), 1), "seeds": SEEDS}


def rules_of_the_game() -> dict[str, Schema]:
    """A key for each variant."""
    types = {str: "string", int: "integer", float: "number"}
    return {
        name: {"type": types[type(rule.default)], "default": rule.default, "read": rule.read}
        for name, rule in VARIANTS.items()
    }
