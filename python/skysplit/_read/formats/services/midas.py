"""Radiation observations of the UK Met Office's MIDAS Open, in BADC-CSV."""

from __future__ import annotations

import pandas as pd

from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.formats.head import UTC, find_row, site, values_under


def layout(table: Table) -> Layout | None:
    if cell(table.head[0], 0) not in ("Conventions", "ob_end_time"):
        return None
    header = find_row(table, "ob_end_time", "ob_hour_count", "glbl_irad_amt", within=150)
    if header is None:
        return None
    facts = {row[0]: row[2:] for row in table.head[:header] if cell(row, 1) == "G"}
    place, name = facts.get("location", []), cell(facts.get("observation_station", []), 0)
    # Totals of days stand among the hours. They are the series only where there are no hours.
    hourly = 1 in values_under(table, header, "ob_hour_count")
    return Layout(
        "a MIDAS Open file",
        header=header,
        columns={"time": "ob_end_time", "ghi": "glbl_irad_amt", "dhi": "difu_irad_amt"},
        usual_names=False,
        usual_units=dict.fromkeys(("ghi", "dhi", "dni"), "kJ/m2"),
        mend=_hours if hourly else _days,
        mend_columns={"hours": [*map(fold, table.head[header])].index("ob_hour_count")},
        tz=UTC,
        label="end" if hourly else "start",
        step=pd.Timedelta(hours=1 if hourly else 24),
        site=site(cell(place, 0), cell(place, 1), cell(facts.get("height", []), 0), name),
        notes=[
            "The file does not say on what plane direct_irad is measured, so it is read only if "
            "columns= names it."
        ],
    )


def _hours(index: pd.DatetimeIndex, beside: pd.DataFrame) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(index.where(beside["hours"].to_numpy() == 1))


def _days(index: pd.DatetimeIndex, beside: pd.DataFrame) -> pd.DatetimeIndex:
    """A day that ends at 23:59 gets the stamp of its start."""
    starts = (index - pd.Timedelta(hours=24)).round("h")
    return pd.DatetimeIndex(starts.where(beside["hours"].to_numpy() == 24))
