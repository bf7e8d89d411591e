"""The US Climate Reference Network's files of five minutes, hours, days and months."""

from __future__ import annotations

import re
from dataclasses import dataclass

from skysplit._read.cells.table import Table, filled_width
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._read.formats.head import UTC, site

_ERRONEOUS = 3
_STATION_AND_DATE = re.compile(r"\d{4,5} (19|20)\d{4}(\d\d)?")
_DEGREES = re.compile(r"-?\d{1,3}\.\d+")


@dataclass(frozen=True)
class _Product:
    columns: dict[str, Column]
    longitude: int
    """The latitude follows it."""
    unit: str
    flagged: tuple[str, ...] = ()


# The files have no names of columns, and are told apart by their number.
_PRODUCTS = {
    23: _Product(
        {"date": 1, "time": 2, "temp_air": 8, "ghi": 10, "relative_humidity": 15, "wind_speed": 21},
        6,
        "W/m2",
        ("ghi", "relative_humidity", "wind_speed"),
    ),
    38: _Product(
        {"date": 1, "time": 2, "temp_air": 9, "ghi": 13, "relative_humidity": 26},
        6,
        "W/m2",
        ("ghi", "relative_humidity"),
    ),
    28: _Product({"time": 1, "temp_air": 8, "ghi": 10, "relative_humidity": 17}, 3, "MJ/m2/day"),
    15: _Product({"time": 1, "temp_air": 8, "ghi": 10}, 3, "MJ/m2/day"),
}


def layout(table: Table) -> Layout | None:
    named = table.head[0][0].upper() == "WBANNO"
    first = table.head[min(int(named), len(table.head) - 1)]
    product = _PRODUCTS.get(filled_width(first))
    if product is None or not _STATION_AND_DATE.fullmatch(" ".join(first[:2])):
        return None
    longitude, latitude = first[product.longitude : product.longitude + 2]
    if not (_DEGREES.fullmatch(longitude) and _DEGREES.fullmatch(latitude)):
        return None
    within_days = "date" in product.columns  # days and months are those of local standard time
    return Layout(
        "a USCRN file",
        header=0 if named else None,
        start=int(named),
        columns=product.columns,
        usual_names=False,
        units={
            "ghi": product.unit,
            "temp_air": "degC",
            "relative_humidity": "%",
            "wind_speed": "m/s",
        },
        bad_flags=dict.fromkeys(product.flagged, _ERRONEOUS),
        station_column=0,
        packed_clock=True,
        tz=UTC if within_days else None,
        label="end" if within_days else "start",
        site=site(latitude, longitude, ""),
    )
