"""The formats that are known from their content. To add one, write its file and list it here."""

from __future__ import annotations

import copy
from dataclasses import replace

from skysplit._read.cells import limits
from skysplit._read.cells.shapes import is_data
from skysplit._read.cells.table import Table
from skysplit._read.containers.delimited import Delimited
from skysplit._read.containers.documents import document_table, parse_document
from skysplit._read.descriptions.layout import Layout
from skysplit._read.descriptions.names import names_irradiance

from .networks import bsrn, campbell, cf, cimis, davis, fluxnet, midc, noaa, sonda, srml, uscrn
from .satellites import cams, daymet, nasa_power, open_meteo, pvgis, solargis, solcast
from .services import dwd, inmet, jma, knmi, meteoswiss, midas, smhi
from .simulation import dssat, epw, pvsyst, pvwatts, sam, tmy

_ADDED_LINES = 5
# Text that is not cells with separators, and so makes its own table.
_OWN_TABLES = (bsrn.archive, tmy.tmy2)
# JSON that is not one plain table.
_DOCUMENTS = (pvgis.document, nasa_power.document)
# Those known by their header come before those known only by their columns' names.
_LAYOUTS = (
    cf.layout,
    bsrn.pangaea,
    cams.layout,
    campbell.sauran,
    campbell.toa5,
    dssat.layout,
    epw.layout,
    midas.layout,
    noaa.layout,
    pvsyst.weather_file,
    pvsyst.results,
    pvwatts.layout,
    sam.layout,
    solargis.layout,
    srml.layout,
    tmy.tmy3,
    tmy.solaranywhere,
    cimis.layout,
    davis.layout,
    daymet.layout,
    dwd.solar_product,
    dwd.reference_year,
    fluxnet.layout,
    inmet.layout,
    jma.layout,
    knmi.layout,
    meteoswiss.layout,
    midc.layout,
    nasa_power.layout,
    open_meteo.layout,
    pvgis.csv_file,
    smhi.layout,
    solcast.layout,
    sonda.layout,
    uscrn.layout,
)


def table_of_text(text: bytes) -> tuple[Table, Layout]:
    """The table in a file of text, and what its format says of it."""
    if limits.START_OF_JSON.match(text):
        document = parse_document(text)
        known = next(filter(None, (make(document) for make in _DOCUMENTS)), None)
        return known or with_layout(document_table(document, names_irradiance))
    own = next(filter(None, (make(text) for make in _OWN_TABLES)), None)
    return own or with_layout(Delimited(open_meteo.one_section(pvgis.single_tabs(text))))


def with_layout(table: Table) -> tuple[Table, Layout]:
    """The table with a row for each stamp, and what its format says, if it is a known one."""
    table = nasa_power.months_in_rows(table)
    numbers = [number for number, row in enumerate(table.head) if any(row)]
    view = copy.copy(table)
    # Blank rows, and a few lines that a person or a spreadsheet put on top, hide no format.
    for added in range(min(_ADDED_LINES + 1, len(numbers))):
        view.head = [table.head[number] for number in numbers[added:]]
        found = next(filter(None, (recognise(view) for recognise in _LAYOUTS)), None)
        if found is not None:
            return table, _on_rows(found, [*numbers[added:], len(table.head)])
        if all(map(is_data, view.head[:_ADDED_LINES])):
            break
    return table, Layout()


def _on_rows(layout: Layout, rows: list[int]) -> Layout:
    """The layout of a table from which rows were hidden. `rows` are the numbers of the others."""
    header, start = (None if at is None else rows[at] for at in (layout.header, layout.start))
    otherwise = layout.otherwise and _on_rows(layout.otherwise, rows)
    return replace(layout, header=header, start=start, otherwise=otherwise)
