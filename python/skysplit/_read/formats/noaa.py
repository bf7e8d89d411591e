"""Daily files of NOAA's SURFRAD and SOLRAD networks, and of its baseline observatories."""

from __future__ import annotations

from skysplit._read.cells.table import Table, cell, filled_width
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._site.site import Site

from .head import UTC, number

_TIME: dict[str, Column] = {"year": 0, "month": 2, "day": 3, "hour": 4, "minute": 5}
_WIDEST_SOLRAD = 31


def layout(table: Table) -> Layout | None:
    if len(table.head) < 3:
        return None
    name, place, first = table.head[:3]
    if "version" not in place[3:] or filled_width(first) < 18 or len(cell(first, 0)) != 4:
        return None
    surfrad = filled_width(first) > _WIDEST_SOLRAD
    longitude = number(place[1], "longitude")
    if 60 < longitude < 160:  # older files leave the sign off America's longitudes
        longitude = -longitude
    return Layout(
        f"a {'SURFRAD' if surfrad else 'SOLRAD'} daily file",
        start=2,
        columns=_TIME
        | (
            {"ghi": 8, "dni": 12, "dhi": 14, "pressure": 46}
            if surfrad
            else {"ghi": 8, "dni": 10, "dhi": 12}
        ),
        units={"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "pressure": "hPa"},
        bad_flag=1,
        tz=UTC,
        label="end",
        site=Site(
            number(place[0], "latitude"),
            longitude,
            altitude=number(place[2], "altitude"),
            name=" ".join(name).strip() or None,
        ),
    )
