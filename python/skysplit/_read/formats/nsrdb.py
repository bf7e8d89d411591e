"""NREL's National Solar Radiation Database, and other files laid out for its SAM program."""

from __future__ import annotations

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout

from .head import find_row, site, zone


def layout(table: Table) -> Layout | None:
    keys = find_row(table, "latitude", "longitude", "time zone", "elevation", within=1)
    if keys is None or find_row(table, "year", "month", "day", "hour") != 2:
        return None
    facts = {fold(key): cell(table.head[1], i) for i, key in enumerate(table.head[0])}
    satellite = facts.get("source", "").upper() == "NSRDB"
    has_minutes = "minute" in map(fold, table.head[2])
    return Layout(
        "an NSRDB file" if satellite else "a SAM weather file",
        header=2,
        tz=zone(facts["time zone"]),
        label="instant" if satellite and has_minutes else None,
        site=site(facts["latitude"], facts["longitude"], facts["elevation"]),
        notes=["Its irradiance is modelled from satellite images."] * satellite,
    )
