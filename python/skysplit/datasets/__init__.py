"""Stations to try things on: a synthetic one, pvlib's sample, and a folder of measured ones."""

from __future__ import annotations

import importlib.resources
import numbers
from typing import Any

import pandas as pd

from skysplit._errors import InputError
from skysplit._read import read
from skysplit._site.band import Band
from skysplit._site.site import Site, as_site
from skysplit._station.station import Station
from skysplit._time.steps import StepLike

from ._build import build
from ._measured import credit, folder, listing, measured, sources
from ._synthetic import simulate

__all__ = ["build", "credit", "folder", "greensboro", "listing", "measured", "sources", "synthetic"]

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

    Parameters
    ----------
    site : Site or pvlib.location.Location, optional
        By default, 45° N, 10° E.
    step : str or Timedelta, default "1h"
        From `"1s"` to `"1MS"`.
    start : str or Timestamp, default "2021-01-01"
        The first day, in the whole-hour zone nearest the longitude.
    days : int, default 365
        The length of the record.
    seed : int, default 0
        A whole number from 0, which sets the weather.
    band : Band, "cm121" or "eppley", default "cm121"
        The shadow band over the `dhi_band` channel.

    Returns
    -------
    Station
        With `ghi`, `dhi`, `dni` and `dhi_band` in W/m², labelled by start.

    Examples
    --------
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

    Returns
    -------
    Station
        With `ghi`, `dhi` and `dni` in W/m², and the weather, labelled by end.

    References
    ----------
    Wilcox, S. and Marion, W. (2008). Users manual for TMY3 data sets. NREL/TP-581-43156.

    Examples
    --------
    >>> import skysplit as sk
    >>> len(sk.datasets.greensboro().frame)
    8760
    """
    sample = importlib.resources.files("pvlib") / "data" / "723170TYA.CSV"
    with importlib.resources.as_file(sample) as path:
        return read(path)
