"""How far the means of sound sensors can miss closure, since the sun moves within a row."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from skysplit import _core
from skysplit._station.rows import Rows
from skysplit._time.steps import DAY

_BRIGHTEST_BEAM = 1000.0  # W/m²
_LIMIT = 0.08
"""BSRN's, on closure."""


def closes_with_sweep(rows: Rows) -> NDArray[np.bool_]:
    """The rows that close, if the sun may have shone only in their highest or lowest part.

    Closure multiplies the mean of DNI by the mean cosine of the zenith angle. If the sun shines for
    a share of the row, the cosine of that share can differ by the rest times half its range.
    """
    inputs = dict(rows.inputs)
    if rows.label == "instant" or not rows.step or not {"ghi", "dhi", "dni"} <= inputs.keys():
        return np.zeros(len(rows.ticks), bool)
    ghi, dhi, dni = (
        np.where(np.isfinite(inputs[name]), inputs[name], np.nan) for name in ("ghi", "dhi", "dni")
    )
    (cosine,) = _core.predictors(rows, ["cos_zenith"], None)
    half_range = math.pi * rows.step / DAY * math.cos(math.radians(rows.place.latitude))
    sweep = half_range * dni * np.clip(1 - dni / _BRIGHTEST_BEAM, 0, 1)
    parts = dhi + dni * cosine
    return np.asarray((np.abs(ghi - parts) <= _LIMIT * parts + sweep) & (dhi <= ghi))
