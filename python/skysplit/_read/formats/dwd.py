"""The solar products of the Deutscher Wetterdienst: ten minutes, hours and days."""

from __future__ import annotations

import pandas as pd

from skysplit._read.cells.table import Table
from skysplit._read.descriptions.layout import Layout

from .head import UTC, find_row

# By the name of global: diffuse, sunshine, the unit of sunshine, the step.
_PRODUCTS = {
    "gs_10": ("ds_10", "sd_10", "h", "10min"),
    "fg_lberg": ("fd_lberg", "sd_lberg", "min", "1h"),
    "fg_strahl": ("fd_strahl", "sd_strahl", "h", "24h"),
}


def layout(table: Table) -> Layout | None:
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


def _to_utc(index: pd.DatetimeIndex, _: pd.DataFrame) -> pd.DatetimeIndex:
    """Ten-minute stamps before the year 2000 are in Central European Time."""
    return index.where(index.year >= 2000, index - pd.Timedelta(hours=1))
