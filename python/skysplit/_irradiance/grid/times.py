"""Finding the time of a grid's values: a coordinate, or a forecast's start and its lead time."""

from __future__ import annotations

import re
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._time.steps import DAY, HOUR, MINUTE

from . import calendars
from .coordinates import listed
from .variables import Variable, Variables, attribute

LONE_TIME = "one moment"
_MICROSECONDS = 10**6
_START = re.compile(r"(forecast_)?ref(erence)?_?time|init(ial|ialization)?(_?time)?|run(_?time)?")
_LEAD = re.compile(r"step|lead(_?time)?|prediction_timedelta|forecast_(period|hour|time)|fhr")
_SECONDS = {"s(ec(ond)?s?)?": 1, "min(ute)?s?": MINUTE, "h(rs?|ours?)?": HOUR, "d(ays?)?": DAY}


class Times(NamedTuple):
    dim: Hashable
    """Along which the rows of a series run. The map of one moment lacks it."""
    stamps: pd.DatetimeIndex
    """Those of the first run. In a model's calendar they are only `calendars.counted`."""
    calendar: str | None
    runs: Variable
    """The microseconds from the first run to each; a lone 0 unless there are several forecasts."""
    lead: Floats | None
    """The seconds from a forecast's start to each stamp."""
    bounds: tuple[Floats, Floats] | None
    """The seconds from the start of each interval to its stamp, and from there to its end."""
    names: tuple[str, ...]
    """What `cell_methods` may call the time."""


def times_of(ghi: xr.DataArray, offered: Variables) -> Times:
    """`offered` are the variables that came with `ghi`."""
    coordinates = ghi.coords.variables
    dated = {name: _as_dates(v) for name, v in coordinates.items() if _holds_dates(name, ghi)}
    lead_name = _name_of_lead(ghi)
    name, start = _valid_and_start(dated, None if lead_name is None else coordinates[lead_name])
    if name is None and (start is None or lead_name is None):
        raise InputError(
            f"The DataArray needs a 'time' coordinate of datetime64 (it has: {listed(ghi)}). "
            "Decode numbers with xarray.decode_cf."
        )
    given = dated[start if name is None else name]
    valid, lead = _ticks(given), None
    if name is None:
        valid = valid + _span(coordinates[lead_name], lead_name)
    if start is not None:
        lead = valid - _ticks(dated[start])
    elif lead_name is not None and _unit_of_span(coordinates[lead_name], lead_name):
        lead = _span(coordinates[lead_name], lead_name)

    dim = _dimension(valid, lead)
    valid = valid.set_dims([*(other for other in valid.dims if other != dim), dim])
    stamps = pd.DatetimeIndex(_of_first_run(valid, valid).astype("datetime64[us]"))
    calendar = calendars.calendar_of(given)
    if given.ndim == 1 and not calendar:
        own = pd.DatetimeIndex(given.to_index())
        if name is not None:
            stamps = own
        elif own.tz is not None:
            stamps = stamps.tz_localize("UTC").tz_convert(own.tz)

    # Forecasts for the same times lie side by side like an ensemble's, and are no runs.
    is_forecast = lead is not None and set(lead.dims) <= set(valid.dims)
    elapsed = (
        _of_first_run(lead, valid) / _MICROSECONDS if lead is not None and is_forecast else None
    )
    bounded = (_bounds(coordinates[each], offered, valid) for each in (name, lead_name) if each)
    names = ("time", *(str(each) for each in (dim, name, lead_name) if each is not None))
    return Times(
        dim, stamps, calendar, _runs(valid), elapsed, next(filter(None, bounded), None), names
    )


def _holds_dates(name: Hashable, ghi: xr.DataArray) -> bool:
    variable = ghi.coords.variables[name]
    return (
        variable.dtype.kind == "M"
        # Older releases of xarray hold stamps with a zone as objects.
        or isinstance(ghi.indexes.get(name), pd.DatetimeIndex)
        or calendars.calendar_of(variable) is not None
        or _is_encoded(variable)
    )


def _is_encoded(variable: Variable) -> bool:
    return variable.dtype.kind in "fiu" and " since " in str(variable.attrs.get("units"))


def _as_dates(variable: Variable) -> Variable:
    if not _is_encoded(variable):
        return variable
    try:
        return xr.decode_cf(xr.Dataset({"dates": variable.to_base_variable()})).variables["dates"]
    except (ValueError, OverflowError):
        raise InputError(
            f"The times in {variable.attrs['units']!r} cannot be decoded. Replace them with "
            "dates, as from pandas.date_range."
        ) from None


def _name_of_lead(ghi: xr.DataArray) -> Hashable | None:
    coordinates = ghi.coords.variables
    spans = {
        name: v for name, v in coordinates.items() if v.dtype.kind in "mfiu" and not _is_encoded(v)
    }
    found = [
        *(name for name, v in spans.items() if attribute(v, "standard_name") == "forecast_period"),
        *(name for name, v in spans.items() if v.dtype.kind == "m" and name in ghi.dims),
        *(
            name
            for name, v in spans.items()
            if _LEAD.fullmatch(str(name)) and (name in ghi.dims or _unit_of_span(v, name))
        ),
    ]
    return found[0] if found else None


