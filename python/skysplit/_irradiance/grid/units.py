"""What a DataArray's `units` mean."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping

import xarray as xr

from skysplit._base.units import IRRADIANCE_UNITS, parse_unit
from skysplit._errors import DataWarning, InputError, warn
from skysplit._station.conversion import Units
from skysplit._time.clock import Clock
from skysplit._time.steps import HOUR, StepLike, step_text

from .job import Unit


def unit_of(ghi: xr.DataArray, clock: Clock, step: StepLike | None, units: Units | None) -> Unit:
    """The unit of `ghi`; W/m² if it names none. `step` and `units` are as the user gave them."""
    if isinstance(units, Mapping):
        units = units["ghi"] if list(units) == ["ghi"] else str(units)
    text = str(ghi.attrs.get("units") or "W/m2") if units is None else units
    try:
        declared = parse_unit(text)
    except InputError:
        raise InputError(
            f"The units {text!r} are not those of irradiance. Pass units= with the true ones: "
            f"{IRRADIANCE_UNITS}."
        ) from None
    unit = Unit(declared.factor, declared.summed)
    if declared.monthly and clock.core_step is not None:
        unit = Unit(declared.to_watts(clock.seconds), False)
    if unit.summed and clock.label == "instant" and len(clock.ticks):
        raise InputError(
            f"Values in {text} are sums over intervals, not instants. Pass label='start', "
            "'center' or 'end', and step= if there is only one stamp."
        )
    if unit.summed and _is_ssrd(ghi) and clock.step is not None:
        if clock.seconds == HOUR and clock.label != "end":
            warn(
                "ssrd is summed over the hour that ends at its stamp: pass label='end'.",
                DataWarning,
            )
        elif clock.seconds != HOUR and step is None:
            warn(
                f"ssrd is taken as summed over the whole step of {step_text(clock.step)}; pass "
                "step= to confirm it. For a selection of ERA5's hours pass step='1h', and for its "
                "monthly means set the units to 'J m-2 day-1'.",
                DataWarning,
            )
    return unit


@contextlib.contextmanager
def hinting_at_label(ghi: xr.DataArray) -> Iterator[None]:
    """Adds the answer for ERA5 to an error that asks for a label."""
    try:
        yield
    except InputError as error:
        if _is_ssrd(ghi) and "label=" in str(error):
            raise InputError(f"{error} ERA5's hourly ssrd needs label='end'.") from None
        raise


def _is_ssrd(ghi: xr.DataArray) -> bool:
    return "ssrd" in (str(ghi.name).lower(), ghi.attrs.get("GRIB_shortName"))
