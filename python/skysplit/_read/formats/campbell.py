"""Campbell Scientific's TOA5 tables, and those that the SAURAN network makes from them."""

from __future__ import annotations

import re

from ..._columns import IRRADIANCES
from ..layout import Layout, utc_plus
from ..names import meaning
from ..table import Table, cell
from ..titles import site_in


def toa5(table: Table) -> Layout | None:
    if cell(table.head[0], 0).upper() != "TOA5" or len(table.head) < 4:
        return None
    names, statistics = table.head[1], table.head[3]
    senses = [meaning(name) for name in names]
    kinds = {cell(statistics, i) for i, s in enumerate(senses) if s and s.quantity == "ghi"}
    return Layout(
        "a Campbell TOA5 table",
        header=1,
        columns={"time": 0},
        label="instant" if kinds == {"Smp"} else "end",
    )


def sauran(table: Table) -> Layout | None:
    """Its first line is "GRT - GIZ Graaff-Reinet", then the latitude, longitude and elevation."""
    first = table.head[0]
    cells = first[1:] if cell(first, 0) == "TOA5" else first
    if not re.match(r"[A-Z]{3,4} - ", cell(cells, 0)) or not cell(cells, 1).startswith("Latitude"):
        return None
    site = site_in([cells[1:]], cells[0])
    if site is None or len(table.head) < 2 or not any(table.head[1]):
        return None
    southern_africa = 10 < site.longitude < 36 and site.latitude < -15
    if not southern_africa and "SAURAN" not in first:
        return None
    return Layout(
        "a SAURAN table",
        header=1,
        columns={
            "time": 0,
            "ghi": "SunWM_Avg",
            "dni": "TrackerWM_Avg",
            "dhi": "ShadowWM_Avg",
            "dhi_band": "ShadowbandWM_Avg",
        },
        choose=lambda names: next((n for n in names if "calc" not in n.lower()), names[0]),
        units=dict.fromkeys(IRRADIANCES, "W/m2"),
        ragged=True,
        dayfirst=True,
        tz=utc_plus(2) if southern_africa else None,
        label="end",
        site=site,
    )
