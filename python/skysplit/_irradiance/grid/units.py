"""From a grid's values, in their unit and perhaps accumulated, to each interval's own."""

from __future__ import annotations

import contextlib
import datetime as dt
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from skysplit._base.arrays import Floats
from skysplit._base.units import IRRADIANCE_UNITS, Unit, parse_unit
from skysplit._errors import DataWarning, InputError, warn
from skysplit._station.conversion import Units, factor_to_watts
from skysplit._time.accumulation import Differences, Restart
from skysplit._time.steps import DAY, HOUR, StepLike, as_step, step_seconds, step_text

from . import calendars
from .layout import Layout


def declared_unit(ghi: xr.DataArray, units: Units | None) -> Unit | None:
    """`units` as the user gave them, or else the attribute; None without either."""
    if isinstance(units, Mapping):
        is_own = len(units) == 1 and next(iter(units)) in ("ghi", ghi.name)
        units = next(iter(units.values())) if is_own else str(units)
    text = str(ghi.attrs.get("units") or "").strip() if units is None else units
    if units is None and not text:
        return None
    try:
        return parse_unit(text)
    except InputError:
        raise InputError(
            f"The units {text!r} are not those of irradiance. Pass units= with the true ones: "
            f"{IRRADIANCE_UNITS}."
        ) from None


def settled(unit: Unit, layout: Layout, step: StepLike | None, *, is_running: bool) -> Unit:
    """The unit as it holds for these rows, with a warning of its traps. `step` is the user's."""
    clock = layout.clock
    if unit.summed and layout.methods[:2] == ["sum within days", "mean"]:
        return Unit(f"{unit.name} per day", unit.factor / DAY)
    if unit.monthly and clock.core_step is not None:
        return Unit(unit.name, unit.to_watts(clock.seconds))
    factor_to_watts(unit, clock)  # refuses sums at instants
    if unit.summed and _is_ssrd(layout.ghi) and clock.step is not None and not is_running:
        is_stated = layout.times.bounds is not None
        if clock.seconds == HOUR and clock.label != "end" and not is_stated:
            warn(
                "ssrd is summed over the hour that ends at its stamp: pass label='end'.",
                DataWarning,
            )
        elif clock.seconds != HOUR and step is None and not is_stated:
            warn(
                f"ssrd is taken as summed over the whole step of {step_text(clock.step)}; pass "
                "step= to confirm it. For a selection of ERA5's hours pass step='1h', for its "
                "monthly means units='J m-2 day-1', and for a forecast accumulated='sum'.",
                DataWarning,
            )
    return unit


def in_real_months(values: Any, layout: Layout, unit: Unit) -> Any:
    """Sums over a model's months, as if those lasted as long as real ones."""
    clock, calendar = layout.clock, layout.times.calendar
    if calendar is None or not unit.summed or clock.core_step is not None:
        return values
    longer = clock.lengths() / calendars.month_lengths(clock.middles(), calendar)
    return _like(values * longer.reshape(-1, *[1] * (values.ndim - 1)), values)


def own_values(values: Any, layout: Layout, accumulated: str, restart: Restart | None) -> Any:
    """Each interval's own, from `arranged` values that run on from a restart."""
    clock, elapsed = layout.clock, _elapsed(layout, restart)
    if elapsed is None:
        differences = Differences.of_clock(accumulated, clock, restart, layout.record.index.tz)
    else:
        if clock.label != "end" and len(elapsed):
            raise InputError(
                "A forecast is accumulated up to its lead time. Pass label='end', and step= if "
                "there is only one lead time."
            )
        differences = Differences.of_runs(accumulated, elapsed, clock.seconds)
        if lost := int(np.isnan(differences.weight[elapsed > 0]).sum()):
            warn(
                f"{lost:,} of {len(elapsed):,} lead times have no value {step_text(clock.step)} "
                "before them to subtract, and count as missing. Where the step grows along a "
                "forecast, split each part alone, with the last lead time of the part before it.",
                DataWarning,
            )
    return _like(differences.apply(values), values)


def _elapsed(layout: Layout, restart: Restart | None) -> Floats | None:
    """The seconds from each row's restart to its end, unless the clock alone must tell."""
    if layout.elapsed is not None and restart is None:
        return layout.elapsed
    times = layout.times
    lead = None if times.lead is None else layout.clock.sort(times.lead)
    # Some analyses are their own reference time, with a lead of 0 throughout.
    if lead is None or not lead.any():
        return None
    if restart is None:
        return lead
    if isinstance(restart, dt.datetime | np.datetime64) or restart == "midnight":
        if times.runs.size > 1:
            raise InputError(
                "Each forecast restarts at its own start. Leave restart= out, or give the time "
                "between the restarts within a run, such as '6h'."
            )
        return None
    period = step_seconds(as_step(restart))
    return np.where(lead > 0, period - (-lead % period), 0.0)


def _like(result: Any, values: Any) -> Any:
    """In 32 bits if `values` are, and in their chunks."""
    result = result.astype(np.float32) if values.dtype == np.float32 else result
    return result.rechunk(values.chunks) if hasattr(values, "chunks") else result


@contextlib.contextmanager
def hinting_at_label(ghi: xr.DataArray) -> Iterator[None]:
    """Adds what is known of the answer to an error that asks for a label."""
    try:
        yield
    except InputError as error:
        if "label=" not in str(error):
            raise
        if _is_ssrd(ghi):
            raise InputError(f"{error} ERA5's hourly ssrd needs label='end'.") from None
        times = [ghi[name] for name in ("time", "valid_time") if name in ghi.coords]
        if any("bounds" in {**time.attrs, **time.encoding} for time in times):
            raise InputError(f"{error} Or pass the whole Dataset, with its time bounds.") from None
        raise


def _is_ssrd(ghi: xr.DataArray) -> bool:
    return "ssrd" in (str(ghi.name).lower(), ghi.attrs.get("GRIB_shortName"))
