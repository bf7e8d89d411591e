"""The formats that are known from their content. To add one, write its file and list it here."""

from __future__ import annotations

from ..layout import Layout
from ..table import Table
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
    return next(filter(None, (recognise(table) for recognise in _LAYOUTS)), Layout())
