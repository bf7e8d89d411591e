"""NREL's typical meteorological years, TMY2 and TMY3, and SolarAnywhere's files like them."""

from __future__ import annotations

import re
from dataclasses import replace
from operator import itemgetter

import pandas as pd

from skysplit._errors import InputError
from skysplit._read.cells.shapes import is_number
from skysplit._read.cells.table import Row, Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.containers.delimited import Delimited
from skysplit._read.descriptions.layout import Layout
from skysplit._read.descriptions.quantities import QUANTITIES
from skysplit._read.detection.clock import label_in
from skysplit._read.formats.head import find_row, is_blank, site, zone
from skysplit._site.site import Site

_HOUR = pd.Timedelta(hours=1)
_MODELLED = "Its irradiance is mostly modelled, and each month keeps its own year."
_FIELDS = 7  # on TMY3's first line
_SOLARANYWHERE = re.compile("SolarAnywhere|Clean Power Research")
_LOCAL_STANDARD_TIME = r"observationtime ?\(lst\)|standardtime"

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
    "temp_air": (67, 71),
    "temp_dew": (73, 77),
    "relative_humidity": (79, 82),
    "pressure": (84, 88),
    "wind_direction": (90, 93),
    "wind_speed": (95, 98),
    "precipitable_water": (123, 126),
}
_TMY2_UNITS = dict.fromkeys(("ghi", "dni", "dhi"), "Wh/m2") | {
    "temp_air": "0.1 degC",
    "temp_dew": "0.1 degC",
    "relative_humidity": "%",
    "pressure": "hPa",
    "wind_direction": "deg",
    "wind_speed": "0.1 m/s",
    "precipitable_water": "mm",
}
_TMY2_WIDTH = 142
_CUT_TMY2 = itemgetter(*(slice(*span) for span in _TMY2_FIELDS.values()))


def tmy3(table: Table) -> Layout | None:
    if find_row(table, r"date \(mm/dd/yyyy\)", r"time \(hh:mm\)", r"etr.*") != 1:
        return None
    found = _of_first_line(table.head[0], "a TMY3 file")
    if found is None:
        return None
    from_satellites = any(_SOLARANYWHERE.search(remark) for remark in table.head[0][_FIELDS:])
    return replace(
        found,
        columns={"date": "Date (MM/DD/YYYY)", "time": "Time (HH:MM)"},
        missing=dict.fromkeys(QUANTITIES, -9900),
        step=None if from_satellites else _HOUR,
        modelled=from_satellites or None,
        notes=[] if from_satellites else [_MODELLED],
    )


def solaranywhere(table: Table) -> Layout | None:
    """Its own format has TMY3's first line, whose remark says what the stamps mark."""
    if find_row(table, _LOCAL_STANDARD_TIME) != 1:
        return None
    found = _of_first_line(table.head[0], "a SolarAnywhere file")
    if found is None:
        return None
    time = next(name for name in table.head[1] if re.fullmatch(_LOCAL_STANDARD_TIME, fold(name)))
    return replace(found, columns={"time": time}, dayfirst=False, modelled=True)


def _of_first_line(first: Row, name: str) -> Layout | None:
    """The station's number, name and state, its zone, its coordinates, and then any remarks."""
    if len(first) < _FIELDS - 1 or not all(is_number(t) or is_blank(t) for t in first[3:_FIELDS]):
        return None
    return Layout(
        name,
        header=1,
        tz=zone(first[3]),
        label=label_in(first[_FIELDS:]) if any(first[_FIELDS:]) else "end",
        usual_label="end",
        site=site(first[4], first[5], cell(first, 6), first[1]),
    )


def tmy2(text: bytes) -> tuple[Table, Layout] | None:
    header = _TMY2_HEADER.match(text)
    if header is None:
        return None
    name, hours, north, *angles = (part.decode(errors="replace") for part in header.groups())
    latitude, longitude = (int(angles[at]) + int(angles[at + 1]) / 60 for at in (0, 3))
    latitude = latitude if north == "N" else -latitude
    longitude = longitude if angles[2] == "E" else -longitude
    rows = ["\t".join(_TMY2_FIELDS)]
    for number, line in enumerate(text[header.end() :].decode().split("\n"), 2):
        if line.strip() and (len(line.rstrip()) != _TMY2_WIDTH or "\t" in line):
            raise InputError(f"Line {number} does not have TMY2's {_TMY2_WIDTH} columns. Mend it.")
        fields = "\t".join(_CUT_TMY2(line))
        rows.append(f"19{fields}" if line.strip() else "")
    return Delimited("\n".join(rows).encode(), "\t"), Layout(
        "a TMY2 file",
        header=0,
        units=_TMY2_UNITS,
        missing={key: 10 ** (end - start) - 1 for key, (start, end) in _TMY2_FIELDS.items()},
        tz=zone(hours),
        label="end",
        step=_HOUR,
        site=Site(latitude, longitude, altitude=int(angles[5]), name=name),
        notes=[_MODELLED],
    )
