"""From irradiance as the user declares it to the mean of each interval in W/m²."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats, as_floats
from skysplit._base.units import Unit, parse_unit
from skysplit._errors import DataWarning, InputError, unknown, warn
from skysplit._time.accumulation import Differences, Restart, refuse_idle_restart
from skysplit._time.clock import Clock

from .codes import is_code
from .columns import IRRADIANCES

Units = str | Mapping[str, str]

_WATTS = Unit("W/m²")
_FALL = -20.0  # W/m²: more than rounding or a sensor's offset takes from a running value


def in_watts(
    frame: pd.DataFrame,
    clock: Clock,
    units: Units | None = None,
    accumulated: str | None = None,
    restart: Restart | None = None,
) -> tuple[pd.DataFrame, list[str]]:
    """A frame whose irradiances are means in W/m², and what was done to it, in sentences."""
    refuse_idle_restart(accumulated, restart)
    if units is None and accumulated is None:
        return frame, []
    declared = _by_column(frame, units)
    differences, notes = None, []
    if accumulated is not None:
        zone = pd.DatetimeIndex(frame.index).tz
        differences = Differences.of_clock(accumulated, clock, restart, zone)
        notes.append(f"Running {accumulated}s were turned into the value of each interval.")

    frame = frame.copy(deep=False)
    for name, unit in declared.items():
        given = clock.sort(as_floats(frame[name], name))
        # Codes for missing data stay as they are, for the gate to find.
        coded = is_code(given)
        values, factor = np.where(coded, np.nan, given), factor_to_watts(unit, clock)
        if differences is None:
            watts = values * factor
        else:
            watts = differences.apply(values) * factor
            # Some loggers show 0, and not the total, at the very moment of the restart.
            watts[differences.is_last & (values == 0) & (watts < 0)] = np.nan
            watts = _without_falls(watts, name, clock)
            watts = _without_false_restarts(watts, values, differences, name)
        frame[name] = clock.unsort(np.where(coded, given, watts))
        if unit.summed or unit.factor != 1:
            notes.append(f"{name} was converted from {unit.name} to W/m².")
    return frame, notes


def unit_of_ghi(units: Units | None) -> Unit | None:
    text = units.get("ghi") if isinstance(units, Mapping) else units
    return None if text is None else parse_unit(text)


def factor_to_watts(unit: Unit, clock: Clock) -> Floats | float:
    """One factor, or one for each of the clock's ticks."""
    if not unit.summed or not len(clock.ticks):
        return unit.factor
    if clock.label == "instant" and not unit.monthly:
        raise InputError(
            f"Values in {unit.name} are sums over intervals, not instants. Pass label='start', "
            "'center' or 'end', and step= if there is only one stamp."
        )
    return unit.to_watts(clock.lengths())


def _by_column(frame: pd.DataFrame, units: Units | None) -> dict[str, Unit]:
    names = [name for name in IRRADIANCES if name in frame.columns]
    if not isinstance(units, Mapping):
        return dict.fromkeys(names, _WATTS if units is None else parse_unit(units))
    for name in units:
        if name not in frame.columns:
            raise unknown("column in units=", name, map(str, frame.columns))
    return dict.fromkeys(names, _WATTS) | {name: parse_unit(text) for name, text in units.items()}


def _without_falls(watts: Floats, name: str, clock: Clock) -> Floats:
    """NaN where a running value fell by more than any light could account for."""
    falls = watts < _FALL
    if falls.any():
        first = pd.Timestamp(round(clock.middles()[falls][0]), unit="s")
        warn(
            f"The running {name} falls in {falls.sum():,} rows between its restarts, first "
            f"around {first:%Y-%m-%d %H:%M} UTC. Those rows count as missing. Check accumulated= "
            "and restart=, such as restart='6h', or 'midnight' for that of the stamps' zone.",
            DataWarning,
        )
    return np.where(falls, np.nan, watts)


def _without_false_restarts(
    watts: Floats, running: Floats, differences: Differences, name: str
) -> Floats:
    """NaN where a sum ran on through its restarts, so that one row would get the light of many."""
    is_first = (differences.previous_weight == 0) & np.isfinite(watts)
    others = watts[~is_first & np.isfinite(watts)]
    if len(others) < 3 * is_first.sum() or not (others > 0).any():
        return watts
    before = np.r_[np.nan, running[:-1]]
    ran_on = is_first & (before > 0) & (running >= before)
    if (ran_on & (watts > 1.5 * others.max())).sum() < 3:
        return watts
    warn(
        f"The running {name} does not start again at {ran_on.sum():,} of its restarts. Those rows "
        "count as missing. Pass restart= with the true time between restarts, or with the "
        "Timestamp of the only one.",
        DataWarning,
    )
    return np.where(ran_on, np.nan, watts)
