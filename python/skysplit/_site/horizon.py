"""A horizon profile, from a Series or a PVGIS file."""

from __future__ import annotations

import json
import os
import re
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from skysplit._base.arrays import as_floats
from skysplit._errors import InputError

Profile = tuple[tuple[float, float], ...]
"""A horizon: pairs of azimuth and elevation."""

_LARGEST_FILE = 2**22
_AS_SERIES = "a Series of elevations in degrees, indexed by azimuth clockwise from north"


def as_profile(horizon: object) -> Profile:
    """Pairs of azimuth and elevation, rising from north, with no azimuth twice."""
    if isinstance(horizon, str | os.PathLike):
        horizon = _read_pvgis(Path(horizon).expanduser())
    if not isinstance(horizon, pd.Series):
        raise InputError(
            f"horizon must be {_AS_SERIES}, or the path of a PVGIS horizon file, not "
            f"{type(horizon).__name__}."
        )
    if horizon.empty:
        raise InputError("The horizon has no points. For flat ground, leave horizon= out.")
    if (
        isinstance(horizon.index, pd.RangeIndex)
        and 0 < horizon.index.max() == len(horizon) - 1 < 359
    ):
        raise InputError(f"The horizon's index counts its rows. It must be {_AS_SERIES}.")
    azimuths = as_floats(horizon.index, "The horizon's index of azimuths")
    elevations = as_floats(horizon, "The horizon")
    if len(wrong := azimuths[~((azimuths >= 0) & (azimuths <= 360))]):
        raise InputError(
            f"The horizon has the azimuth {wrong[0]:g}°, but azimuths run from 0 to 360°, "
            "clockwise from north. If yours count from south, as PVGIS's do, add 180 to the index."
        )
    if len(wrong := azimuths[~(np.abs(elevations) <= 90)]):
        raise InputError(
            f"The horizon's elevation at the azimuth {wrong[0]:g}° is missing or beyond ±90°. Give "
            "angles in degrees, and drop the points that are not known."
        )
    points = sorted(set(zip((azimuths % 360).tolist(), elevations.tolist(), strict=True)))
    for (azimuth, low), (following, high) in pairwise(points):
        if azimuth == following:
            raise InputError(
                f"The horizon has two elevations at the azimuth {azimuth:g}° ({low:g}° and "
                f"{high:g}°; 360° is 0°). Keep one, or for a wall set them 0.01° apart."
            )
    return tuple(points)


def as_series(profile: Profile) -> pd.Series[float]:
    azimuths, elevations = zip(*profile, strict=True)
    return pd.Series(elevations, index=pd.Index(azimuths, name="azimuth"), name="elevation")


def _read_pvgis(path: Path) -> pd.Series[Any]:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read the horizon file {path}: {error}.") from None
    try:
        if len(content) > _LARGEST_FILE:
            raise ValueError("it is larger than 4 MB")
        wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = content.decode("utf-16" if wide else "utf-8-sig", errors="replace")
        points = _from_json(text) if text.lstrip().startswith("{") else _from_table(text)
        azimuths = [azimuth + 180 for azimuth, _ in points]
        # PVGIS always goes once around, so anything less has been cut short.
        if len(points) < 3 or 360 - np.ptp(azimuths) > 1.001 * np.diff(sorted(azimuths)).max():
            raise ValueError("its azimuths do not go all the way around")
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not a whole PVGIS horizon file: {error}. Download the horizon as JSON or "
            f"CSV, or pass {_AS_SERIES}."
        ) from None
    return pd.Series([elevation for _, elevation in points], index=azimuths)


def _from_json(text: str) -> list[tuple[float, float]]:
    try:
        profile = json.loads(text)["outputs"]["horizon_profile"]
        return [(float(point["A"]), float(point["H_hor"])) for point in profile]
    except (KeyError, TypeError, OverflowError):
        raise ValueError("it has no horizon_profile with numbers for A and H_hor") from None


def _from_table(text: str) -> list[tuple[float, float]]:
    """The rows between the line that names the columns and the legend."""
    lines = enumerate(text.splitlines(), start=1)
    header = next((line for _, line in lines if re.match(r'\W*A["\s,;]+H_hor\b', line)), None)
    if header is None:
        raise ValueError("no line names the columns A and H_hor")
    points = []
    for number, line in lines:
        cells = re.findall(r'[^\s;"]+', line.replace(",", " " if "," in header else "."))
        if cells and cells[0] == "A:":
            break
        try:
            if cells:
                points.append((float(cells[0]), float(cells[1])))
        except (ValueError, IndexError):
            raise ValueError(f"line {number} does not start with two numbers") from None
    return points
