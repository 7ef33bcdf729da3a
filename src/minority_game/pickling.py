"""Makes pickles that later releases can open.

An object's state is the dictionary of its values by name that is pickled, with a format version.
"""

from typing import Any

from minority_game.errors import InputError

# Version 2 has settings that the readers of version 1 do not know. Other states stay in version 1.
FORMAT_VERSIONS = (1, 2)
_VERSION_KEY = "format_version"


def with_version(state: dict[str, Any], version: int = 1) -> dict[str, Any]:
    """Returns the state for `__getstate__`, with the earliest version that has all its settings."""
    return {_VERSION_KEY: version, **state}


def new_versioned_object(pickled_class: type) -> Any:
    """Returns an empty object of this class, to take a state. Pickles call it by this name."""
    return object.__new__(pickled_class)


def reduce_by_version(self: Any, protocol: Any) -> Any:
    """Serves as the `__reduce_ex__` of a class whose objects may have a `format_version`.

    Releases up to 1.3.0 check no version, and would drop a setting that they do not know. So a
    pickle beyond version 1 names a function that they lack, and they fail to open it.
    """
    reduced: Any = object.__reduce_ex__(self, protocol)
    if getattr(self, "format_version", 1) == 1:
        return reduced
    return new_versioned_object, (type(self),), *reduced[2:]


def has_version(state: dict[str, Any]) -> bool:
    """Returns whether a pickled state has a version, which those of the first releases lack."""
    return _VERSION_KEY in state


def require_known_version(state: dict[str, Any], pickled_class: type) -> None:
    """Raises InputError if the state of an object of this class is from a later release."""
    if (version := state.get(_VERSION_KEY, 1)) not in FORMAT_VERSIONS:
        raise InputError(
            f"this pickle holds a {pickled_class.__name__} in format version {version}; "
            f"this release reads up to version {FORMAT_VERSIONS[-1]}"
        )


def pickled_by_field(attrs_class: Any) -> Any:
    """Makes an attrs class pickle its fields under the names of its constructor's arguments.

    A field that the pickle of an earlier release lacks gets its default. The version is the
    object's `format_version`, or 1 if it has none.
    """

    def get_state(self: Any) -> dict[str, Any]:
        fields = attrs_class.__attrs_attrs__
        state = {field.alias: getattr(self, field.name) for field in fields}
        return with_version(state, getattr(self, "format_version", 1))

    def set_state(self: Any, state: dict[str, Any]) -> None:
        """Fills in the fields. A state without a version has their attribute names as keys."""
        require_known_version(state, type(self))
        for field in attrs_class.__attrs_attrs__:
            key = field.alias if has_version(state) else field.name
            if key in state:
                value = state[key]
            elif factory := getattr(field.default, "factory", None):
                value = factory(self) if field.default.takes_self else factory()
            else:
                value = field.default
            object.__setattr__(self, field.name, value)

    attrs_class.__getstate__, attrs_class.__setstate__ = get_state, set_state
    attrs_class.__reduce_ex__ = reduce_by_version
    return attrs_class
