"""A station as the Rust core takes it: plain arrays, in rising order, with no stamp twice."""

from __future__ import annotations

from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ._errors import InputError

if TYPE_CHECKING:
    from ._band import Band

Floats = NDArray[np.float64]
Profile = tuple[tuple[float, float], ...]
"""A horizon: pairs of azimuth and elevation."""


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


class Rows(NamedTuple):
    ticks: NDArray[np.int64]
    ticks_per_second: int
    label: str
    step: float | None
    """In seconds; None for months."""
    inputs: list[tuple[str, Floats]]
    place: Place
    clear_sky: str | None


def as_floats(values: Any, name: str) -> Floats:
    """Numbers of any dtype as contiguous float64, with NaN for what is missing.

    The result may share memory with `values`, and must not be written to.
    """
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "kind", "") in ("c", "m", "M"):
        raise InputError(f"{name} must hold real numbers, not {dtype}.")
    try:
        if isinstance(values, pd.Series | pd.Index) and dtype != np.float64:
            values = values.to_numpy(dtype=np.float64, na_value=np.nan)
        elif np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        floats = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must hold numbers ({error}). Convert it with "
            "pandas.to_numeric(..., errors='coerce')."
        ) from None
    return np.require(floats, requirements=["C", "A"])


def as_share(interval: object) -> float | None:
    """`interval=` as the core takes it; the core checks its range."""
    if interval is None:
        return None
    if isinstance(interval, bool) or not isinstance(interval, Real):
        raise InputError(f"interval must be a number such as 0.8 for 80%, not {interval!r}.")
    return float(interval)
