"""Typical years from the European Commission's PVGIS, as CSV or JSON."""

from __future__ import annotations

import io
import re
from dataclasses import replace

from skysplit._errors import InputError
from skysplit._read.cells.table import FrameTable, NoIrradianceError, Table, cell
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._site.site import Site

from .head import UTC, find_row, number

_COLUMNS: dict[str, Column] = {"ghi": "G(h)", "dni": "Gb(n)", "dhi": "Gd(h)", "pressure": "SP"}
_ON_A_PLANE = (
    "This PVGIS series is on an inclined plane, or in parts, and has no global horizontal "
    "irradiance. Download a typical year, or a series with a slope of 0 and no components."
)


def csv_file(table: Table) -> Layout | None:
    if not cell(table.head[0], 0).startswith("Latitude (decimal degrees)"):
        return None
    header = find_row(table, r"time(\(utc\))?", within=40)
    if header is None:
        return None
    titles = "\n".join(" ".join(row) for row in table.head[:header])
    if "G(h)" not in table.head[header]:
        if "G(i)" not in table.head[header] or not re.search(r"Slope:\s*0 deg", titles):
            raise NoIrradianceError(_ON_A_PLANE)
        # ERA5's hourly means are stamped at half past, and satellites' images at their own time.
        label = "center" if "ERA5" in titles else "instant"
        return replace(_layout(header, {"ghi": "G(i)"}), label=label)
    offset = re.search(r"Irradiance Time Offset \(h\):\s*(\S+)", titles)
    return timed(_layout(header, _COLUMNS), number(offset[1], "time offset") if offset else None)


def json_file(text: bytes) -> tuple[Table, Layout] | None:
    if not re.match(rb'\s*(\{\s*"|\[\s*[{\[])', text):
        return None
    if b'"horizon_profile"' in text:
        raise NoIrradianceError(
            "It is a horizon profile from PVGIS, and holds no irradiance. "
            "Pass its path to the site: Site(latitude, longitude, horizon=path)."
        )
    if b'"tmy_hourly"' not in text:
        raise NoIrradianceError("It is JSON, and not a typical year from PVGIS. Save it as CSV.")
    from pvlib.iotools import read_pvgis_tmy

    try:
        data, meta = read_pvgis_tmy(io.StringIO(text.decode()), "json", map_variables=False)
        place = meta["inputs"]["location"]
        site = Site(place["latitude"], place["longitude"], altitude=place["elevation"])
        offset = place.get("irradiance_time_offset")
        layout = timed(_layout(0, _COLUMNS, site), None if offset is None else float(offset))
        frame = data.tz_localize(None).reset_index(names="time")
    except Exception as error:  # pvlib lets through whatever a damaged file causes
        raise InputError(f"The PVGIS file is damaged ({error!r}). Fetch it again.") from error
    return FrameTable(frame), layout


def timed(layout: Layout, offset: float | None) -> Layout:
    """The layout for values that belong `offset` hours after their stamps."""
    if offset is None:
        note = "It does not say how long after each stamp its satellite looked."
        return replace(layout, label="instant", notes=[*layout.notes, note])
    if not abs(offset) <= 1:
        raise InputError(f"Its time offset of {offset:g} h is damaged. Fetch the file again.")
    if abs(offset - 0.5) < 1e-3:
        return replace(layout, label="start")
    return replace(layout, label="instant", lag=round(offset * 3600))


def _layout(header: int, columns: dict[str, Column], site: Site | None = None) -> Layout:
    return Layout(
        "a PVGIS file",
        header=header,
        columns={"time": 0, **columns},
        usual_names=False,
        units={"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "pressure": "Pa"},
        tz=UTC,
        site=site,
        notes=["Its irradiance is modelled."],
    )
