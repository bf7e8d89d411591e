"""Stations to try things on: a synthetic one, pvlib's sample, and a folder of measured ones."""

from __future__ import annotations

import importlib.resources
import numbers
import os
from pathlib import Path
from typing import Any

import pandas as pd

from skysplit._errors import InputError, choose, import_extra
from skysplit._read import read
from skysplit._site.band import Band
from skysplit._site.site import Site, as_site
from skysplit._station.station import Station
from skysplit._time.steps import StepLike

from ._synthetic import simulate

__all__ = ["credit", "folder", "greensboro", "listing", "measured", "synthetic"]

_NOWHERE = Site(45, 10, altitude=200, climate="C", name="synthetic")


def synthetic(
    site: Site | Any = None,
    *,
    step: StepLike = "1h",
    start: str | pd.Timestamp = "2021-01-01",
    days: int = 365,
    seed: int = 0,
    band: Band | str = "cm121",
) -> Station:
    """A synthetic station, for examples and tests. Its numbers say nothing about any model.

    Spells of weather last about a day and single clouds some minutes. The sun beside a bright cloud
    lifts GHI above the clear sky. The sensors have 1% of noise, and a site's horizon casts its
    shadow. Steps over a minute are means of the same minutes, so one seed is one weather.

    Args:
        site: By default, 45° N, 10° E.
        step: From `"1s"` to `"1MS"`.
        start: The first day, in the whole-hour zone nearest the longitude.
        days: The length of the record.
        seed: A whole number from 0.
        band: The shadow band over the `dhi_band` channel.

    Returns:
        A station with `ghi`, `dhi`, `dni` and `dhi_band`, labelled by start.

    Examples:
        >>> import skysplit as sk
        >>> sk.datasets.synthetic(step="10min", days=2).frame.shape
        (288, 4)
    """
    for name, value, least in (("days", days, 1), ("seed", seed, 0)):
        if not (isinstance(value, numbers.Integral) and value >= least):
            raise InputError(f"{name} must be a whole number from {least}, not {value!r}.")
    try:
        first = pd.Timestamp(start).tz_localize(None).normalize()
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"start must be a date such as '2021-01-01', not {start!r}.") from None
    return simulate(_NOWHERE if site is None else as_site(site), step, first, days, seed, band)


def greensboro() -> Station:
    """The hours of Greensboro, North Carolina, that pvlib ships (NREL's TMY3).

    It is a typical year, joined from months of different years, and its diffuse and direct parts
    are largely modelled. Use it to try calls, and not to judge models.
    """
    sample = importlib.resources.files("pvlib") / "data" / "723170TYA.CSV"
    with importlib.resources.as_file(sample) as path:
        return read(path)


def folder() -> Path | None:
    """The folder of measured stations that `SKYSPLIT_DATA` names, or None if that is not set.

    It holds `stations.csv`, with the columns `code`, `name`, `latitude`, `longitude`, `altitude`,
    `climate`, `label` and `provider`; and for each code `stations/CODE.parquet`, with a `time`
    column in UTC and those of a `Station`.
    """
    name = os.environ.get("SKYSPLIT_DATA")
    return Path(name).expanduser() if name else None


def listing() -> pd.DataFrame:
    """The measured stations in `folder`, by code."""
    path = _existing("stations.csv")
    table = pd.read_csv(path, dtype={"code": str}, keep_default_na=False, na_values=[""])
    needed = ["code", "name", "latitude", "longitude", "altitude", "climate", "label", "provider"]
    if lacking := [name for name in needed if name not in table]:
        raise InputError(f"{path} lacks the columns {', '.join(lacking)}. Add them.")
    return table.set_index("code")


def measured(code: str, **options: Any) -> Station:
    """A measured station from `folder`, uncleaned, with its code as the site's name.

    Args:
        code: One of those in `listing`.
        **options: For `Station`, such as `band="cm121"`.
    """
    row = _described(code)
    import_extra("pyarrow", "files")
    frame = pd.read_parquet(_existing(f"stations/{code}.parquet")).set_index("time")
    site = Site(
        row["latitude"],
        row["longitude"],
        altitude=row["altitude"],
        climate=None if pd.isna(row["climate"]) else row["climate"],
        name=code,
    )
    return Station(frame, site, **{"label": row["label"], **options})


def credit(*codes: str) -> str:
    """A line for each of these measured stations, with its place and who measured it."""
    rows = {code: _described(code) for code in codes}
    return "\n".join(f"{code}: {r['name']}. Data: {r['provider']}." for code, r in rows.items())


def _described(code: str) -> dict[Any, Any]:
    table = listing()
    return table.loc[choose("station", code, table.index)].to_dict()


def _existing(name: str) -> Path:
    root = folder()
    if root is None:
        raise InputError(
            "No folder of measured stations is known. Set SKYSPLIT_DATA to one, or use "
            "sk.datasets.synthetic()."
        )
    if not (root / name).is_file():
        raise InputError(f"There is no {root / name}. Check the folder that SKYSPLIT_DATA names.")
    return root / name
