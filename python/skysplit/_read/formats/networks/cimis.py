"""Hourly and daily reports of the California Irrigation Management Information System."""

from __future__ import annotations

from skysplit._read.cells.table import Table
from skysplit._read.descriptions.layout import Layout, utc_plus
from skysplit._read.formats.head import find_row


def layout(table: Table) -> Layout | None:
    header = find_row(table, "stn id", "cimis region", "date|month year")
    if header is None:
        return None
    hourly = find_row(table, "stn id", r"hour \(pst\)") == header
    date = "Date" if find_row(table, "stn id", "date") == header else "Month Year"
    return Layout(
        "a CIMIS report",
        header=header,
        columns={"date": date, "time": "Hour (PST)"} if hourly else {"time": date},
        station_column="Stn Id",
        dayfirst=False,
        packed_clock=True,
        tz=utc_plus(-8),
        label="end" if hourly else "start",
    )
