"""`transpose` for xarray. No row needs another, so each chunk stands alone."""

from __future__ import annotations

import functools
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.units import parse_unit
from skysplit._errors import InputError
from skysplit._model.catalogue import ModelLike
from skysplit._site.plane import Plane
from skysplit._site.site import Site, as_site
from skysplit._station.record import Record
from skysplit._station.rows import Rows
from skysplit._time.steps import StepLike, step_text

from . import coordinates, separate_grid

_VALUES_AT_ONCE = 1_000_000
_LONG_NAMES = {
    "poa_global": "global irradiance on the plane",
    "poa_direct": "direct irradiance on the plane",
    "poa_sky_diffuse": "diffuse irradiance from the sky on the plane",
    "poa_ground_diffuse": "irradiance reflected by the ground onto the plane",
}


def transpose_grid(
    data: xr.DataArray | xr.Dataset,
    plane: Plane,
    sky: str,
    model: ModelLike,
    site: object,
    label: str | None,
    step: StepLike | None,
) -> xr.Dataset:
    is_split = isinstance(data, xr.Dataset) and {"label", "step"} <= data.attrs.keys()
    if isinstance(data, xr.Dataset) and is_split and {"ghi", "dhi", "dni"} <= set(data.data_vars):
        parts, is_step_known = data, step is not None
    else:
        parts = separate_grid(data, site, model, label, None, step, None, False, None, None)
        parts, is_step_known = _with_own_components(parts, data), True
    ghi, place = parts["ghi"], None if site is None else as_site(site)
    stamps, time = coordinates.stamps(ghi)
    latitude, longitude, _ = coordinates.places(ghi, time, place)
    record = _blank(stamps, place, label or parts.attrs["label"], step, parts, is_step_known)

    inputs = [_in_watts(parts[name]) for name in ("ghi", "dhi", "dni")]
    if isinstance(data, xr.Dataset) and "albedo" in data.data_vars:
        inputs.append(_albedo(data["albedo"], ghi))
    rows = record.rows(clear_sky=False)._replace(inputs=[])
    ticks = record.clock.unsort(rows.ticks)
    floats = np.float32 if ghi.dtype == np.float32 else np.float64
    # The first argument sets the order of the axes.
    first = inputs[0].set_dims((*(dim for dim in ghi.dims if dim != time), time))
    arguments = [first, xr.Variable(time, ticks), latitude, longitude, *inputs[1:]]
    # Each task gets its own stamps from the graph, and need not carry all of them.
    work = functools.partial(
        _light, rows=rows._replace(ticks=ticks[:0]), plane=plane, sky=sky, floats=floats
    )
    maps = xr.apply_ufunc(
        work,
        *(_chunked_like(values, ghi) for values in arguments),
        output_core_dims=[()] * len(_core.POA),
        dask="parallelized",
        output_dtypes=[floats] * len(_core.POA),
        keep_attrs=False,
    )

    method = "time: point" if record.clock.label == "instant" else "time: mean"
    variables = {}
    for name, values in zip(_core.POA, maps, strict=True):
        values.attrs = {"long_name": _LONG_NAMES[name], "units": "W m-2", "cell_methods": method}
        variables[name] = values.transpose(*ghi.dims) if time in ghi.dims else values[..., 0]
    about = {"label": record.clock.label, "step": step_text(record.clock.step), "sky": sky}
    return xr.Dataset(variables, ghi.coords, {**parts.attrs, **about, "plane": repr(plane)})


def _with_own_components(split: xr.Dataset, data: xr.DataArray | xr.Dataset) -> xr.Dataset:
    """The split, with a Dataset's own DHI and DNI wherever it has either."""
    if not isinstance(data, xr.Dataset):
        return split
    own = {name: _in_watts(data[name]) for name in ("dhi", "dni") if name in data.data_vars}
    if not own:
        return split
    has_own = functools.reduce(np.logical_or, (values.notnull() for values in own.values()))
    mixed = {name: split[name].where(~has_own, own.get(name, np.nan)) for name in ("dhi", "dni")}
    return split.assign(mixed)


def _blank(
    stamps: pd.DatetimeIndex,
    site: Site | None,
    label: str,
    step: StepLike | None,
    parts: xr.Dataset,
    is_step_known: bool,
) -> Record:
    """A record without data, which settles the stamps."""
    blank, noted = pd.Series(np.nan, stamps), parts.attrs["step"]
    blank = blank.tz_localize("UTC") if stamps.tz is None else blank
    if not is_step_known:
        # xarray keeps the attributes when it averages over time.
        spacing = Record.of(blank, Site(0, 0), label="instant").clock.step
        if spacing is not None and label != "instant" and step_text(spacing) != noted:
            raise InputError(
                f"The Dataset was split at a step of {noted}, but its stamps are now "
                f"{step_text(spacing)} apart. Pass step= and label= for the rows as they are now."
            )
    if step is None and label != "instant":
        step = noted
    return Record.of(blank, site or Site(0, 0), label=label, step=step)


def _in_watts(values: xr.DataArray) -> xr.Variable:
    text = str(values.attrs.get("units") or "W/m2")
    unit = parse_unit(text)
    if unit.summed or unit.monthly:
        raise InputError(f"{values.name} is in {text!r}. Convert it to its mean in W/m².")
    variable: xr.Variable = values.variable if unit.factor == 1 else values.variable * unit.factor
    return variable


def _albedo(albedo: xr.DataArray, ghi: xr.DataArray) -> xr.Variable:
    if beyond := [dim for dim in albedo.dims if dim not in ghi.dims]:
        raise InputError(f"albedo runs along {beyond[0]!r}, which ghi does not. Select one value.")
    is_percent = albedo.attrs.get("units") in ("%", "percent")
    variable: xr.Variable = albedo.variable / 100 if is_percent else albedo.variable
    return variable


def _chunked_like(values: xr.Variable, ghi: xr.DataArray) -> xr.Variable:
    if ghi.chunks is None:
        return values
    chunks: dict[Hashable, Any] = {
        dim: ghi.chunksizes[dim] for dim in values.dims if dim in ghi.dims
    }
    return values.chunk(chunks)


def _light(
    ghi: NDArray[Any],
    ticks: NDArray[np.int64],
    latitude: NDArray[Any],
    longitude: NDArray[Any],
    *others: NDArray[Any],
    rows: Rows,
    plane: Plane,
    sky: str,
    floats: type[np.floating[Any]],
) -> tuple[NDArray[Any], ...]:
    """A map for each of `_core.POA`. Time runs along the last axis of `ghi` and the `others`."""
    shape = ghi.shape
    if 0 in shape:
        return tuple(np.empty(shape, floats) for _ in _core.POA)
    order = np.argsort(ticks.ravel(), kind="stable")
    rows = rows._replace(ticks=ticks.ravel()[order])
    in_order = slice(None) if (np.diff(order) == 1).all() else order
    north, east, _ = coordinates.checked(
        *(np.broadcast_to(place, shape)[..., 0].ravel() for place in (latitude, longitude)), 0
    )
    inputs = [np.broadcast_to(array, shape).reshape(-1, shape[-1]) for array in (ghi, *others)]
    light = np.empty((len(_core.POA), len(north), shape[-1]), floats)
    width = max(_VALUES_AT_ONCE // shape[-1], 1)
    for start in range(0, len(north), width):
        cells = slice(start, start + width)
        stacked = np.array([array[cells, in_order] for array in inputs], np.float64, order="C")
        light[:, cells, in_order] = _core.transpose_cells(
            rows, plane, sky, north[cells], east[cells], stacked
        )
    return tuple(light.reshape(-1, *shape))
