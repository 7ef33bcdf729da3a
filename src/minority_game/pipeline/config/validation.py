"""Checks a converted config with the library `jsonschema`, and words its errors for the user.

A converted config is one whose text has been turned into numbers, words and lists. A section is a
nested dictionary in it, and a study is a part of the workflow that declares keys of its own.
"""

from typing import Any

import jsonschema

from minority_game.errors import InputError
from minority_game.inputs.seeds import MAX_SEED
from minority_game.inputs.values import refusal, unknown_name_error
from minority_game.pipeline.config.schema import Schema

# This stands in for a value that could not be converted. It has no JSON type, so it is refused.
UNREADABLE = object()
# This maps a dotted key and a converted value to the value as the user gave it.
OriginalValues = dict[tuple[str, Any], Any]


def validate(config: dict[str, Any], schema: Schema, originals: OriginalValues) -> None:
    """Raises InputError for the first value of the config that does not fit the schema.

    Args:
        config: The converted config, with its defaults filled in.
        schema: The JSON Schema of the whole config, to which `_basic_schema` adds constraints.
        originals: The values before their conversion, which the messages quote.
    """
    # The basic schema is checked first, so a study's own constraints never meet UNREADABLE.
    validator = jsonschema.Draft202012Validator({"allOf": [_basic_schema(schema)], **schema})
    error = next(validator.iter_errors(config), None)
    if error is not None:
        raise _explain(error, originals)


def _basic_schema(schema: Schema) -> Schema:
    """Returns the constraints that follow from a value's type, whether or not a study states them.

    A section has just the keys that it declares, a list is not empty, and an integer has bounds.
    The "description" of a value completes the message "it must be ...".
    """
    if "read" in schema:  # The function under "read" converts and checks such a value.
        return {}
    basic: Schema = {"type": schema["type"]}
    match schema["type"]:
        case "object":
            keys = schema["properties"]
            basic["description"] = f"a section with the keys {', '.join(keys)}"
            basic["additionalProperties"] = False
            basic["required"] = list(keys)
            basic["properties"] = {name: _basic_schema(keys[name]) for name in keys}
        case "array":
            basic["description"] = "one value or more"
            basic["minItems"] = 1
            basic["items"] = _basic_schema(schema["items"])
        case "integer":
            basic["minimum"] = schema.get("minimum", 0)
            basic["maximum"] = schema.get("maximum", MAX_SEED)
            basic["description"] = f"a whole number from {basic['minimum']} to {basic['maximum']}"
        case "number":
            basic["description"] = "a finite number"
        case _:
            basic["enum"] = schema["enum"]
            basic["description"] = f"one of {', '.join(map(str, schema['enum']))}"
    return basic


def _explain(error: jsonschema.ValidationError, originals: OriginalValues) -> InputError:
    """Returns an error that names the config key and says what is wrong with its value.

    `error` is one that the validator in `validate` has found. `originals` has the values as the
    user gave them, to be quoted.
    """
    key = ".".join(part for part in error.path if isinstance(part, str))
    is_from_basic_schema = error.schema_path[0] == "allOf"
    if not is_from_basic_schema:  # Any other keyword keeps the wording of `jsonschema`.
        return InputError(f"{key}: {error.message}" if key else error.message)
    prefix = f"{key}." if key else ""
    match error.validator:
        case "additionalProperties":
            valid_names = error.schema["properties"]
            unknown = [name for name in error.instance if name not in valid_names]
            return unknown_name_error(
                str(unknown[0]), category="config key", valid_names=valid_names, prefix=prefix
            )
        case "required":
            missing = [name for name in error.schema["required"] if name not in error.instance]
            return InputError(f"{prefix}{missing[0]} is missing")
        case "minItems":
            return refusal(key, value="[]", allowed=error.schema["description"])
    return refusal(key, originals[key, error.instance], allowed=error.schema["description"])
