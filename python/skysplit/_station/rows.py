"""A station as the Rust core takes it: plain arrays, in rising order, with no stamp twice."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from skysplit._base.arrays import Floats
from skysplit._site.band import Band
from skysplit._site.horizon import Profile


class Place(NamedTuple):
    latitude: float
    longitude: float
    altitude: float
    linke_turbidity: tuple[float, ...] | None = None
    atmosphere_altitude: float | None = None
    horizon: Profile | None = None
    sky_view: bool = False
    """Whether diffuse fractions are lowered for the sky that the horizon hides."""
    band: Band | None = None
    aerosol: tuple[float, ...] | None = None
    """The climatology's aerosol optical depth in each month."""
    modelled: bool = False


class Rows(NamedTuple):
    ticks: NDArray[np.int64]
    ticks_per_second: int
    label: str
    step: float | None
    """In seconds; None for months."""
    inputs: list[tuple[str, Floats]]
    place: Place
    clear_sky: str | None
