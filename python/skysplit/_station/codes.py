"""The numbers that loggers and archives write in place of a missing irradiance."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from skysplit._base.arrays import Floats

_FILL = 1e15  # NetCDF fills with 9.97e36, and CMIP with 1e20
_NEGATIVE = (-99, -99.9, -99.99, -999, -999.9, -999.99, -6999, -7999, -9999, -9999.9, -99999)
_POSITIVE = (9999, 9999.9, 99999, 99999.9, 999999)


def is_code(values: Floats) -> NDArray[np.bool_]:
    """Which values are codes, whatever the unit. A positive one must stand above all the rest."""
    size = np.abs(values)
    found = (size > _FILL) & (size < np.inf)
    rows = np.flatnonzero(((values <= -98) | (values > 9998)) & (size <= _FILL))
    rounded = values[rows].round(2)  # codes that were stored in 32 bits
    found[rows[np.isin(rounded, _NEGATIVE)]] = True
    is_nines = np.isin(rounded, _POSITIVE)
    highest = rounded[~is_nines].max(initial=0.0)
    found[rows[is_nines & (rounded > highest)]] = True
    return found
