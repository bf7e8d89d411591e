"""The CAMS Radiation service of Copernicus."""

from __future__ import annotations

from skysplit._errors import InputError
from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.formats.head import UTC, find_row
from skysplit._station.columns import IRRADIANCES


def layout(table: Table) -> Layout | None:
    if not cell(table.head[0], 0).startswith("#"):
        return None
    header = find_row(table, "observation period", "toa", within=120)
    if header is None:
        return None
    if any("time reference: true solar" in fold(cell(row, 0)) for row in table.head[:header]):
        raise InputError("Its stamps are in true solar time. Download it in universal time (UT).")
    return Layout(
        "a CAMS Radiation file",
        header=header,
        columns={
            "time": 0,
            "ghi": "GHI",
            "dhi": "DHI",
            "dni": "BNI",
            "ghi_clear": "Clear sky GHI",
            "dni_clear": "Clear sky BNI",
            "precipitable_water": "tcwv",
            "albedo": "albedo",
        },
        usual_names=False,
        units={**dict.fromkeys(IRRADIANCES, "Wh/m2"), "precipitable_water": "kg/m2"},
        tz=UTC,
        modelled=True,
    )
