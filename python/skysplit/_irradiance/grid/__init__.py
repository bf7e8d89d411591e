"""`separate` for xarray. Importing this folder imports xarray, so `separate` does it on demand."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from skysplit._base.arrays import as_share
from skysplit._errors import InputError
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import model_for, warn_of_choice
from skysplit._model.model import Model
from skysplit._site.site import Site, as_site
from skysplit._station.conversion import Units
from skysplit._station.record import Record
from skysplit._time.accumulation import Differences, Restart, refuse_idle_restart
from skysplit._time.clock import Clock
from skysplit._time.steps import StepLike
from skysplit._time.zones import TimeZone

from . import cf, coordinates
from .columns import formula_columns, ghi_of
from .job import ZONES, Job
from .units import hinting_at_label, unit_of


def separate_grid(
    data: xr.DataArray | xr.Dataset,
    site: object,
    model: ModelLike,
    label: str | None,
    tz: TimeZone | None,
    step: StepLike | None,
    clear_sky: object,
    sky_view: bool,
    interval: float | None,
    modelled: bool | None,
    *,
    units: Units | None = None,
    accumulated: str | None = None,
    restart: Restart | None = None,
) -> xr.Dataset:
    ghi = ghi_of(data)
    if ghi.dtype.kind not in "fiu":
        raise InputError(f"ghi must hold numbers, not {ghi.dtype}. Convert it with .astype(float).")
    if not isinstance(clear_sky, str | None):
        raise InputError("On a grid, clear_sky= takes the name of a clear-sky model.")
    given = None if site is None else as_site(site)
    stamps, time = coordinates.stamps(ghi)
    places = coordinates.places(ghi, time, given)

    if tz is None and stamps.tz is None:
        tz = "UTC"
    refuse_idle_restart(accumulated, restart)
    label = "end" if label is None and accumulated else label
    with hinting_at_label(ghi):
        # A record without data settles the stamps, exactly as a Series' are settled.
        blank = pd.Series(np.nan, stamps)
        record = Record.of(
            blank, given or Site(0, 0), label=label, tz=tz, step=step, clear_sky=clear_sky
        )
    record = record.redeclared(modelled=True if modelled is None else modelled)
    clock = record.clock
    models = _models(model, record, by_zone=given is None)
    rows = record.rows(clear_sky=False, sky_view=sky_view)._replace(inputs=[])
    job = Job(rows, models, as_share(interval), unit_of(ghi, clock, step, units), clock.time_scale)

    sizes = {time: len(stamps), **ghi.sizes}

    def arranged(variable: xr.Variable) -> xr.Variable:
        return _in_time_order(variable.set_dims(sizes), clock, stamps)

    values = arranged(ghi.variable)
    columns = {name: arranged(v).data for name, v in formula_columns(data, ghi, models[0]).items()}
    if accumulated is not None:
        differences = Differences.of_clock(accumulated, clock, restart, record.index.tz)
        values = values.copy(data=differences.apply(values.data))
    on_cells = [place.set_dims(values.dims[1:]).data for place in places]
    if values.chunks is None:
        maps = job.whole(np.asarray(values), [np.asarray(place) for place in on_cells], columns)
    else:
        from .chunks import lazily

        maps = lazily(job, values.data, on_cells, columns)

    def as_given(name: str, data: Any) -> xr.Variable:
        variable = xr.Variable(values.dims, data, cf.attributes(name, clock, job.interval))
        if clock.places is not None:
            variable = variable[clock.places]
        return variable.transpose(*ghi.dims) if time in ghi.dims else variable[0]

    variables = {name: as_given(name, data) for name, data in zip(job.names, maps, strict=True)}
    return xr.Dataset(variables, ghi.coords, cf.about(models, clock))


def _models(name: ModelLike, record: Record, *, by_zone: bool) -> tuple[Model, ...]:
    """The set for each of `ZONES`, or just one if it serves every cell."""
    sites = [Site(0, 0, climate=zone) for zone in ZONES] if by_zone else [record.site]
    models = [model_for(name, record.redeclared(site), "separation") for site in sites]
    warn_of_choice(name, models[0], record)
    return tuple(models if len({model.name for model in models}) > 1 else models[:1])


def _in_time_order(values: xr.Variable, clock: Clock, stamps: pd.DatetimeIndex) -> xr.Variable:
    if clock.sources is None or clock.places is None:
        return values
    firsts = clock.sources[clock.places]
    repeats = np.flatnonzero(firsts != np.arange(len(firsts)))
    # Lazy rows cannot be compared without computing them.
    if len(repeats) and (values.chunks or not values[repeats].equals(values[firsts[repeats]])):
        raise InputError(
            f"There are duplicate stamps, such as {stamps[repeats[0]]}. Keep one row of each, "
            f"with ghi.drop_duplicates({values.dims[0]!r})."
        )
    return values[clock.sources]
