"""NREL's typical meteorological years, TMY2 and TMY3."""

from __future__ import annotations

import re

import pandas as pd

from skysplit._errors import InputError
from skysplit._read.cells.table import Table, filled_width
from skysplit._read.containers.delimited import Delimited
from skysplit._read.descriptions.layout import Layout
from skysplit._site.site import Site

from .head import find_row, site, zone

_HOUR = pd.Timedelta(hours=1)
_SUMS = {"ghi": "Wh/m2", "dni": "Wh/m2", "dhi": "Wh/m2", "pressure": "hPa"}
_MODELLED = "Its irradiance is mostly modelled, and each month keeps its own year."

_TMY2_HEADER = re.compile(
    rb" ?\d{5} (.{1,30}?) +[A-Z]{2} +(-?\d+) ([NS]) +(\d+) +(\d+) ([EW]) +(\d+) +(\d+) +(-?\d+) *\n"
)
_TMY2_FIELDS = {
    "year": (1, 3),
    "month": (3, 5),
    "day": (5, 7),
    "hour": (7, 9),
    "ghi": (17, 21),
    "dni": (23, 27),
    "dhi": (29, 33),
    "temp_dew": (73, 77),
    "pressure": (84, 88),
    "precipitable_water": (123, 126),
}
_TMY2_WIDTH = 142


def tmy3(table: Table) -> Layout | None:
    first = table.head[0]
    if filled_width(first) != 7 or not first[0].isdigit():
        return None
    if find_row(table, r"date \(mm/dd/yyyy\)", r"time \(hh:mm\)", r"etr.*") != 1:
        return None
    return Layout(
        "a TMY3 file",
        header=1,
        columns={
            "date": "Date (MM/DD/YYYY)",
            "time": "Time (HH:MM)",
            "precipitable_water": "Pwat (cm)",
        },
        missing=dict.fromkeys((*_SUMS, "temp_dew", "precipitable_water"), -9900),
        tz=zone(first[3]),
        label="end",
        step=_HOUR,
        site=site(first[4], first[5], first[6], first[1]),
        notes=[_MODELLED],
    )


def tmy2(text: bytes) -> tuple[Table, Layout] | None:
    header = _TMY2_HEADER.match(text)
    if header is None:
        return None
    name, hours, north, *angles = (part.decode(errors="replace") for part in header.groups())
    latitude = (int(angles[0]) + int(angles[1]) / 60) * (1 if north == "N" else -1)
    longitude = (int(angles[3]) + int(angles[4]) / 60) * (1 if angles[2] == "E" else -1)
    rows = ["\t".join(_TMY2_FIELDS)]
    for number, line in enumerate(text[header.end() :].decode().split("\n"), 2):
        if line.strip() and (len(line.rstrip()) != _TMY2_WIDTH or "\t" in line):
            raise InputError(f"Line {number} does not have TMY2's {_TMY2_WIDTH} columns. Mend it.")
        fields = "\t".join(line[start:end] for start, end in _TMY2_FIELDS.values())
        rows.append(f"19{fields}" if line.strip() else "")
    return Delimited("\n".join(rows).encode(), "\t"), Layout(
        "a TMY2 file",
        header=0,
        units={**_SUMS, "temp_dew": "0.1 degC", "precipitable_water": "mm"},
        missing={"temp_dew": 9999, "pressure": 9999, "precipitable_water": 999},
        tz=zone(hours),
        label="end",
        step=_HOUR,
        site=Site(latitude, longitude, altitude=int(angles[5]), name=name),
        notes=[_MODELLED],
    )
