"""Warnings for data that looks wrong, from the tallies that the core makes in passing."""

from __future__ import annotations

from collections.abc import Iterator

from skysplit import _core
from skysplit._errors import DataWarning, warn
from skysplit._time.steps import DAY, HOUR

_SHARE_OF_BRIGHT_NIGHT_ROWS = 0.005
_LEAST_SUN_TO_JUDGE_CLOUD = 24 * HOUR


def warn_of(found: _core.Symptoms, step: float, name: str = "GHI") -> bool:
    """`step` is the length of a row in seconds. Says whether there was anything to warn of."""
    doubts = list(_doubts(found, step, name))
    for doubt in doubts:
        warn(doubt, DataWarning)
    return bool(doubts)


def _doubts(found: _core.Symptoms, step: float, name: str) -> Iterator[str]:
    if found["bright_dark_rows"] > _SHARE_OF_BRIGHT_NIGHT_ROWS * found["dark_rows"]:
        yield (
            f"There is light at night: {found['bright_dark_rows']:,} of {found['dark_rows']:,} "
            f"night rows have a {name} above 30 W/m². Check the time zone (tz=), the label, the "
            "clock and the sign of the longitude (west is negative)."
        )
    if doubt := _doubt_about_units(found, step, name):
        yield f"{doubt} Convert the values to mean irradiance in W/m²."
    if found["coded_rows"]:
        yield (
            f"{found['coded_rows']:,} {name} values are below −90 W/m², and count as 0. If they "
            "are codes for missing data, such as −9999, replace them with NaN."
        )
    if found["infinite_rows"]:
        yield f"{found['infinite_rows']:,} {name} values are infinite, and count as missing."


def _doubt_about_units(found: _core.Symptoms, step: float, name: str) -> str | None:
    lit, peak = found["lit_rows"], found["peak"]
    if lit >= 3 and 0 < peak < 2:
        return f"{name} never passes {peak:.3g} in daylight, so its unit looks like kW/m²."
    sun_seconds = lit * (step if step < DAY else step / 2)
    never_clear = name == "GHI" and peak > 0 and found["clear_rows"] == 0
    if never_clear and sun_seconds >= _LEAST_SUN_TO_JUDGE_CLOUD:
        return (
            f"GHI peaks at {peak:.3g} and never reaches a third of the extraterrestrial "
            "irradiance. Unless the sky was overcast throughout, its unit looks like J/cm², MJ/m² "
            "or Wh/m²."
        )
    if found["excessive_rows"] > 0.4 * lit:
        return (
            f"{name} is often far above the extraterrestrial irradiance. Unless the time or place "
            "is wrong, its unit looks like a sum, in J/m², kJ/m², J/cm² or Wh/m²."
        )
    return None
