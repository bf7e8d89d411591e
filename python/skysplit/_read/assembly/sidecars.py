"""What the notes beside the data say of it: other files of its archive, or other sheets."""

from __future__ import annotations

import re
from dataclasses import replace

from skysplit._base.units import find_unit
from skysplit._errors import InputError
from skysplit._read.cells import limits
from skysplit._read.cells.table import Row
from skysplit._read.cells.text import fold, to_utf8
from skysplit._read.containers import workbook
from skysplit._read.containers.delimited import Delimited
from skysplit._read.containers.documents import parse_document, single_values
from skysplit._read.containers.sources import Source
from skysplit._read.descriptions.quantities import RADIATION
from skysplit._read.detection.clock import label_in, zone_in
from skysplit._read.detection.fields import statements
from skysplit._read.detection.header import legend_of
from skysplit._read.detection.place import site_in
from skysplit._read.parsing.rows import Reading

_NAME_OF_NOTES = re.compile(
    r"(?:meta(?:dat|[_.-])|read_?me|licen[cs]e|legend|_bif_)[^/]*$|\.(?:html?|pdf|xml|md)$",
    re.IGNORECASE,
)


def is_named_as_notes(source: Source) -> bool:
    return _NAME_OF_NOTES.search(source.name) is not None


def add_what_they_state(notes: list[Source], readings: list[Reading]) -> None:
    """Notes that name different places describe different files, and so settle nothing."""
    rows = {source.name.rpartition("/")[2]: _first_rows(source) for source in notes}
    sites = [site for site in map(site_in, rows.values()) if site is not None]
    if len({(round(site.latitude, 1), round(site.longitude, 1)) for site in sites}) > 1:
        return
    for name, titles in rows.items():
        for reading in readings:
            add_statements(name, titles, reading)


def add_statements(name: str, rows: list[Row], reading: Reading) -> None:
    """Fill in whatever the data's own header leaves open."""
    layout, lines, taken = reading.layout, statements(rows), []
    if layout.site is None and (site := site_in(rows)):
        layout = replace(layout, site=site)
        taken.append("site")
    longitude = None if layout.site is None else layout.site.longitude
    if layout.tz is None and reading.index.tz is None and (zone := zone_in(lines, longitude)):
        layout = replace(layout, tz=zone)
        taken.append("time zone")
    if layout.label is None and layout.usual_label is None and (label := label_in(lines)):
        layout = replace(layout, usual_label=label)
        taken.append("label")
    for key, quantity in reading.quantities.items():
        lacks_unit = key in RADIATION and quantity.unit is None
        if lacks_unit and (unit := find_unit(legend_of(fold(quantity.name), lines))):
            reading.quantities[key] = replace(quantity, unit=unit)
            taken.append(f"unit of {key}")
    reading.layout = layout
    if taken:
        reading.notes.append(f"Taken from {name}: the {', the '.join(taken)}.")


def _first_rows(source: Source) -> list[Row]:
    try:
        if source.data.startswith(workbook.MAGIC):
            return [row for _, sheet in workbook.sheets(source.data, None) for row in sheet.head]
        text = to_utf8(source.data, None, [])
        if limits.START_OF_JSON.match(text):
            return single_values(parse_document(text))
        return Delimited(text).head
    except (InputError, ImportError):
        return []
