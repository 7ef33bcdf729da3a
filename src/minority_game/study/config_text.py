"""Reads a config file in any common encoding, and leaves its values as the text that was typed."""

import re
from pathlib import Path
from typing import Any

import yaml

from minority_game.errors import InputError

# YAML reads [0,5, 1,5] as four numbers and [0,05] as two, though neither was meant so.
_DECIMAL_COMMA = re.compile(r"\d,0\d|\d,\d.*[,;]\s|[,;]\s.*\d,\d")


def _plain(node: yaml.Node, key: str) -> Any:
    """Values stay text: YAML's own guesses make 1e-3 a word and 010 the number 8."""
    if isinstance(node, yaml.ScalarNode):
        return node.value
    if isinstance(node, yaml.SequenceNode):
        typed = node.start_mark.buffer[node.start_mark.pointer : node.end_mark.pointer]
        one_line = node.flow_style and "\n" not in typed
        if one_line and "." not in typed and _DECIMAL_COMMA.search(typed):
            raise InputError(
                f"{key} = {typed} may hold a decimal comma: write decimals with a point, "
                "and a space after each comma of a list"
            )
        return [_plain(item, key) for item in node.value]
    mapping = {}
    for name, value in node.value:
        full = f"{key}.{name.value}".lstrip(".")
        if str(name.value) in mapping:
            raise InputError(f"{full} is given twice")
        mapping[str(name.value)] = _plain(value, full)
    return mapping


def read_config(path: Path) -> dict[str, Any]:
    raw = path.read_bytes()
    utf16 = raw[:2] in (b"\xff\xfe", b"\xfe\xff")
    # No key or value is outside ASCII, so a comment in a legacy code page does no harm.
    text = raw.decode("utf-16" if utf16 else "utf-8-sig", errors="replace")
    try:
        root = yaml.compose(text.replace("\N{NO-BREAK SPACE}", " "), yaml.BaseLoader)
        if root is not None and not isinstance(root, yaml.MappingNode):
            raise InputError("it must consist of lines like `agents: 4000`")
        return dict(_plain(root, "")) if root else {}
    except (yaml.YAMLError, InputError) as error:
        raise InputError(f"{path}: {error}".replace('"<unicode string>"', "the file")) from None
