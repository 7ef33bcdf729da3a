"""Parquet files that say which format, release and config made them."""

import io
import json
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from minority_game.errors import InputError
from minority_game.version import __version__

FORMAT_VERSION = 1
_KEY = b"minority_game"


def table_bytes(frame: pd.DataFrame, config: dict[str, Any]) -> bytes:
    about = {"format_version": FORMAT_VERSION, "package_version": __version__, "config": config}
    table = pa.Table.from_pandas(frame, preserve_index=False)
    # pandas restores the second key as `frame.attrs`; the first serves any other reader.
    text = json.dumps(about)
    buffer = io.BytesIO()
    pq.write_table(table.replace_schema_metadata({_KEY: text, b"PANDAS_ATTRS": text}), buffer)
    return buffer.getvalue()


def read_table(path: Path) -> pd.DataFrame:
    """The table, with its provenance in `.attrs` if it is one of ours."""
    content = path.read_bytes()
    try:
        table = pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
        about = json.loads((table.schema.metadata or {}).get(_KEY, "{}"))
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as Parquet: {error}") from None
    if about and (version := about.get("format_version")) != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}; this release reads {FORMAT_VERSION}"
        )
    frame = table.to_pandas(use_threads=False)
    frame.attrs = about
    return frame
