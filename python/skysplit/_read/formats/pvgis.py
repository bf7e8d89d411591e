"""Typical years from the European Commission's PVGIS, as CSV or JSON."""

from __future__ import annotations

import io
import re

from ..._errors import InputError
from ..._site import Site
from ..layout import Column, Layout
from ..table import FrameTable, NoIrradianceError, Table, cell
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
        return _layout(header, {"ghi": "G(i)"}, label, [], None)
    offset = re.search(r"Irradiance Time Offset \(h\):\s*(\S+)", titles)
    label, notes = timing(number(offset[1], "time offset") if offset else None)
    return _layout(header, _COLUMNS, label, notes, None)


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
        label, notes = timing(None if offset is None else float(offset))
        frame = data.tz_localize(None).reset_index(names="time")
    except Exception as error:  # pvlib lets through whatever a damaged file causes
        raise InputError(f"The PVGIS file is damaged ({error!r}). Fetch it again.") from error
    return FrameTable(frame), _layout(0, _COLUMNS, label, notes, site)


def timing(offset: float | None) -> tuple[str, list[str]]:
    """The label for values that belong `offset` hours after their stamps, and what to tell."""
    if offset is None:
        return "instant", ["It does not say how long after each stamp its satellite looked."]
    if abs(offset - 0.5) < 1e-3:
        return "start", []
    seconds = round(offset * 3600)
    if not seconds:
        return "instant", []
    return "instant", [
        f"Its values belong {seconds / 60:.1f} minutes after the stamps, which are kept as "
        f"written. To move them there, pass shift='{seconds}s'."
    ]


def _layout(
    header: int, columns: dict[str, Column], label: str, notes: list[str], site: Site | None
) -> Layout:
    return Layout(
        "a PVGIS file",
        header=header,
        columns={"time": 0, **columns},
        usual_names=False,
        units={"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2", "pressure": "Pa"},
        tz=UTC,
        label=label,
        site=site,
        notes=["Its irradiance is modelled.", *notes],
    )
