"""`transpose` for xarray. No row needs another, so each chunk stands alone."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.units import parse_unit
from skysplit._errors import InputError
from skysplit._model.catalogue import ModelLike
from skysplit._site.plane import Plane
from skysplit._site.site import as_site
from skysplit._station.rows import Rows
from skysplit._time.clock import infer_step
from skysplit._time.steps import StepLike, step_text

from . import coordinates, separate_grid
from .inspection import Inspector
from .layout import Layout, Ticks
from .times import times_of
from .variables import Variable, decoded, variables_of

_PARTS = ("dhi", "dni")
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
        is_step_known = True
    layout = _layout(parts, data, site, label, step, is_step_known)

    inputs = {name: _in_watts(parts[name]) for name in ("ghi", "dhi", "dni")}
    if isinstance(data, xr.Dataset) and "albedo" in data.data_vars:
        inputs["albedo"] = _albedo(data["albedo"], layout.ghi)
    if isinstance(data, xr.Dataset) and parts is not data:
        inputs |= {f"own_{name}": _in_watts(data[name]) for name in _PARTS if name in data}
    rows = layout.record.rows(clear_sky=False)
    floats = np.float32 if inputs["ghi"].dtype == np.float32 else np.float64
    # Each task gets its own stamps from the graph, and need not carry all of them.
    rows = rows._replace(ticks=rows.ticks[:0], inputs=[])
    inspector = Inspector.of(layout.record, None, None, is_attribute=False)
    light = _Light(list(inputs), rows, plane, sky, floats, inspector)
    dims = (*layout.cell_dims, layout.times.dim)

    def work(ticks: Ticks, arrays: list[Any]) -> list[Any]:
        values = [xr.Variable((dims[-1], *dims[:-1]), array) for array in arrays]
        # The first argument sets the order of the axes.
        ghi, stamps = values[0].transpose(*dims), xr.Variable(dims[-1:], ticks)
        arguments = [ghi, stamps, *layout.places[:2], *values[1:]]
        maps = xr.apply_ufunc(
            light,
            *(_chunked_like(each, values[0]) for each in arguments),
            output_core_dims=[()] * len(_core.POA),
            dask="parallelized",
            output_dtypes=[floats] * len(_core.POA),
            keep_attrs=False,
        )
        return [each.transpose(*values[0].dims).data for each in maps]

    maps = layout.apply(work, [layout.arranged(each) for each in inputs.values()])
    clock = layout.clock
    method = "time: point" if clock.label == "instant" else "time: mean"
    for name, values in zip(_core.POA, maps, strict=True):
        values.attrs = {"long_name": _LONG_NAMES[name], "units": "W m-2", "cell_methods": method}
    about = {"label": clock.label, "step": step_text(clock.step), "sky": sky, "plane": repr(plane)}
    return layout.dataset(dict(zip(_core.POA, maps, strict=True)), {**parts.attrs, **about})


def _layout(
    parts: xr.Dataset,
    data: xr.DataArray | xr.Dataset,
    site: object,
    label: str | None,
    step: StepLike | None,
    is_step_known: bool,
) -> Layout:
    """That of a split, whose attributes say what its stamps mean unless its bounds do."""
    ghi, noted = parts["ghi"], parts.attrs["step"]
    # Latitude and longitude may be among the variables that the split leaves behind.
    known = parts.assign({n: v for n, v in variables_of(data).items() if n not in parts.variables})
    times = times_of(ghi, known.variables)
    if times.bounds is None:
        label = label or parts.attrs["label"]
        spacing = infer_step(times.stamps)
        # xarray keeps the attributes when it averages over time.
        if not is_step_known and spacing and label != "instant" and step_text(spacing) != noted:
            raise InputError(
                f"The Dataset was split at a step of {noted}, but its stamps are now "
                f"{step_text(spacing)} apart. Pass step= and label= for the rows as they are now."
            )
        if step is None and label != "instant":
            step = noted
    place = None if site is None else as_site(site)
    return Layout.of(known, ghi, place, label=label, step=step, tz=parts.attrs.get("tz"))


def _in_watts(values: xr.DataArray) -> Variable:
    text = str(values.attrs.get("units") or "W/m2")
    unit = parse_unit(text)
    if unit.summed or unit.monthly:
        raise InputError(f"{values.name} is in {text!r}. Convert it to its mean in W/m².")
    variable = decoded(values.variable, values.name)
    return variable if unit.factor == 1 else variable * unit.factor


def _albedo(albedo: xr.DataArray, ghi: xr.DataArray) -> Variable:
    if beyond := [dim for dim in albedo.dims if dim not in ghi.dims]:
        raise InputError(f"albedo runs along {beyond[0]!r}, which ghi does not. Select one value.")
    is_percent = albedo.attrs.get("units") in ("%", "percent")
    variable = decoded(albedo.variable, "albedo")
    return variable / 100 if is_percent else variable


def _chunked_like(values: Variable, ghi: Variable) -> Variable:
    if ghi.chunks is None:
        return values
    chunks: dict[Hashable, Any] = {
        dim: ghi.chunksizes[dim] for dim in values.dims if dim in ghi.dims
    }
    return values.chunk(chunks)


@dataclass(frozen=True, eq=False)
class _Light:
    """The work on one chunk."""

    names: list[str]
    """Of the inputs. A Dataset's own components stand beside the split's, as `own_dhi`."""
    rows: Rows
    plane: Plane
    sky: str
    floats: type[np.floating[Any]]
    inspector: Inspector

    def __call__(
        self,
        ghi: NDArray[Any],
        ticks: NDArray[np.int64],
        latitude: NDArray[Any],
        longitude: NDArray[Any],
        *others: NDArray[Any],
    ) -> tuple[NDArray[Any], ...]:
        """A map for each of `_core.POA`. Time runs along the last axis of every input."""
        shape = ghi.shape
        if 0 in shape:
            return tuple(np.empty(shape, self.floats) for _ in _core.POA)
        rows = self.rows._replace(ticks=np.require(ticks.ravel(), requirements=["C", "A"]))
        north, east = (np.broadcast_to(at, shape)[..., 0].ravel() for at in (latitude, longitude))
        places = np.array(coordinates.checked(north, east, np.zeros(len(north))))
        inputs = {
            name: np.broadcast_to(array, shape).reshape(-1, shape[-1])
            for name, array in zip(self.names, (ghi, *others), strict=True)
        }
        if own := {name: inputs.pop(f"own_{name}") for name in _PARTS if f"own_{name}" in inputs}:
            columns = {name: values.T for name, values in {"ghi": inputs["ghi"], **own}.items()}
            own = {
                n: v.T for n, v in self.inspector.admit_parts(columns, rows.ticks, places).items()
            }
            has_none = np.isnan(list(own.values())).all(axis=0)
            inputs |= {n: np.where(has_none, inputs[n], own.get(n, np.nan)) for n in _PARTS}

        light = np.empty((len(_core.POA), places.shape[1], shape[-1]), self.floats)
        width = max(_VALUES_AT_ONCE // shape[-1], 1)
        for start in range(0, places.shape[1], width):
            cells = slice(start, start + width)
            stacked = np.array([array[cells] for array in inputs.values()], np.float64, order="C")
            light[:, cells] = _core.transpose_cells(
                rows, self.plane, self.sky, places[0, cells], places[1, cells], stacked
            )
        return tuple(light.reshape(-1, *shape))
