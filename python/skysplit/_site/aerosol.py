"""Monthly aerosol optical depth at 550 nm, from a table that `training/aerosol.py` makes.

Contains modified Copernicus Atmosphere Monitoring Service Information 2026. Neither the European
Commission nor ECMWF is responsible for any use that may be made of this information.

`multiscale:v2` was trained on exactly these values, so neither they nor this look-up may change.
"""

from __future__ import annotations

import functools
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

TABLE = Path(__file__).with_name("aerosol.npz")
# A depth is stored as a count of equal steps of its logarithm, and a height as one of metres.
LEAST_DEPTH = 0.01
LOG_STEP = 0.05
HEIGHT_STEP = 50
# Above the mean height of its cell, a site has 1/e of the aerosol after so many metres.
SCALE_HEIGHT = 2500


@functools.lru_cache(maxsize=4096)
def monthly(latitude: float, longitude: float, altitude: float) -> tuple[float, ...]:
    """The twelve months at a place."""
    return tuple(monthly_in_bulk([latitude], [longitude], [altitude])[0].tolist())


def monthly_in_bulk(
    latitudes: ArrayLike, longitudes: ArrayLike, altitudes: ArrayLike
) -> NDArray[np.float64]:
    """The months along a new last axis, interpolated between the four nearest points."""
    table = _table()
    rows, columns = table.shape[:2]
    north = (np.asarray(latitudes, float) + 90) * (rows - 1) / 180
    east = (np.asarray(longitudes, float) + 180) * columns / 360
    row, column = np.minimum(north.astype(np.intp), rows - 2), np.floor(east).astype(np.intp)
    up, right = (north - row)[..., None], (east - column)[..., None]

    def along(row: NDArray[np.intp]) -> NDArray[np.float64]:
        left_point, right_point = table[row, column % columns], table[row, (column + 1) % columns]
        return np.asarray((1 - right) * left_point + right * right_point)

    stored = (1 - up) * along(row) + up * along(row + 1)
    # A site below its cell gets no more: an altitude of 0 often means that none was given.
    above = np.maximum(np.asarray(altitudes, float)[..., None] - HEIGHT_STEP * stored[..., 12:], 0)
    return np.asarray(LEAST_DEPTH * np.exp(LOG_STEP * stored[..., :12] - above / SCALE_HEIGHT))


@functools.cache
def _table() -> NDArray[np.uint8]:
    """By latitude and longitude: the twelve months' depths, then the height."""
    with np.load(TABLE) as file:
        return np.moveaxis(np.concatenate([file["depth"], file["height"][None]]), 0, -1)
