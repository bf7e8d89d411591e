"""From a file's units to a Station's."""

from __future__ import annotations

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.descriptions.units import Unit
from skysplit._read.detection.columns import Quantity
from skysplit._read.parsing.numbers import POSITIVE_CODES
from skysplit._station.columns import IRRADIANCES
from skysplit._time.steps import DAY, Step

_IMPOSSIBLE = 3000.0  # W/m²
# Without a stated unit, the size of a surface pressure shows it.
_PRESSURES = (Unit("Pa", 1.0), Unit("hPa", 100.0), Unit("kPa", 1000.0))


def seconds_of_rows(
    index: pd.DatetimeIndex, step: Step | None, label: str | None
) -> float | Floats | None:
    if isinstance(step, pd.Timedelta):
        return step.total_seconds()
    if step is None:
        return None
    inside = index - pd.Timedelta(hours=12) if label == "end" else index
    return np.asarray(inside.days_in_month, dtype=np.float64) * DAY


def convert(
    values: dict[str, Floats],
    quantities: dict[str, Quantity],
    seconds: float | Floats | None,
    notes: list[str],
) -> dict[str, Floats]:
    converted = {}
    for key, column in values.items():
        quantity = quantities[key]
        unit = quantity.unit
        if key in IRRADIANCES:
            converted[key] = _irradiance(key, column, quantity, seconds, notes)
        elif (extra := _extra(key, column, quantity, seconds)) is not None:
            converted[key] = extra
        else:
            if not np.isnan(column).all():
                notes.append(f"{quantity.title} was left out: it does not give {key} here.")
            continue
        notes.append(_origin(key, quantity.title, unit))
    _drop_horizontal_beam(converted, quantities, notes)
    return converted


def _origin(key: str, title: str, unit: Unit | None) -> str:
    if unit is None:
        return f"{key} is {title}{', taken to be in W/m²' * (key in IRRADIANCES)}."
    if unit.summed:
        return f"{key} is {title}, in {unit.name}, divided by the step."
    return f"{key} is {title}, in {unit.name}."


def _irradiance(
    key: str, values: Floats, quantity: Quantity, seconds: float | Floats | None, notes: list[str]
) -> Floats:
    unit = quantity.unit or Unit("W/m²")
    if unit.summed and seconds is None:
        raise InputError(
            f"{quantity.title} is a sum in {unit.name}, and one row does not show over how long. "
            "Give step=, such as '1h'."
        )
    watts = values * unit.factor / (seconds if unit.summed and seconds is not None else 1.0)
    high = np.flatnonzero(watts > _IMPOSSIBLE)
    coded = high[np.isin(values[high].round(3), POSITIVE_CODES)]
    if len(coded):
        watts[coded] = np.nan
        notes.append(f"Taken as missing: {len(coded):,} of {key} written as {values[coded[0]]:g}.")
    scaled = unit.summed or unit.factor != 1
    if scaled and len(high) - len(coded) > max(2, 0.2 * np.count_nonzero(watts > 0)):
        raise InputError(
            f"{quantity.title} is said to be in {unit.name}, but would then reach "
            f"{np.nanmax(watts):.3g} W/m². Give its true unit with units=, such as "
            f"units={{{key!r}: 'W/m2'}}{', or the step with step=' * unit.summed}."
        )
    return watts + 0.0  # no negative zeros


def _extra(
    key: str, values: Floats, quantity: Quantity, seconds: float | Floats | None
) -> Floats | None:
    """A quantity that helps some models, unless its values show that it is something else."""
    known = values[~np.isnan(values)]
    if not len(known):
        return None
    unit, typical = quantity.unit, float(np.median(known))
    if key == "pressure" and unit is None:
        unit = next((u for u in _PRESSURES if 30_000 < typical * u.factor < 115_000), None)
        if unit is None:
            return None
    if key == "temp_dew" and typical * (unit.factor if unit else 1) > 35:
        return None
    if key != "sunshine_fraction":
        return values * (unit.factor if unit else 1.0)
    if unit is None:
        return values if known.max() <= 1 and "fraction" in quantity.title.lower() else None
    if not unit.summed:
        return values * unit.factor
    # A day's sunshine fraction is by custom of its daylight, which the file does not give.
    if seconds is None or np.max(seconds) >= DAY:
        return None
    fraction: Floats = np.clip(values / seconds * unit.factor, 0.0, 1.0)
    return fraction


def _drop_horizontal_beam(
    values: dict[str, Floats], quantities: dict[str, Quantity], notes: list[str]
) -> None:
    """A column called "direct" is not DNI if it is simply global less diffuse."""
    if not (values.keys() >= {"ghi", "dhi", "dni"} and quantities["dni"].may_be_horizontal):
        return
    sunny = (values["dni"] > 20) & (values["ghi"] > values["dhi"])
    ghi, dhi, beam = (values[key][sunny] for key in ("ghi", "dhi", "dni"))
    if len(beam) >= 3 and np.mean(np.abs(ghi - dhi - beam) < 1.5 + 0.005 * beam) > 0.9:
        del values["dni"]
        title = quantities["dni"].title
        notes[:] = [note for note in notes if not note.startswith("dni is")]
        notes.append(
            f"{title} equals global less diffuse, so it is the beam on the horizontal and was "
            "left out. If it is DNI, name it in columns=."
        )
        warn(notes[-1], DataWarning)
