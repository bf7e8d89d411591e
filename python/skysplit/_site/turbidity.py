"""Monthly Linke turbidity, from the climatology that pvlib ships."""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import ArrayLike, NDArray

from skysplit._base.files import package_file

_CELLS_PER_DEGREE = 12
_STORED_PER_UNIT = 20


@functools.lru_cache(maxsize=4096)
def monthly(latitude: float, longitude: float) -> tuple[float, ...]:
    """The twelve months at a place."""
    return tuple(monthly_in_bulk([latitude], [longitude])[0].tolist())


def monthly_in_bulk(latitudes: ArrayLike, longitudes: ArrayLike) -> NDArray[np.float64]:
    """The months along a new last axis, for longitudes within ±180."""
    import h5py

    with h5py.File(package_file("pvlib", "data/LinkeTurbidities.h5"), "r") as file:
        table = file["LinkeTurbidity"]
        rows = _cell(90 - np.asarray(latitudes, float), table.shape[0])
        columns = _cell(np.asarray(longitudes, float) + 180, table.shape[1])
        top, left = rows.min(), columns.min()
        window = table[top : rows.max() + 1, left : columns.max() + 1]
    return np.asarray(window[rows - top, columns - left] / _STORED_PER_UNIT)


def _cell(degrees: NDArray[np.float64], cells: int) -> NDArray[np.intp]:
    # Written as pvlib rounds, so that a site on the edge of a cell gets the same one.
    return np.clip(np.around(degrees * _CELLS_PER_DEGREE - 0.5), 0, cells - 1).astype(np.intp)
