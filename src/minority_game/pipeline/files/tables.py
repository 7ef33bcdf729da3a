"""This module reads and writes Parquet tables that record their format, release and config."""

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
_METADATA_KEY = b"minority_game"


def table_bytes(frame: pd.DataFrame, config: dict[str, Any]) -> bytes:
    """Returns the content of a Parquet file with this table, and the config as its metadata.

    `config` holds the workflow's settings with which the table was made.
    """
    metadata = {"format_version": FORMAT_VERSION, "package_version": __version__, "config": config}
    # The table of an experiment says which of its columns are parameters, and which label its rows.
    metadata |= {key: frame.attrs[key] for key in ("parameters", "index") if key in frame.attrs}
    metadata_json = json.dumps(metadata)
    table = pa.Table.from_pandas(frame, preserve_index=False)
    # The first key serves any reader, and pandas restores the second one as `frame.attrs`.
    table = table.replace_schema_metadata(
        {_METADATA_KEY: metadata_json, b"PANDAS_ATTRS": metadata_json}
    )
    buffer = io.BytesIO()
    pq.write_table(table, buffer)
    return buffer.getvalue()


def read_table(path: Path) -> pd.DataFrame:
    """Returns the table in a Parquet file, with its metadata in `.attrs` if the workflow wrote it.

    Raises InputError if the file is not Parquet, or has another format version.
    """
    content = path.read_bytes()
    try:
        table = pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False)
        metadata = json.loads((table.schema.metadata or {}).get(_METADATA_KEY, "{}"))
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read as Parquet: {error}") from None
    if metadata and (version := metadata.get("format_version")) != FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}; this release reads {FORMAT_VERSION}"
        )
    frame = table.to_pandas(use_threads=False)
    frame.attrs = metadata
    return frame
