"""How much a file may hold. Each limit is far above real use, and is checked before the work."""

from __future__ import annotations

import re

from skysplit._errors import InputError

BYTES = 4 * 2**30
DOCUMENT_BYTES = 2**29
COLUMNS = 10_000
ROWS = 100_000_000
LINE_BYTES = 2**20
SHEET_CELLS = 100_000_000
ARCHIVE_DEPTH = 3
HEAD_LINES = 500

START_OF_JSON = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:\{\s*"|\[\s*[{\[])')
_START_OF_BINARY = (b"CDF", b"\x89HDF", b"PAR1", b"PK", b"\xd0\xcf")


def check_bytes(count: float) -> None:
    if count > BYTES:
        raise InputError(
            f"It holds more than the limit of {BYTES / 2**30:g} GB, unpacked. Split it into parts."
        )


def check_document(count: int) -> None:
    """JSON takes many times its own size once it is parsed."""
    if count > DOCUMENT_BYTES:
        raise InputError(
            f"It is more than the limit of {DOCUMENT_BYTES / 2**20:g} MB of JSON. Save it as CSV."
        )


def check_shape(rows: int, columns: int) -> None:
    for count, limit, what in (columns, COLUMNS, "columns"), (rows, ROWS, "rows"):
        if count > limit:
            raise InputError(
                f"It has {count:,} {what}, and the limit is {limit:,}. Save only those you need."
            )


def check_first_lines(data: bytes) -> None:
    """Refuse text that does not come in lines, before any more of it is handled."""
    start = data[: LINE_BYTES + 1]
    if START_OF_JSON.match(start) or start.startswith(_START_OF_BINARY):
        return
    if len(start) > LINE_BYTES and b"\n" not in start and b"\r" not in start:
        raise long_line(1)


def long_line(line: int) -> InputError:
    return InputError(
        f"Line {line} is longer than the limit of {LINE_BYTES:,} bytes: this is not a table of at "
        f"most {COLUMNS:,} columns. Save the data as CSV, with a row for each time stamp."
    )
