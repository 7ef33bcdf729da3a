"""Parses config files in any common encoding, and `--config` overrides.

Every value stays the text that was typed, because YAML's own guesses would make 1e-3 a word and
010 the number 8.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from minority_game.errors import InputError
from minority_game.variants import VARIANTS

# Keys with these endings hold real numbers, so a list of them may hide a decimal comma. `VARIANTS`
# holds the game's optional settings, such as the temperature.
_REAL_VALUED_KEYS = (
    "alpha",
    "q0",
    *(name for name, variant in VARIANTS.items() if isinstance(variant.default, float)),
)
# This matches two whole numbers with only a comma between them, such as 0,5 but not 0.1,5.
_DIGITS_AROUND_COMMA = re.compile(r"(?<![\d.eE+])(?<![eE]-)(\d+),(\d+)(?![\d.eE])")
_UTF16_BYTE_ORDER_MARKS = (b"\xff\xfe", b"\xfe\xff")


class UnquotedText(str):
    """Holds a value that was typed without quotes, and so may stand for a number or the like."""


def _has_decimal_comma(list_text: str) -> bool:
    """Returns whether a list such as [0,5] or [1,25, 2] probably holds a decimal comma.

    YAML would read these as lists of whole numbers. Two whole numbers with only a comma between
    them count as a decimal in three cases: the list has a space after another separator, the second
    number has a leading zero as in [1,05], or the list is just 0 and a number above 2. So [0,1] and
    [0,0.5,1,2] give False.
    """
    pairs = _DIGITS_AROUND_COMMA.findall(list_text)
    has_spaced_separator = re.search(r"[,;]\s", list_text)
    if pairs and has_spaced_separator:
        return True
    is_lone_pair = list_text.count(",") == 1
    return any(
        re.match(r"0\d", after) or (is_lone_pair and before == "0" and int(after) > 2)
        for before, after in pairs
    )


def _node_to_python(node: yaml.Node, key: str) -> Any:
    """Converts a YAML node to nested dictionaries, lists and strings.

    `key` is the node's place in the config, such as "calm.small.alpha", or "" for the root.

    Raises:
        InputError: A key is given twice, or a list seems to hold a decimal comma.
    """
    if isinstance(node, yaml.ScalarNode):
        return node.value if node.style else UnquotedText(node.value)
    if isinstance(node, yaml.SequenceNode):
        source_text = node.start_mark.buffer[node.start_mark.pointer : node.end_mark.pointer]
        without_comments = re.sub("#.*", "", source_text)
        list_text = " ".join(without_comments.split())
        if node.flow_style and key.endswith(_REAL_VALUED_KEYS) and _has_decimal_comma(list_text):
            raise InputError(
                f"{key} = {list_text} may hold a decimal comma: write decimals with a point, "
                "and a space after each comma of a list"
            )
        return [_node_to_python(item, key) for item in node.value]
    mapping = {}
    for name_node, value_node in node.value:
        name = str(name_node.value)
        dotted_name = f"{key}.{name}".lstrip(".")
        if name in mapping:
            raise InputError(f"{dotted_name} is given twice")
        mapping[name] = _node_to_python(value_node, dotted_name)
    return mapping


def _parse_yaml(text: str) -> yaml.Node | None:
    """Returns the root node of a YAML text, or None if it is empty.

    A no-break space, as from a word processor, counts as a space unless it is between quotes.
    """
    plain_text = text.replace("\N{NO-BREAK SPACE}", " ")
    if plain_text != text:
        for token in yaml.scan(plain_text, yaml.BaseLoader):
            if isinstance(token, yaml.ScalarToken) and token.style in ("'", '"'):
                start, end = token.start_mark.index, token.end_mark.index
                plain_text = plain_text[:start] + text[start:end] + plain_text[end:]
    return yaml.compose(plain_text, yaml.BaseLoader)


def decode_config(raw: bytes) -> str:
    """Decodes a config file as UTF-16 if its byte order mark says so, and else as UTF-8."""
    encoding = "utf-16" if raw.startswith(_UTF16_BYTE_ORDER_MARKS) else "utf-8-sig"
    # A comment in a legacy code page does no harm. A value in one is refused when it is read.
    return raw.decode(encoding, errors="replace")


def read_config(path: Path) -> dict[str, Any]:
    """Returns the settings in a config file, with every value as text. An empty file has none.

    Raises:
        InputError: The file cannot be parsed. The message starts with its path.
    """
    try:
        root = _parse_yaml(decode_config(path.read_bytes()))
        if root is None or (isinstance(root, yaml.ScalarNode) and root.value in ("", "~", "null")):
            return {}
        if not isinstance(root, yaml.MappingNode):
            raise InputError("it must consist of lines like `agents: 4000`")
        return dict(_node_to_python(root, ""))
    except (yaml.YAMLError, InputError) as error:
        raise InputError(f"{path}: {error}".replace('"<unicode string>"', "the file")) from None


def config_files_in(folder: Path) -> list[Path]:
    """Returns those of a workflow folder's two config files that exist, the overriding one last."""
    paths = (folder / "config" / name for name in ("studies.yaml", "config.yaml"))
    return [path for path in paths if path.exists()]


def read_override(argument: str) -> dict[str, Any]:
    """Returns the setting in one `key=value` argument of `--config`, with its values as text.

    For example, "alpha=[0.5, 1]" gives {"alpha": ["0.5", "1"]}. Snakemake's own parsing of the
    argument is of no use, since a decimal comma is lost in it.
    """
    key, _, text = argument.partition("=")
    try:
        node = _parse_yaml(text.strip("'\""))
    except yaml.YAMLError:
        node = None  # The text is passed on, and the validation says what this key takes.
    return {key: _node_to_python(node, key) if node else text}