def _valid_and_start(
    dated: dict[Hashable, Variable], lead: Variable | None
) -> tuple[Hashable | None, Hashable | None]:
    """The names of the time to which the values belong, and of the start of their forecast."""
    meanings = {name: attribute(variable, "standard_name") for name, variable in dated.items()}
    starts = [
        name
        for name in dated
        if meanings[name] == "forecast_reference_time" or _START.fullmatch(str(name))
    ]
    # Where a grid has no other time, GRIB's readers give even an analysis a reference time.
    others = [name for name in dated if name not in starts] or ([] if lead is not None else starts)
    along = [name for name in others if dated[name].ndim] or others
    name: Hashable = next((name for name in ("valid_time", "time") if name in others), None)
    name = name or next((name for name in others if meanings[name] == "time"), None)
    if len(along) == 1 and (name is None or not dated[name].ndim):
        name = along[0]
    starts = [start for start in starts if start != name]
    if starts or name is None:
        return name, starts[0] if starts else None
    if name == "valid_time":
        is_forecast = "time" in dated and (
            lead is not None or dated["time"].dims != dated[name].dims
        )
        return name, "time" if is_forecast else None
    # In stores of forecasts, a plain `time` beside an axis of lead times is when the run began.
    is_beside = lead is not None and not set(lead.dims) & set(dated[name].dims)
    return (None, name) if is_beside and meanings[name] != "time" else (name, None)


def _ticks(dates: Variable) -> Variable:
    """Microseconds since 1970, in UTC if the dates have a zone."""
    if calendar := calendars.calendar_of(dates):
        stamps = calendars.counted(dates.to_numpy(), calendar)
    elif dates.ndim == 1:
        stamps = pd.DatetimeIndex(dates.to_index()).to_numpy("datetime64[us]")
    else:
        stamps = np.asarray(dates.to_numpy(), "datetime64[us]")
    if np.isnat(stamps).any():
        position = np.flatnonzero(np.isnat(stamps))[0]
        raise InputError(f"The stamp at position {position} is missing (NaT). Drop or mend it.")
    return xr.Variable(dates.dims, stamps.astype("datetime64[us]").astype(np.int64))


def _unit_of_span(span: Variable, name: Hashable) -> float | None:
    """The seconds in one."""
    if span.dtype.kind == "m":
        return 1.0
    unit = attribute(span, "units").lower() or ("h" if name in ("forecast_hour", "fhr") else "")
    return next((size for words, size in _SECONDS.items() if re.fullmatch(words, unit)), None)


def _span(span: Variable, name: Hashable) -> Variable:
    """In microseconds."""
    values, unit = span.to_numpy(), _unit_of_span(span, name)
    if unit is None:
        raise InputError(
            f"{name} looks like a forecast's lead time, but has no unit of time. Set its attribute "
            "units, as to 'hours', or rename it if it is something else."
        )
    seconds = values / np.timedelta64(1, "s") if values.dtype.kind == "m" else values * float(unit)
    if not np.isfinite(seconds).all():
        raise InputError(f"Some lead times in {name} are missing. Drop or mend them.")
    return xr.Variable(
        span.dims, np.round(np.asarray(seconds, float)).astype(np.int64) * _MICROSECONDS
    )


def _dimension(valid: Variable, lead: Variable | None) -> Hashable:
    """Of several, that along which the lead time grows; without one, that of the closest stamps."""

    def stride(times: Variable, dim: Hashable) -> float:
        changes = np.abs(
            np.diff(times.set_dims(valid.sizes).to_numpy(), axis=valid.dims.index(dim))
        )
        return float(changes.max(initial=0))

    if valid.ndim < 2:
        return valid.dims[0] if valid.ndim else LONE_TIME
    if lead is not None and set(lead.dims) <= set(valid.dims):
        return max(reversed(valid.dims), key=lambda dim: stride(lead, dim))
    return min(valid.dims, key=lambda dim: stride(valid, dim) or np.inf)


def _of_first_run(values: Variable, valid: Variable) -> NDArray[Any]:
    runs = values.set_dims(valid.sizes).to_numpy()
    first: NDArray[Any] = (
        runs[(0,) * (valid.ndim - 1)]
        if runs.size
        else np.arange(valid.shape[-1]) * DAY * _MICROSECONDS
    )
    return first


def _runs(valid: Variable) -> Variable:
    later = valid.to_numpy() - _of_first_run(valid, valid)
    if (later != later[..., :1]).any():
        raise InputError(
            f"The times lie along {valid.dims}, but are not spaced alike in every run. Split the "
            f"runs one by one, or join them into one series with .stack(row={valid.dims})."
        )
    return xr.Variable(valid.dims[:-1], later[..., 0] if later.size else later.sum(axis=-1))


def _bounds(
    coordinate: Variable, offered: Variables, valid: Variable
) -> tuple[Floats, Floats] | None:
    ends = offered.get(attribute(coordinate, "bounds"))
    extra = [] if ends is None else [dim for dim in ends.dims if dim not in coordinate.dims]
    if ends is None or len(extra) != 1 or ends.sizes[extra[0]] != 2 or not valid.size:
        return None
    # Bounds that are still numbers share the unit of their coordinate.
    shared = {key: attribute(coordinate, key) for key in ("units", "calendar")}
    attrs = {key: text for key, text in shared.items() if text and ends.dtype.kind in "fiu"}
    ends = xr.Variable(ends.dims, ends.data, {**attrs, **ends.attrs})
    if coordinate.dtype.kind == "m" or _unit_of_span(coordinate, None):
        own, ends = _span(coordinate, "the lead time"), _span(ends, "the lead time's bounds")
    else:
        own, ends = _ticks(_as_dates(coordinate)), _ticks(_as_dates(ends))
    before, after = own - ends.min(extra), ends.max(extra) - own
    return _of_first_run(before, valid) / _MICROSECONDS, _of_first_run(after, valid) / _MICROSECONDS
