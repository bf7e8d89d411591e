"""`separate` for xarray. Importing this folder imports xarray, so `separate` does it on demand."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from skysplit._base.arrays import as_share
from skysplit._base.units import Unit
from skysplit._errors import DataWarning, InputError, warn
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import model_for, warn_of_choice
from skysplit._model.model import Model
from skysplit._site.site import Site, as_site
from skysplit._station.conversion import Units
from skysplit._station.record import Record
from skysplit._time.accumulation import Restart, refuse_idle_restart
from skysplit._time.steps import StepLike
from skysplit._time.zones import TimeZone

from . import cf
from .columns import formula_columns
from .inspection import Inspector
from .job import ZONES, Job
from .layout import Layout, Ticks
from .units import declared_unit, hinting_at_label, in_real_months, own_values, settled
from .variables import Variable, decoded, ghi_of, is_a_providers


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
    if not isinstance(clear_sky, str | None):
        raise InputError("On a grid, clear_sky= takes the name of a clear-sky model.")
    refuse_idle_restart(accumulated, restart)
    given, declared = None if site is None else as_site(site), declared_unit(ghi, units)
    unit = declared or Unit("W/m²")
    with hinting_at_label(ghi):
        layout = Layout.of(
            data,
            ghi,
            given,
            label=label,
            step=step,
            tz=tz,
            summed=unit.summed,
            accumulated=accumulated is not None,
        )
    if accumulated is None and layout.elapsed is not None:
        accumulated = "sum" if unit.summed else "mean"
    unit = settled(unit, layout, step, is_running=accumulated is not None)

    if modelled is None:
        modelled = _looks_modelled(layout, has_interval=interval is not None)
    record = layout.record.redeclared(clear_sky=clear_sky, modelled=modelled)
    models = _models(model, record, by_zone=given is None)
    rows = record.rows(clear_sky=False, sky_view=sky_view)
    rows = rows._replace(ticks=rows.ticks[:0], inputs=[])
    inspector = Inspector.of(record, declared and unit, given, is_attribute=units is None)
    job = Job(rows, models, as_share(interval), unit, accumulated is not None, inspector)

    values = layout.arranged(decoded(ghi.variable, ghi.name or "GHI"))
    if accumulated is not None:
        values = own_values(values, layout, accumulated, restart)
    values = in_real_months(values, layout, unit)
    columns = formula_columns(data, ghi, models[0])
    maps = _split(job, layout, values, {n: layout.arranged(v) for n, v in columns.items()})
    for name, variable in zip(job.names, maps, strict=True):
        variable.attrs = cf.attributes(name, layout.clock, job.interval)
    about = cf.about(models, layout.clock)
    if tz is not None and layout.times.stamps.tz is None:
        about["tz"] = str(record.index.tz)
    return layout.dataset(dict(zip(job.names, maps, strict=True)), about)


def _looks_modelled(layout: Layout, *, has_interval: bool) -> bool:
    """The series of one place may be a pyranometer's, and then gets what its Series would get."""
    if any(place.ndim for place in layout.places[:2]) or is_a_providers(layout.ghi):
        return True
    if has_interval and layout.times.lead is not None:
        warn(
            "The interval has the width that suits a pyranometer, but the values have lead times. "
            "Pass modelled=True for a forecast.",
            DataWarning,
        )
    return False


def _split(job: Job, layout: Layout, ghi: Any, columns: dict[str, Any]) -> list[Variable]:
    is_lazy = layout.ghi.chunks is not None
    if is_lazy:
        from .chunks import lazily
    else:
        places = job.look_up(*(np.asarray(place) for place in layout.on_cells()))

    def work(ticks: Ticks, arrays: list[Any]) -> list[Any]:
        others = dict(zip(columns, arrays[1:], strict=True))
        if is_lazy:
            return lazily(job, arrays[0], ticks, layout.on_cells(), others)
        return job.run(np.asarray(arrays[0]), ticks, (0, len(ticks)), places, others, parallel=True)

    return layout.apply(work, [ghi, *columns.values()])


def _models(name: ModelLike, record: Record, *, by_zone: bool) -> tuple[Model, ...]:
    """The set for each of `ZONES`, or just one if it serves every cell."""
    sites = [Site(0, 0, climate=zone) for zone in ZONES] if by_zone else [record.site]
    models = [model_for(name, record.redeclared(site), "separation") for site in sites]
    warn_of_choice(name, models[0], record)
    return tuple(models if len({model.name for model in models}) > 1 else models[:1])
