"""A place on Earth."""

from __future__ import annotations

import re
from typing import Any

from . import _climate
from ._errors import InputError


class Site:
    """A place where irradiance is measured. It cannot be changed once made.

    A pvlib `Location` is accepted wherever a site is; its time zone is not used.

    Args:
        latitude: Degrees north, from −90 to 90.
        longitude: Degrees east, from −180 to 180. Up to 360 is taken as west.
        altitude: Metres above sea level.
        climate: The Köppen zone, `"A"` to `"E"`, or a full class such as `"Cfb"`. Without it, the
            zone is looked up from the coordinates; at sea it is that of the nearest land.
        horizon: The terrain's elevation by azimuth.
        name: For plots and saved models.
    """

    __module__ = "skysplit"

    def __init__(
        self,
        latitude: float,
        longitude: float,
        *,
        altitude: float = 0,
        climate: str | None = None,
        horizon: Any = None,
        name: str | None = None,
    ) -> None:
        self._latitude = _number("latitude", latitude, -90, 90, "degrees north; is it swapped?")
        east = _number("longitude", longitude, -180, 360, "degrees east, negative to the west")
        self._longitude = east - 360 if east > 180 else east
        self._altitude = checked_altitude(altitude)
        if climate is not None and not re.fullmatch(r"(?i)[A-E]([fmwst][abcdhk]?)?", str(climate)):
            raise InputError(
                f"climate={climate!r} is not a Köppen zone. Give 'A' to 'E' or a class such as "
                "'Cfb', or leave it out to have it looked up."
            )
        self._climate = None if climate is None else climate[0].upper() + climate[1:]
        self._horizon = horizon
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
        return self._climate or _climate.zone(self._latitude, self._longitude)

    @property
    def horizon(self) -> Any:
        """The terrain's elevation by azimuth, or None."""
        return self._horizon

    @property
    def name(self) -> str | None:
        """The name that was given, or None."""
        return self._name

    def _key(self) -> tuple[object, ...]:
        return (self._latitude, self._longitude, self._altitude, self._climate, self._name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Site) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        given = {"altitude": self._altitude, "climate": self._climate, "name": self._name}
        keywords = "".join(f", {key}={value!r}" for key, value in given.items() if value)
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
    )


def checked_altitude(altitude: float) -> float:
    return _number("altitude", altitude, -500, 9000, "metres above sea level")


def _number(name: str, value: Any, low: float, high: float, unit: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = float("nan")
    if not low <= number <= high:
        raise InputError(f"{name} must be a number from {low} to {high} ({unit}), not {value}.")
    return number
