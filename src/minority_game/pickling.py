"""Makes pickles that later releases can open.

An object's state is the dictionary of its values by name that is pickled, with a format version.
"""

from typing import Any

from minority_game.errors import InputError

FORMAT_VERSION = 1
_VERSION_KEY = "format_version"


def with_version(state: dict[str, Any]) -> dict[str, Any]:
    """Returns the state for `__getstate__`, with the version of today's pickles."""
    return {_VERSION_KEY: FORMAT_VERSION, **state}


def has_version(state: dict[str, Any]) -> bool:
    """Returns whether a pickled state has a version, which those of the first releases lack."""
    return _VERSION_KEY in state


def require_known_version(state: dict[str, Any], pickled_class: type) -> None:
    """Raises InputError if the state of an object of this class is from a later release."""
    if (version := state.get(_VERSION_KEY, FORMAT_VERSION)) != FORMAT_VERSION:
        raise InputError(
            f"this pickle holds a {pickled_class.__name__} in format version {version}; "
            f"this release reads version {FORMAT_VERSION}"
        )


def pickled_by_field(attrs_class: Any) -> Any:
    """Makes an attrs class pickle its fields under the names of its constructor's arguments.

    A field that the pickle of an earlier release lacks gets its default.
    """

    def get_state(self: Any) -> dict[str, Any]:
        fields = attrs_class.__attrs_attrs__
        return with_version({field.alias: getattr(self, field.name) for field in fields})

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
    return attrs_class
