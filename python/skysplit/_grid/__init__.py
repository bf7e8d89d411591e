"""`separate` for xarray. Importing this folder imports xarray, so `_separate` does it on demand."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from .._auto import model_for, warn_of_choice
from .._catalogue import ModelLike
from .._errors import InputError
from .._model import Model
from .._rows import as_share
from .._site import Site, as_site
from .._station import Station
from .._time import Clock, StepLike
from .._zones import TimeZone
from . import cf, coordinates, units
from .job import ZONES, Job


def separate_grid(
    ghi: xr.DataArray | xr.Dataset,
    site: object,
    model: ModelLike,
    label: str | None,
    tz: TimeZone | None,
    step: StepLike | None,
    clear_sky: object,
    sky_view: bool,
    interval: float | None,
) -> xr.Dataset:
    if isinstance(ghi, xr.Dataset):
        names = ", ".join(map(repr, ghi.data_vars))
        raise InputError(f"Pass one variable of the Dataset, as dataset[name]. It has: {names}.")
    if ghi.dtype.kind not in "fiu":
        raise InputError(f"ghi must hold numbers, not {ghi.dtype}. Convert it with .astype(float).")
    if not isinstance(clear_sky, str | None):
        raise InputError("On a grid, clear_sky= takes the name of a clear-sky model.")
    given = None if site is None else as_site(site)
    stamps, time = coordinates.stamps(ghi)
    places = coordinates.places(ghi, time, given)

    if tz is None and stamps.tz is None:
        tz = "UTC"
    with units.hinting_at_label(ghi):
        # A station without data settles the stamps, exactly as a Series' are settled.
        blank = pd.Series(np.nan, stamps)
        station = Station._borrowing(blank, given or Site(0, 0), label, tz, step, clear_sky)
    clock = station._clock
    models = _models(model, station, by_zone=given is None)
    rows = station._rows(clear_sky=False)._replace(inputs=[])
    if sky_view:
        station.site._require_horizon("sky_view")
        rows = rows._replace(place=rows.place._replace(sky_view=True))
    job = Job(rows, models, as_share(interval), units.of(ghi, clock, step), clock.time_scale)

    values = ghi.variable if time in ghi.dims else ghi.variable.set_dims([time, *ghi.dims])
    values = _in_time_order(values.transpose(time, ...), clock, stamps)
    on_cells = [place.set_dims(values.dims[1:]).data for place in places]
    if values.chunks is None:
        maps = job.whole(np.asarray(values), [np.asarray(place) for place in on_cells])
    else:
        from .chunks import lazily

        maps = lazily(job, values.data, on_cells)

    def as_given(name: str, data: Any) -> xr.Variable:
        variable = xr.Variable(values.dims, data, cf.attributes(name, clock, job.interval))
        if clock.places is not None:
            variable = variable[clock.places]
        return variable.transpose(*ghi.dims) if time in ghi.dims else variable[0]

    variables = {name: as_given(name, data) for name, data in zip(job.names, maps, strict=True)}
    return xr.Dataset(variables, ghi.coords, cf.about(models, clock))


def _models(name: ModelLike, station: Station, *, by_zone: bool) -> tuple[Model, ...]:
    """The set for each of `ZONES`, or just one if it serves every cell."""
    sites = [Site(0, 0, climate=zone) for zone in ZONES] if by_zone else [station.site]
    models = [model_for(name, Station._borrowing(station, site), "separation") for site in sites]
    warn_of_choice(name, models[0], station)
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
