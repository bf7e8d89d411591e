"""From a file's units to a Station's."""

from __future__ import annotations

import numpy as np
import pandas as pd

from skysplit._base.arrays import Floats
from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.descriptions.quantities import PLANE_PARTS, RADIATION, WEATHER
from skysplit._read.detection.columns import Quantity
from skysplit._read.detection.units import WATTS
from skysplit._read.parsing.numbers import POSITIVE_CODES
from skysplit._read.parsing.rows import Reading
from skysplit._site.site import Site
from skysplit._time.steps import DAY, MONTH, Step

from .weather import convert_weather, origin

_IMPOSSIBLE = 3000.0  # W/m²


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
    reading: Reading, seconds: float | Floats | None, site: Site, running: bool
) -> dict[str, Floats]:
    """The reading's columns. `running` values are scaled like any other, and may be far larger."""
    quantities, notes = reading.quantities, reading.notes
    converted = {}
    for key in (key for key in quantities if key in RADIATION):
        quantity = quantities[key]
        watts = _in_watts(reading.values[key], quantity, seconds)
        if running or _is_possible(key, reading.values[key], watts, quantity, notes):
            converted[key] = watts
            notes.append(origin(key, quantity, quantity.unit or WATTS))
    _drop_horizontal_beam(converted, quantities, notes)
    parts = [converted.pop(part) for part in PLANE_PARTS if part in converted]
    if len(parts) == len(PLANE_PARTS) and "poa_global" not in converted:
        converted["poa_global"] = np.sum(parts, axis=0)
        notes.append("poa_global is the sum of the beam, the sky's light and the ground's.")
    weather = {key: reading.values[key] for key in quantities if key in WEATHER}
    others = {key: column for key, column in reading.values.items() if key not in quantities}
    return converted | convert_weather(weather, quantities, seconds, site, notes) | others


def _in_watts(values: Floats, quantity: Quantity, seconds: float | Floats | None) -> Floats:
    unit = quantity.unit or WATTS
    if unit.summed and seconds is None:
        raise InputError(
            f"{quantity.title} is a sum in {unit.name}, and one row does not show over how long. "
            "Give step=, such as '1h'."
        )
    watts: Floats = values * unit.factor
    if unit.summed and seconds is not None:
        watts /= MONTH if unit.monthly and np.max(seconds) < 28 * DAY else seconds
    watts += 0.0  # no negative zeros
    return watts


def _is_possible(
    key: str, values: Floats, watts: Floats, quantity: Quantity, notes: list[str]
) -> bool:
    """Whether the stated unit can be true. Codes such as 9999 are made missing on the way."""
    high = np.flatnonzero(watts > _IMPOSSIBLE)
    coded = high[np.isin(values[high].round(3), POSITIVE_CODES)]
    if len(coded):
        watts[coded] = np.nan
        notes.append(f"Taken as missing: {len(coded):,} of {key} written as {values[coded[0]]:g}.")
    unit = quantity.unit or WATTS
    is_scaled = unit.summed or unit.factor != 1
    if not is_scaled or len(high) - len(coded) <= max(2, 0.2 * np.count_nonzero(watts > 0)):
        return True
    cause = (
        f"{quantity.title} is said to be in {unit.name}, but would then reach "
        f"{np.nanmax(watts):.3g} W/m²."
    )
    if not quantity.essential:
        notes.append(f"{cause} It was left out.")
        return False
    cure = f"Give its true unit with units=, such as units={{{key!r}: 'W/m2'}}"
    if unit.summed:
        cure += ", the step with step=, or accumulated= if its values run on"
    raise InputError(f"{cause} {cure}.")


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
            "left out. Name it in columns= as 'bhi' to have DNI made from it, or as 'dni'."
        )
        warn(notes[-1], DataWarning)
