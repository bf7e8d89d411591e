"""Parquet files."""

from __future__ import annotations

import json

import pandas as pd

from skysplit._errors import InputError, import_extra
from skysplit._read.cells import limits
from skysplit._read.cells.table import FrameTable, Table

from .documents import single_values

MAGIC = b"PAR1"


def parquet_table(data: bytes) -> Table:
    arrow = import_extra("pyarrow", "files")
    parquet = import_extra("pyarrow.parquet", "files")
    try:
        file = parquet.ParquetFile(arrow.BufferReader(data))
        rows, columns = file.metadata.num_rows, file.metadata.num_columns
        limits.check_shape(rows, columns)
        limits.check_bytes(8 * rows * columns)
        frame: pd.DataFrame = file.read().to_pandas()
        attributes = json.loads((file.schema_arrow.metadata or {}).get(b"PANDAS_ATTRS", "{}"))
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"The Parquet file is damaged ({error}). Save it again.") from error
    if not isinstance(frame.index, pd.RangeIndex):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    return FrameTable(frame, titles=single_values(attributes))
