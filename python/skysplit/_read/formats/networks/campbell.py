"""Campbell Scientific's TOA5 tables, and those that the SAURAN network makes from them."""

from __future__ import annotations

import re

from skysplit._read.cells.table import Table, cell
from skysplit._read.descriptions.layout import Layout, utc_plus
from skysplit._read.detection.place import site_in
from skysplit._read.formats.head import find_row
from skysplit._station.columns import IRRADIANCES

_CODE_AND_NAME = re.compile(r"[A-Z]{3,4} - ")
_STELLENBOSCH = {
    "ghi": "SunWM_Avg",
    "dni": "TrackerWM_Avg",
    "dhi": "ShadowWM_Avg",
    "dhi_band": "ShadowbandWM_Avg",
}


def toa5(table: Table) -> Layout | None:
    if "TOA5" not in table.head[0]:
        return None
    return Layout(
        "a Campbell TOA5 table",
        header=find_row(table, "timestamp|tmstamp", "record|recnbr", within=2),
        label="end",
        labels_of_statistics={"smp": "instant"},
    )


def sauran(table: Table) -> Layout | None:
    """Its first line is "GRT - GIZ Graaff-Reinet", then the latitude, longitude and elevation."""
    first = table.head[0]
    cells = first[1:] if cell(first, 0) == "TOA5" else first
    placed = _CODE_AND_NAME.match(cell(cells, 0)) and cell(cells, 1).startswith("Latitude")
    site = site_in([cells[1:]], cells[0]) if placed else None
    southern_africa = site is not None and 10 < site.longitude < 36 and site.latitude < -15
    own_names = find_row(table, "sunwm_avg", "trackerwm_avg", within=2) is not None
    if not (southern_africa or own_names or (site and "SAURAN" in first)):
        return None
    return Layout(
        "a SAURAN table",
        columns=_STELLENBOSCH,
        choose=lambda names: next((n for n in names if "calc" not in n.lower()), names[0]),
        units=dict.fromkeys(IRRADIANCES, "W/m2"),
        ragged=True,
        dayfirst=True,
        tz=utc_plus(2) if southern_africa else None,
        label="end",
        site=site,
    )
