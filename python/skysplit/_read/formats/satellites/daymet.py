"""Daymet's days at one pixel."""

from __future__ import annotations

from skysplit._read.cells.table import Table
from skysplit._read.descriptions.layout import Layout
from skysplit._read.formats.head import find_row, first_named


def layout(table: Table) -> Layout | None:
    header = find_row(table, "year", "yday", r"srad \(w/m\^2\)", r"dayl \(s\)", within=10)
    if header is None:
        return None
    positions = first_named(table.head[header], {"ghi": "srad", "daylight": "dayl"})
    return Layout(
        "a Daymet file",
        header=header,
        columns={"ghi": positions["ghi"]},
        daylight_column=int(positions["daylight"]),
        label="start",
        modelled=True,
    )
