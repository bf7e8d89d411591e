"""The solar products of the Deutscher Wetterdienst, and its test reference years."""

from __future__ import annotations

import pandas as pd

from skysplit._read.cells.table import Table, cell
from skysplit._read.descriptions.layout import Layout, utc_plus
from skysplit._read.formats.head import UTC, find_row

# By the name of global: diffuse, sunshine, the unit of sunshine, the step.
_PRODUCTS = {
    "gs_10": ("ds_10", "sd_10", "h", "10min"),
    "fg_lberg": ("fd_lberg", "sd_lberg", "min", "1h"),
    "fg_strahl": ("fd_strahl", "sd_strahl", "h", "24h"),
}
_REFERENCE_YEAR = {
    "bhi": ("B", "W/m2"),
    "dhi": ("D", "W/m2"),
    "temp_air": ("t", "degC"),
    "pressure": ("p", "hPa"),
    "relative_humidity": ("RF", "%"),
    "wind_speed": ("WG", "m/s"),
    "wind_direction": ("WR", "deg"),
}


def solar_product(table: Table) -> Layout | None:
    for ghi, (dhi, sunshine, duration, step) in _PRODUCTS.items():
        header = find_row(table, "mess_datum", ghi)
        if header is not None:
            return Layout(
                "a DWD solar product",
                header=header,
                columns={
                    "time": "mess_datum",
                    "ghi": ghi,
                    "dhi": dhi,
                    "sunshine_fraction": sunshine,
                },
                usual_names=False,
                units={"ghi": "J/cm2", "dhi": "J/cm2", "sunshine_fraction": duration},
                station_column="stations_id",
                mend=_to_utc if step == "10min" else None,
                tz=UTC,
                label="start" if step == "24h" else "end",
                step=pd.Timedelta(step),
            )
    return None


def reference_year(table: Table) -> Layout | None:
    """Those of 2015 and 2045. Their place is given on a map projection, so the user gives it."""
    if cell(table.head[0], 0) != "Koordinatensystem":
        return None
    header = find_row(table, "rw", "hw", "mm", "dd", "hh", "b", "d", within=45)
    if header is None:
        return None
    return Layout(
        "a DWD test reference year",
        header=header,
        columns={"month": "MM", "day": "DD", "hour": "HH"}
        | {quantity: name for quantity, (name, _) in _REFERENCE_YEAR.items()},
        usual_names=False,
        units={quantity: unit for quantity, (_, unit) in _REFERENCE_YEAR.items()},
        missing={"wind_direction": 999},
        typical_year=True,
        tz=utc_plus(1),
        label="end",
    )


def _to_utc(index: pd.DatetimeIndex, _: pd.DataFrame) -> pd.DatetimeIndex:
    """Ten-minute stamps before the year 2000 are in Central European Time."""
    return index.where(index.year >= 2000, index - pd.Timedelta(hours=1))
