"""Daily files of NOAA's SURFRAD and SOLRAD networks, and of its baseline observatories."""

from __future__ import annotations

from skysplit._read.cells.table import Table, cell, filled_width
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._read.formats.head import UTC, number
from skysplit._site.site import Site

_TIME: dict[str, Column] = {"year": 0, "month": 2, "day": 3, "hour": 4, "minute": 5}
_SOLRAD: dict[str, Column] = {"ghi": 8, "dni": 10, "dhi": 12}
_SURFRAD: dict[str, Column] = {"ghi": 8, "dni": 12, "dhi": 14, "temp_air": 38}
_SURFRAD |= {"relative_humidity": 40, "wind_speed": 42, "wind_direction": 44, "pressure": 46}
_UNITS = {"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "pressure": "hPa", "temp_air": "degC"}
_UNITS |= {"relative_humidity": "%", "wind_speed": "m/s", "wind_direction": "deg"}
_WIDEST_SOLRAD = 31


def layout(table: Table) -> Layout | None:
    if len(table.head) < 3:
        return None
    name, place, first = table.head[:3]
    if "version" not in place[3:] or filled_width(first) < 18 or len(cell(first, 0)) != 4:
        return None
    surfrad = filled_width(first) > _WIDEST_SOLRAD
    columns = _SURFRAD if surfrad else _SOLRAD
    longitude = number(place[1], "longitude")
    if 60 < longitude < 160:  # older files leave the sign off America's longitudes
        longitude = -longitude
    return Layout(
        f"a {'SURFRAD' if surfrad else 'SOLRAD'} daily file",
        start=2,
        columns=_TIME | columns,
        units=_UNITS,
        bad_flags=dict.fromkeys(columns, 1),
        tz=UTC,
        label="end",
        site=Site(
            number(place[0], "latitude"),
            longitude,
            altitude=number(place[2], "altitude"),
            name=" ".join(name).strip() or None,
        ),
    )
