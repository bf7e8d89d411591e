"""A place on Earth."""

from __future__ import annotations

import copy
import os
import re
from typing import Any

import pandas as pd

from skysplit import _core
from skysplit._base.arrays import as_number
from skysplit._errors import InputError

from .climate import zone
from .horizon import Profile, as_profile, as_series


class Site:
    """A place where irradiance is measured. It cannot be changed once made.

    A pvlib `Location` is accepted wherever a site is. Its time zone is not used.

    Parameters
    ----------
    latitude : float
        Degrees north, from −90 to 90.
    longitude : float
        Degrees east, from −180 to 180. A value from 180 to 360 is taken as west.
    altitude : float, default 0
        Metres above sea level.
    climate : str, optional
        The Köppen zone, `"A"` to `"E"`, or a full class such as `"Cfb"`. By default the zone is
        looked up from the coordinates. At sea it is that of the nearest land.
    horizon : pandas.Series or path, optional
        The skyline. A Series holds elevations in degrees, indexed by azimuth from 0 to 360°
        clockwise from north. A path names a PVGIS horizon file, in JSON or CSV. Straight lines join
        the points.
    name : str, optional
        A name for plots and saved models.

    See Also
    --------
    estimate_horizon : Make a horizon from measurements.

    Examples
    --------
    >>> import skysplit as sk
    >>> sk.Site(46.458, 11.329, altitude=265, name="Bolzano")
    Site(46.458, 11.329, altitude=265.0, name='Bolzano')
    """

    def __init__(
        self,
        latitude: float,
        longitude: float,
        *,
        altitude: float = 0,
        climate: str | None = None,
        horizon: pd.Series[Any] | str | os.PathLike[str] | None = None,
        name: str | None = None,
    ) -> None:
        self._latitude = as_number("latitude", latitude, -90, 90, "degrees north; is it swapped?")
        east = as_number("longitude", longitude, -180, 360, "degrees east, negative to the west")
        self._longitude = east - 360 if east > 180 else east
        self._altitude = checked_altitude(altitude)
        if climate is not None and not re.fullmatch(r"(?i)[A-E]([fmwst][abcdhk]?)?", str(climate)):
            raise InputError(
                f"climate={climate!r} is not a Köppen zone. Give 'A' to 'E' or a class such as "
                "'Cfb', or leave it out to have it looked up."
            )
        self._climate = None if climate is None else climate[0].upper() + climate[1:]
        self._horizon = None if horizon is None else as_profile(horizon)
        self._name = None if name is None else str(name)

    @property
    def latitude(self) -> float:
        """Degrees north."""
        return self._latitude

    @property
    def longitude(self) -> float:
        """Degrees east, within ±180."""
        return self._longitude

    @property
    def altitude(self) -> float:
        """Metres above sea level."""
        return self._altitude

    @property
    def climate(self) -> str:
        """The Köppen zone as it was given, or else the letter that the map gives."""
        return self._climate or zone(self._latitude, self._longitude)

    @property
    def horizon(self) -> pd.Series[float] | None:
        """A copy of the skyline's elevation by azimuth from north, in degrees; or None."""
        return None if self._horizon is None else as_series(self._horizon)

    @property
    def sky_view_factor(self) -> float:
        """The share of an isotropic sky's light that the horizon leaves to a horizontal sensor.

        It is the mean of cos²(elevation) over the azimuth, and 1 without a horizon.
        """
        return 1.0 if self._horizon is None else _core.sky_view(self._horizon)

    def with_horizon(self, horizon: pd.Series[Any] | str | os.PathLike[str] | None) -> Site:
        """Give the same place with another horizon, or with none.

        Parameters
        ----------
        horizon : pandas.Series, path or None
            Elevations in degrees by azimuth, or a PVGIS horizon file, as for `Site`.

        Returns
        -------
        Site
            A new site. This one is unchanged.

        Examples
        --------
        >>> import pandas as pd, skysplit as sk
        >>> ridge = pd.Series(30.0, index=[0, 90, 180, 270])
        >>> round(sk.Site(46.03, 7.75).with_horizon(ridge).sky_view_factor, 2)
        0.75
        """
        site = copy.copy(self)
        site._horizon = None if horizon is None else as_profile(horizon)
        return site

    @property
    def name(self) -> str | None:
        """The name that was given, or None."""
        return self._name

    def _key(self) -> tuple[object, ...]:
        place = (self._latitude, self._longitude, self._altitude)
        return (*place, self._climate, self._horizon, self._name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Site) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        given = {"altitude": self._altitude, "climate": self._climate, "name": self._name}
        keywords = "".join(f", {key}={value!r}" for key, value in given.items() if value)
        if self._horizon is not None:
            highest = max(elevation for _, elevation in self._horizon)
            keywords += f", horizon=<{len(self._horizon)} points, up to {highest:.3g}°>"
        return f"Site({self._latitude!r}, {self._longitude!r}{keywords})"


def as_site(site: object) -> Site:
    """A `Site` from one, or from a pvlib `Location`."""
    if isinstance(site, Site):
        return site
    if hasattr(site, "latitude") and hasattr(site, "longitude"):
        altitude = getattr(site, "altitude", None) or 0
        return Site(
            site.latitude, site.longitude, altitude=altitude, name=getattr(site, "name", None)
        )
    raise InputError(
        f"site must be a skysplit.Site or a pvlib Location, not {type(site).__name__}. "
        "Pass site=sk.Site(latitude, longitude, altitude=...)."
        + (" A model's name goes in model=." if isinstance(site, str) else "")
    )


def profile_of(site: Site) -> Profile | None:
    """The site's horizon as the core takes it."""
    return site._horizon


def require_horizon(site: Site, option: str) -> None:
    if profile_of(site) is None:
        raise InputError(
            f"{option}=True needs the site's horizon. Pass horizon= to sk.Site; "
            "sk.estimate_horizon(station) makes one from measurements."
        )


def checked_altitude(altitude: float) -> float:
    return as_number("altitude", altitude, -500, 9000, "metres above sea level")
