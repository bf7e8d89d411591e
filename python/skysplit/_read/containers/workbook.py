"""Excel and OpenDocument workbooks, whose sheets are written out as text and read as such."""

from __future__ import annotations

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from skysplit._errors import InputError, import_extra, unknown
from skysplit._read.cells import limits
from skysplit._read.cells.questions import NoIrradianceError
from skysplit._read.cells.table import Table, cell_text

from .delimited import Delimited

MAGIC = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

_DAY_ZERO = dt.datetime(1899, 12, 31)
_SHEET_FILE = re.compile(r"xl/worksheets/[^/]+\.xml")
_ROW_NUMBER = re.compile(rb'row r="(\d{1,9})"')
_LETTERS_OF_A_FILLED_CELL = re.compile(rb' r="([A-Z]{2,4})\d[^<>]*[^/]>')


def sheets(data: bytes, wanted: str | int | None) -> Iterator[tuple[str, Table]]:
    """The sheets that have anything in them, by name, or the one that is wanted."""
    calamine = import_extra("python_calamine", "files")
    with _parsing():
        if data.startswith(b"PK"):
            _check_extent(data)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    names: list[str] = book.sheet_names
    if isinstance(wanted, int) and 0 <= wanted < len(names):
        wanted = names[wanted]
    if wanted is not None and wanted not in names:
        raise unknown("sheet", wanted, names)
    for name in names if wanted is None else [str(wanted)]:
        with _parsing():
            rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        if rows:
            limits.check_shape(len(rows), len(rows[0]))
            text = "".join("\t".join(map(_text, row)) + "\n" for row in rows)
            # A lone column is a text file that was opened with the wrong separator.
            yield name, Delimited(text.encode(), "\t" if len(rows[0]) > 1 else None, "row")


@contextmanager
def _parsing() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # calamine's panics are not Exceptions
        raise NoIrradianceError(
            f"It is not a workbook that can be opened ({error}). Save it again, or as CSV."
        ) from error


def _check_extent(data: bytes) -> None:
    """One stray cell in a far corner would have the whole rectangle allocated."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            if not _SHEET_FILE.fullmatch(name):
                continue
            xml = archive.read(name)
            rows = max(map(int, _ROW_NUMBER.findall(xml)), default=0)
            letters = set(_LETTERS_OF_A_FILLED_CELL.findall(xml))
            columns = max(map(_column_number, letters), default=26)
            limits.check_shape(rows, columns)
            if rows * columns > limits.SHEET_CELLS:
                raise InputError(
                    f"A sheet spans {rows:,} rows and {columns:,} columns, and the limit is "
                    f"{limits.SHEET_CELLS:,} cells. Delete what lies outside the table."
                )


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return " ".join(cell.replace('"', "").replace("\0", "?").split())
    if isinstance(cell, dt.time):
        cell = dt.datetime.combine(_DAY_ZERO, cell)
    elif type(cell) is dt.date and cell.year <= 1900:
        cell = dt.datetime.combine(cell, dt.time())
    if isinstance(cell, dt.datetime):
        if cell.year > 1900:
            return _to_the_second(cell).isoformat(" ")
        cell -= _DAY_ZERO  # a time of day, which may be 24:00
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return cell_text(cell)


def _to_the_second(stamp: dt.datetime) -> dt.datetime:
    """Stamps that were filled down a column drift by milliseconds."""
    if stamp.microsecond >= 500_000 and stamp.year < dt.MAXYEAR:
        stamp += dt.timedelta(seconds=1)
    return stamp.replace(microsecond=0)
