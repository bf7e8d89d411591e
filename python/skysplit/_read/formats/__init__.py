"""The formats that are known from their content. To add one, write its file and list it here."""

from __future__ import annotations

import copy
from dataclasses import replace

from skysplit._read.cells.shapes import is_data
from skysplit._read.cells.table import Table
from skysplit._read.descriptions.layout import Layout

from . import (
    bsrn,
    campbell,
    cams,
    dwd,
    epw,
    inmet,
    knmi,
    meteoswiss,
    midc,
    noaa,
    nsrdb,
    pvgis,
    sonda,
    srml,
    tmy,
)

_ADDED_LINES = 5
# Files that are not cells with separators, and so make their own table.
_OWN_TABLES = (bsrn.archive, tmy.tmy2, pvgis.json_file)
_LAYOUTS = (
    bsrn.pangaea,
    cams.layout,
    campbell.sauran,
    campbell.toa5,
    dwd.layout,
    epw.layout,
    inmet.layout,
    knmi.layout,
    meteoswiss.layout,
    midc.layout,
    noaa.layout,
    nsrdb.layout,
    pvgis.csv_file,
    sonda.layout,
    srml.layout,
    tmy.tmy3,
)


def own_table(text: bytes) -> tuple[Table, Layout] | None:
    return next(filter(None, (make(text) for make in _OWN_TABLES)), None)


def layout_of(table: Table) -> Layout:
    """What the table's format says, which is nothing if it is not a known one."""
    numbers = [number for number, row in enumerate(table.head) if any(row)]
    view = copy.copy(table)
    # Blank rows, and a few lines that a person or a spreadsheet put on top, hide no format.
    for added in range(min(_ADDED_LINES + 1, len(numbers))):
        view.head = [table.head[number] for number in numbers[added:]]
        found = next(filter(None, (recognise(view) for recognise in _LAYOUTS)), None)
        if found is not None:
            rows = [*numbers[added:], len(table.head)]
            header, start = (None if at is None else rows[at] for at in (found.header, found.start))
            return replace(found, header=header, start=start)
        if all(map(is_data, view.head[:_ADDED_LINES])):
            break
    return Layout()
