"""The hourly results of NREL's PVWatts calculator, which have neither a year nor a zone."""

from __future__ import annotations

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.formats.head import find_row, number, values_by_key
from skysplit._site.plane import Plane


def layout(table: Table) -> Layout | None:
    if not fold(cell(table.head[0], 0)).startswith("pvwatts"):
        return None
    header = find_row(table, "month", "day", "hour", within=50)
    if header is None:
        return None
    facts = values_by_key(table.head[:header])
    tilt, azimuth = facts.get("array tilt (deg)"), facts.get("array azimuth (deg)")
    plane = None
    if tilt and azimuth and fold(facts.get("array type", "")).startswith("fixed"):
        plane = Plane(number(tilt, "tilt"), number(azimuth, "azimuth"))
    return Layout(
        "PVWatts's results",
        header=header,
        columns={"dni": "Beam Irradiance"},
        has_totals=True,
        typical_year=True,
        label="start",
        plane=plane,
        modelled=True,
    )
