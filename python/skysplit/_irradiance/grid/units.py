"""What a DataArray's `units` mean."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator

import xarray as xr

from skysplit._errors import DataWarning, InputError, warn
from skysplit._time.clock import Clock
from skysplit._time.steps import DAY, HOUR, StepLike, step_text

from .job import Unit

_SPELLINGS = {
    r"(?i)\bwatts?": "W",
    r"(?i)\bjoules?": "J",
    r"(?i)\bper\b": "/",
    r"(?i)square met(er|re)|met(er|re) squared": "m2",
    r"(?i)met(er|re)s?": "m",
    r"[\s*^.·{}()$]": "",
    r"[⁻−]": "-",
    r"²": "2",
}
_UNIT = re.compile(
    r"(?P<prefix>[kKM]?)(?P<base>[Ww]-?hr?|[Ww]|[Jj])"
    r"(/(?P<over>c?m)2|(?P<times>c?m)-2)"
    r"(?P<daily>/d(ay)?|d(ay)?-1)?"
)
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6}


def parsed(text: str) -> Unit:
    """A unit of power or of energy on an area, as data centres spell them."""
    plain = text
    for pattern, replacement in _SPELLINGS.items():
        plain = re.sub(pattern, replacement, plain)
    found = _UNIT.fullmatch(plain or "W/m2")
    is_power = found is not None and found["base"].upper() == "W"
    if found is None or (is_power and found["daily"]):
        raise InputError(
            f"The units {text!r} are not those of irradiance. Convert the values, and set "
            "ghi.attrs['units'] to 'W m-2' for means or 'J m-2' for sums over each interval."
        )
    factor = _PREFIXES[found["prefix"]] * (HOUR if "h" in found["base"] else 1)
    factor *= 1e4 if "cm" in (found["over"], found["times"]) else 1
    return Unit(factor / DAY, False) if found["daily"] else Unit(factor, not is_power)


def of(ghi: xr.DataArray, clock: Clock, step: StepLike | None) -> Unit:
    """The unit of `ghi`; W/m² if it names none. `step` is as the user gave it."""
    text = str(ghi.attrs.get("units") or "")
    unit = parsed(text)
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
