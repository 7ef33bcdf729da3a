"""`Group`, and the checks of an arena's dictionary."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import attrs

from minority_game.errors import InputError
from minority_game.inputs.values import integer, refusal
from minority_game.market import from_signs

MAX_AGENTS = 10**8


@attrs.frozen(kw_only=True, eq=False)
class Group:
    """Agents of one kind, for an `Arena` or for `theory.mixed`. Those check it, under its name.

    Attributes:
        agents: how many there are.
        memory: M. They see the information modulo 2^M, which with history is the last M rounds.
        strategies: S. With 1 they never adapt. With 0 they toss coins, and need no memory.
        tables: your own strategies, as an array of +1 and -1 with shape (agents, S, 2^M). It
            gives the other three.

    Example:
        >>> mg.Group(agents=100, memory=6).strategies
        2
    """

    agents: Any = None
    memory: Any = None
    strategies: Any = 2
    tables: Any = attrs.field(default=None, repr=False)


@contextmanager
def about_group(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"group {name!r}: {error}") from None


def _sized_by_tables(group: Group) -> Group:
    market = from_signs(group.tables)
    count, memory = len(next(market.blocks())), market.p.bit_length() - 1
    if market.p != 2**memory or count > 127:
        shape = market.agents, count, market.p
        raise InputError(f"tables has shape {shape}: it must be (agents, S up to 127, 2^M)")
    size = {"agents": market.agents, "memory": memory, "strategies": count}
    for name, value in size.items():
        if (typed := getattr(group, name)) not in (value, attrs.fields_dict(Group)[name].default):
            raise refusal(name, typed, f"left out with tables, whose shape gives {value}")
    return Group(**size, tables=market)


def _checked(member: Any) -> Any:
    if not isinstance(member, Group):
        if isinstance(member, type) or not callable(getattr(member, "bid", None)):
            raise refusal("it", member, "a Group, or an object (not a class) with a method `bid`")
        integer("agents", getattr(member, "agents", 1), 1, MAX_AGENTS)
        return member
    if member.tables is not None:
        return _sized_by_tables(member)
    strategies = integer("strategies", member.strategies, 0, 127)
    memory = 0 if member.memory is None and not strategies else member.memory
    agents = integer("agents", member.agents, 1, MAX_AGENTS)
    return Group(agents=agents, memory=integer("memory", memory, 0, 39), strategies=strategies)


def checked(groups: Any) -> dict[str, Any]:
    """Each `Group` has its sizes filled in, and its own strategies as a `Market`."""
    if not isinstance(groups, Mapping) or not groups or not all(isinstance(x, str) for x in groups):
        raise refusal("groups", groups, 'a dictionary like {"all": Group(agents=101, memory=3)}')
    found = {}
    for name, member in groups.items():
        with about_group(name):
            found[name] = _checked(member)
    return found
