"""A site's skyline, under the paths of the sun."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from skysplit._base.arrays import Floats
from skysplit._irradiance.predictors import predictors
from skysplit._site.site import Site, as_site
from skysplit._station.station import Station

from . import _style

_PATHS = {"21 June": "2021-06-21", "20 March": "2021-03-20", "21 December": "2021-12-21"}
_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def horizon(site: Site | Station | Any, *, ax: Axes | None = None) -> Axes:
    """The site's horizon, and the sun's paths at the solstices and an equinox.

    The view faces the equator. Dots mark the whole hours of solar time.

    Parameters
    ----------
    site : Site or Station
        The place. If it has no horizon, only the sun's paths are drawn.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import skysplit as sk
    >>> ax = sk.plot.horizon(sk.Site(46.5, 11.3))
    """
    site = site.site if isinstance(site, Station) else as_site(site)
    left = 0 if site.latitude >= 0 else -180
    ax = _style.axes(ax, (8, 3.6))
    top = 10.0
    if (skyline := site.horizon) is not None:
        around = np.linspace(left, left + 360, 1441)
        heights = np.interp(around, skyline.index, skyline, period=360)
        label = f"horizon (sky view {site.sky_view_factor:.2f})"
        ax.fill_between(around, 0, heights, color="0.45", alpha=0.6, lw=0, zorder=3, label=label)
        top = max(top, heights.max())
    for place, (name, day) in enumerate(_PATHS.items()):
        azimuth, elevation, hour = _path(site, day)
        azimuth = (azimuth - left) % 360 + left
        wraps = np.abs(np.diff(azimuth, prepend=azimuth[0])) > 180
        hours = np.flatnonzero(np.diff(np.floor(hour))) + 1
        colour = _style.colour(place)
        ax.plot(azimuth, np.where(wraps, np.nan, elevation), color=colour, label=name)
        ax.plot(azimuth[hours], elevation[hours], ".", color=colour)
        top = max(top, elevation.max())
    ticks = range(left, left + 361, 45)
    ax.set_xticks(ticks, [f"{tick % 360}\n{_POINTS[tick // 45 % 8]}" for tick in ticks])
    ax.set(xlim=(left, left + 360), ylim=(0, min(top + 8, 90)))
    ax.set(xlabel=_style.title("azimuth"), ylabel="Elevation (°)")
    ax.legend(fontsize="small", loc="best")
    return ax


def _path(site: Site, day: str) -> tuple[Floats, Floats, Floats]:
    midnight = pd.Timestamp(day, tz="UTC") - pd.Timedelta(hours=site.longitude / 15)
    minutes = pd.Series(0.0, pd.date_range(midnight, periods=1441, freq="min"))
    station = Station(minutes, site, label="instant")
    azimuth, elevation, hour = (
        predictors(station, ["azimuth", "elevation", "solar_time"]).to_numpy().T
    )
    return azimuth, elevation, hour
