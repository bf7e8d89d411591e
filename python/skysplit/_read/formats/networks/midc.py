"""Exports and raw files of NREL's Measurement and Instrumentation Data Center."""

from __future__ import annotations

from skysplit._read.cells.table import Table
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Column, Layout, utc_plus
from skysplit._read.formats.head import find_row

# The time's column is named for the station's standard time.
_ZONES = {"est": -5, "cst": -6, "mst": -7, "pst": -8, "akst": -9, "hst": -10}


def layout(table: Table) -> Layout | None:
    zones = "|".join(_ZONES)
    columns: dict[str, Column] = {"date": "DATE (MM/DD/YYYY)"}
    header = find_row(table, r"date \(mm/dd/yyyy\)", zones)
    if header is None:
        columns = {"year": "Year", "doy": "DOY"}
        header = find_row(table, "year", "doy", zones)
    if header is None:
        return None
    zone = next(fold(name) for name in table.head[header] if fold(name) in _ZONES)
    raw = "doy" in columns
    return Layout(
        f"an NREL MIDC {'raw file' if raw else 'export'}",
        header=header,
        columns={**columns, "time": zone},
        packed_clock=raw,
        choose=_preferred,
        ragged=raw,
        tz=utc_plus(_ZONES[zone]),
        label="end",
    )


def _preferred(names: list[str]) -> str:
    """The sensor that pvlib takes at some station, or else the first."""
    from pvlib.iotools.midc import MIDC_VARIABLE_MAP

    known = [fold(name) for station in MIDC_VARIABLE_MAP.values() for name in station]
    return min(names, key=lambda name: known.index(fold(name)) if fold(name) in known else 1e9)
