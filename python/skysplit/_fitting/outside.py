"""Estimates that were made elsewhere, as DHI on a station's rows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import InputError
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of

Values: TypeAlias = "pd.Series[Any] | pd.DataFrame | NDArray[Any]"
Outside: TypeAlias = "Values | Callable[[Station], Values]"
_LARGEST_FRACTION = 1.5
_LEAST_BRIGHT_READING = 50.0


def is_outside(estimate: object) -> bool:
    if isinstance(estimate, np.ndarray):
        return estimate.dtype.kind in "fiu"
    if isinstance(estimate, pd.Series):
        # A column of names, such as one from a table of models, is a list of models.
        return isinstance(estimate.index, pd.DatetimeIndex) or estimate.dtype.kind in "fiu"
    return isinstance(estimate, pd.DataFrame) or callable(estimate)


def label_of(estimate: object) -> str:
    name = getattr(estimate, "name" if isinstance(estimate, pd.Series) else "__name__", None)
    return name if isinstance(name, str) and name not in ("dhi", "<lambda>") else "estimate"


def dhi_of(estimate: Any, label: str, station: Station, name: str | None) -> Floats:
    """In time order, and NaN where there is none. `name` is the station's, if there are several."""
    if callable(estimate):
        estimate = estimate(station)
    elif name is not None:
        estimate = _part_for(name, estimate, label)
    if isinstance(estimate, pd.DataFrame | Mapping):
        if "dhi" not in estimate:
            raise InputError(f"The table of {label!r} has no 'dhi' column. Give the DHI in W/m².")
        estimate = estimate["dhi"]
    record = record_of(station)
    if isinstance(estimate, pd.Series):
        values = _on_stamps(estimate, label, record)
    else:
        values = as_floats(estimate, label)
        if values.shape != (len(record.index),):
            raise InputError(
                f"{label!r} must give a Series of DHI on the station's stamps, or an array with a "
                f"value for each of its {len(record.index):,} rows. Its shape is {values.shape}."
            )
    _refuse_fractions(values, label, record)
    return record.clock.sort(values)


def _part_for(name: str, estimate: Any, label: str) -> Any:
    if not isinstance(getattr(estimate, "index", None), pd.MultiIndex):
        raise InputError(
            f"With several stations, {label!r} must say which station each value is for. Give a "
            "function of the station, or pd.concat({name: series, ...}) with the stations' names."
        )
    is_own = estimate.index.get_level_values(0).astype(str) == name
    if not is_own.any():
        raise InputError(f"{label!r} has no rows for the station {name!r}. Check its outer index.")
    return estimate[is_own].droplevel(0)


def _on_stamps(series: pd.Series[Any], label: str, record: Record) -> Floats:
    stamps, own, values = record.index, series.index, as_floats(series, label)
    if (
        isinstance(own, pd.DatetimeIndex)
        and own.tz is None
        and own.equals(stamps.tz_localize(None))
    ):
        return values
    if not isinstance(own, pd.DatetimeIndex) or own.tz is None:
        raise InputError(
            f"{label!r} must be on the station's time-zone-aware stamps, or on some of them. Take "
            "its index from station.frame.index."
        )
    given = pd.Series(values, own.tz_convert(stamps.tz))
    if given.index.equals(stamps):
        return values
    if given.index.has_duplicates:
        if (given.groupby(level=0).nunique() > 1).any():
            raise InputError(f"{label!r} has several values for one stamp. Keep one of each.")
        given = given.groupby(level=0).first()
    found = as_floats(given.reindex(stamps), label)
    if np.isnan(found).all():
        raise InputError(
            f"{label!r} has no value on any stamp of the station. Check its time zone, and whether "
            "its stamps mark the same end of each interval."
        )
    return found


def _refuse_fractions(values: Floats, label: str, record: Record) -> None:
    if "ghi" not in record.frame.columns:
        return
    bright = values[(record.frame["ghi"].to_numpy() > _LEAST_BRIGHT_READING) & np.isfinite(values)]
    if len(bright) and 0 < bright.max() <= _LARGEST_FRACTION:
        raise InputError(
            f"{label!r} never passes {bright.max():.2g}, and looks like a diffuse fraction. Give "
            "DHI in W/m² for every target: multiply the fraction by GHI."
        )
