"""Open data of the Swedish Meteorological and Hydrological Institute."""

from __future__ import annotations

from skysplit._read.cells.table import Table
from skysplit._read.descriptions.layout import Layout
from skysplit._read.formats.head import UTC, find_row


def layout(table: Table) -> Layout | None:
    header = find_row(table, "datum", r"tid \(utc\)", "global irradians.*", within=30)
    if header is None:
        return None
    return Layout(
        "an SMHI file",
        header=header,
        columns={"date": "Datum", "time": "Tid (UTC)", "ghi": "Global Irradians"},
        usual_names=False,
        units={"ghi": "W/m2"},
        ragged=True,  # remarks stand beside the first rows
        tz=UTC,
        label="end",
    )
