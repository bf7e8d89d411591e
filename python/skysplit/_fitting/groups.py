"""The classes of rows that `evaluate(by=...)` scores apart."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from skysplit._base.arrays import as_floats
from skysplit._errors import InputError, choose
from skysplit._irradiance.predictors import predictors
from skysplit._station.columns import aligned
from skysplit._station.station import Station, record_of

_SKY_CLASSES = ["overcast", "partly cloudy", "clear"]
_SKY_EDGES = {
    "sky": [0.3, 0.7],
    "laiti": [0.3, 0.7],
    # That paper's clear class starts at 0.6 itself.
    "rodriguez_munoz": [0.2, float(np.nextafter(0.6, 0))],
}


def groups(station: Station, by: str | Sequence[float] | pd.Series[Any]) -> pd.Series[Any]:
    """The class of each row of the frame, as a categorical Series with a name."""
    if isinstance(by, pd.Series):
        classes = aligned(by, record_of(station).index, "by=").astype("category")
        return classes.rename("group" if by.name in (None, "model", "station") else str(by.name))
    if not isinstance(by, str):
        edges = clearness_edges(by, "by")
        between = [f"{low:g} < kt ≤ {high:g}" for low, high in itertools.pairwise(edges)]
        return _by_sky(station, edges, [f"kt ≤ {edges[0]:g}", *between, f"kt > {edges[-1]:g}"])
    if choose("grouping", by, [*_SKY_EDGES, "month", "elevation"]) in _SKY_EDGES:
        return _by_sky(station, _SKY_EDGES[by], _SKY_CLASSES)
    if by == "month":
        return pd.Series(record_of(station).solar_middles().month, name="month").astype("category")
    lows = range(0, 90, 10)
    names = [f"{low}–{low + 10}°" for low in lows]
    return pd.cut(
        predictors(station, "elevation")["elevation"], [*lows, 91], right=False, labels=names
    )


def clearness_edges(edges: Sequence[float], argument: str) -> list[float]:
    values = np.atleast_1d(as_floats(edges, f"{argument}="))
    if values.ndim > 1 or not 0 < len(values) <= 100 or not (np.diff(values, prepend=-1) > 0).all():
        raise InputError(
            f"{argument}= takes rising edges of the clearness index, such as [0.3, 0.7]. "
            "Give a class for each row as a Series."
        )
    return [float(value) for value in values]


def _by_sky(station: Station, edges: list[float], names: list[str]) -> pd.Series[Any]:
    clearness = predictors(station, "clearness_index")["clearness_index"]
    return pd.cut(clearness, [-np.inf, *edges, np.inf], labels=names).rename("sky")
