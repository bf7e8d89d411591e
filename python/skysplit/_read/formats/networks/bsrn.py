"""The Baseline Surface Radiation Network: station-to-archive files, and PANGAEA's exports."""

from __future__ import annotations

import io
import re
import warnings

import numpy as np

from skysplit._errors import InputError
from skysplit._read.cells.table import FrameTable, Table, cell
from skysplit._read.descriptions.layout import Layout
from skysplit._read.detection.place import site_in
from skysplit._read.formats.head import UTC, find_row
from skysplit._site.site import Site

_RECORD_0100 = re.compile(rb"^\*[UC]0100\s*?\n(.*?)(?=^\*|\Z)", re.MULTILINE | re.DOTALL)
_FIRST_OF_PAIR = re.compile(rb"[ \d]{2}\d [ \d]{3}\d ")
_TO_THE_LAST_IRRADIANCE = 39
_UNITS = {"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "pressure": "hPa"}
_UNITS |= {"temp_air": "degC", "relative_humidity": "%"}


def archive(text: bytes) -> tuple[Table, Layout] | None:
    if not text.startswith((b"*U0001", b"*C0001")):
        return None
    from pvlib.iotools import read_bsrn

    lines = _lines_of_minutes(text)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            data, header = read_bsrn(io.StringIO(text.decode().rstrip()))
        frame = data[[*_UNITS]].tz_localize(None).reset_index(names="time")
    except Exception as error:  # pvlib lets through whatever a damaged line causes
        raise InputError(f"The BSRN file is damaged ({error}). Fetch it again.") from error
    if len(frame) != len(lines):
        raise InputError("Record 0100 of the BSRN file is damaged. Fetch it again.")
    place = [round(header[key], 3) for key in ("latitude", "longitude")]
    return FrameTable(frame, np.array(lines)), Layout(
        "a BSRN station-to-archive file",
        header=0,
        units=_UNITS,
        tz=UTC,
        label="start",
        site=Site(place[0], place[1], altitude=header["altitude"]),
    )


def _lines_of_minutes(text: bytes) -> list[int]:
    """The first of each minute's two lines. pvlib pairs them blindly, so they are checked here."""
    record = _RECORD_0100.search(text)
    if record is None or not record[1].strip():
        raise InputError("The BSRN file has no record 0100, which holds the irradiance.")
    first = text.count(b"\n", 0, record.start(1)) + 1
    lines = record[1].rstrip().split(b"\n")
    for number, line in enumerate([*lines, b""] if len(lines) % 2 else lines):
        paired = line.startswith(b" " * 8) if number % 2 else _FIRST_OF_PAIR.match(line)
        if not paired or len(line) < _TO_THE_LAST_IRRADIANCE:
            raise InputError(
                f"Line {first + number} is cut short or out of place: a BSRN file has two lines "
                "for each minute. Mend it, or fetch the file again."
            )
    return list(range(first, first + len(lines), 2))


def pangaea(table: Table) -> Layout | None:
    if not cell(table.head[0], 0).startswith("/* DATA DESCRIPTION"):
        return None
    end = next((i for i, row in enumerate(table.head) if cell(row, 0) == "*/"), None)
    if end is None or find_row(table, "date/time.*", within=end + 2) is None:
        return None
    titles = table.head[:end]
    events = [row for row in titles if cell(row, 0).startswith("Event(s)")]
    name = cell(events[0], 1).partition(" * ")[0] if events else None
    bsrn = any("BSRN" in text for row in titles for text in row)
    return Layout(
        "a PANGAEA export",
        header=end + 1,
        columns={"time": "Date/Time", "pressure": "PoPoPoPo", "temp_air": "T2"},
        tz=UTC,
        label="start" if bsrn else None,
        site=site_in(events, name) or site_in(titles, name),
    )
