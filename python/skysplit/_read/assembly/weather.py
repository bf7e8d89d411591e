"""The weather's columns in pvlib's units. One whose unit is in doubt is left out."""

from __future__ import annotations

import numpy as np

from skysplit._base.arrays import Floats
from skysplit._base.units import Unit
from skysplit._errors import DataWarning, warn
from skysplit._read.descriptions.quantities import ShiftedUnit, usual_spellings
from skysplit._read.descriptions.words import tokens
from skysplit._read.detection.columns import Quantity
from skysplit._site.site import Site
from skysplit._station.columns import POSSIBLE_WEATHER
from skysplit._time.steps import DAY

# In a file, a negative direction or an albedo of 0 stands for a missing value.
_LEAST_IN_A_FILE = {"wind_direction": 0.0, "albedo": 0.001}
_POSSIBLE = {
    key: (_LEAST_IN_A_FILE.get(key, least), most)
    for key, (least, most, _) in POSSIBLE_WEATHER.items()
}
_PRESSURES = (Unit("Pa", 1.0), Unit("hPa", 100.0), Unit("kPa", 1000.0))
_AT_ANY_STATION = (50_000.0, 108_000.0)  # Pa
_IN_MMHG = (375.0, 810.0)
_HIGHEST_IN_INCHES = 33.0
_AT_A_KNOWN_ALTITUDE, _BY_A_COARSE_MAP = 0.06, 0.1  # how far from the standard atmosphere
_WARMEST_MEDIAN, _WARMEST = 32.0, 50.0  # °C; above these, the scale may be Fahrenheit's
_FASTEST_MEDIAN = 12.0  # m/s
_NAMES_USED_FOR_METRES_A_SECOND = (("wind", "speed"), ("wspd",), ("ws",))


def convert_weather(
    values: dict[str, Floats],
    quantities: dict[str, Quantity],
    seconds: float | Floats | None,
    site: Site,
    notes: list[str],
) -> dict[str, Floats]:
    known = {key: column[~np.isnan(column)] for key, column in values.items()}
    known = {key: column for key, column in known.items() if len(column)}
    is_metric = all(_is_metric(key, known[key], quantities[key]) for key in known)
    converted = {}
    for key, present in known.items():
        quantity = quantities[key]
        unit = quantity.unit or _evident_unit(key, present, quantity, is_metric, site)
        if unit is None:
            notes.append(
                f"{quantity.title} was left out: it has no unit. To have it as {key}, give "
                f"units={{{key!r}: ...}} with one of {', '.join(usual_spellings(key))}."
            )
            if quantity.asked_for:
                warn(notes[-1], DataWarning)
            continue
        column = _in_pvlibs_unit(key, values[key], unit, seconds, notes)
        if column is None:
            notes.append(f"{quantity.title} was left out: it does not give {key} here.")
            continue
        converted[key] = column
        notes.append(origin(key, quantity, unit))
    return converted


def origin(key: str, quantity: Quantity, unit: Unit) -> str:
    """A sentence that says which column a quantity comes from, and in what unit."""
    if unit.name == "1":
        return f"{key} is {quantity.title}."
    if quantity.unit is None:
        return f"{key} is {quantity.title}, taken to be in {unit.name}."
    if unit.summed:
        return f"{key} is {quantity.title}, in {unit.name}, divided by the step."
    return f"{key} is {quantity.title}, in {unit.name}."


def _is_metric(key: str, values: Floats, quantity: Quantity) -> bool:
    """False for a column that shows, or suggests, Fahrenheit, miles or inches."""
    unit = quantity.unit
    if key == "temp_air" and unit is None:
        return quantity.name == key or _may_be_celsius(values)
    if unit is None:
        return key != "pressure" or bool(np.median(values) > _HIGHEST_IN_INCHES)
    is_fahrenheit = isinstance(unit, ShiftedUnit) and unit.factor != 1
    return not is_fahrenheit and unit.name.lower() != "mph"


def _may_be_celsius(values: Floats) -> bool:
    return bool(np.median(values) <= _WARMEST_MEDIAN and np.percentile(values, 99) <= _WARMEST)


def _evident_unit(
    key: str, values: Floats, quantity: Quantity, is_metric: bool, site: Site
) -> Unit | None:
    """The unit of a column that states none: pvlib's, if its name and its values allow no doubt."""
    if key == "pressure":
        return _unit_of_pressure(float(np.median(values)), site)
    has_pvlibs_name, highest = quantity.name == key, np.percentile(values, 99)
    if key in ("temp_air", "temp_dew"):
        fits = (is_metric and _may_be_celsius(values)) or (has_pvlibs_name and highest <= 60)
    elif key == "wind_speed":
        words = tokens(quantity.name)
        is_usual = any(words[: len(name)] == name for name in _NAMES_USED_FOR_METRES_A_SECOND)
        fits = is_metric and is_usual and bool(np.median(values) <= _FASTEST_MEDIAN)
    elif key == "relative_humidity":
        fits = 1.1 < highest <= 110
    elif key == "wind_direction":
        fits = has_pvlibs_name or highest > 36  # not points of the compass, nor tens of degrees
    elif key == "sunshine_fraction":
        fits = highest <= 1 and "fraction" in quantity.name.lower()
    elif key == "precipitable_water":
        fits = highest <= 10
    else:
        fits = key != "albedo" or bool(np.median(values) <= 1)
    return Unit(usual_spellings(key)[0]) if fits else None


def _unit_of_pressure(typical: float, site: Site) -> Unit | None:
    """The one unit in which this can be the pressure at the station. 0 m may mean "not given"."""
    low, high = _AT_ANY_STATION
    if site.altitude:
        low, high = _pressures_at(site.altitude, _AT_A_KNOWN_ALTITUDE)
    elif _IN_MMHG[0] < typical < _IN_MMHG[1]:
        # The same number is hPa on a mountain, and mmHg 2,300 m further down.
        from pvlib.location import lookup_altitude

        low, high = _pressures_at(lookup_altitude(site.latitude, site.longitude), _BY_A_COARSE_MAP)
    return next((unit for unit in _PRESSURES if low < typical * unit.factor < high), None)


def _pressures_at(altitude: float, share: float) -> tuple[float, float]:
    """The standard atmosphere's pressure, less and plus a share of it."""
    standard = 101_325 * (1 - 2.25577e-5 * altitude) ** 5.25588
    return standard * (1 - share), standard * (1 + share)


def _in_pvlibs_unit(
    key: str, values: Floats, unit: Unit, seconds: float | Floats | None, notes: list[str]
) -> Floats | None:
    if unit.summed:
        # A day's sunshine fraction is by custom of its daylight, which the file does not give.
        if seconds is None or np.max(seconds) >= DAY:
            return None
        fraction: Floats = np.clip(values / seconds * unit.factor, 0.0, 1.0)
        return fraction
    values = (values - unit.zero if isinstance(unit, ShiftedUnit) else values) * unit.factor
    if key == "temp_dew" and np.nanmedian(values) > 35:
        return None
    low, high = _POSSIBLE.get(key, (-np.inf, np.inf))
    impossible = (values < low) | (values > high)
    count = np.count_nonzero(impossible)
    if count == np.count_nonzero(~np.isnan(values)):
        return None
    if count:
        notes.append(f"Taken as missing: {count:,} of {key} that are not from {low:g} to {high:g}.")
        values[impossible] = np.nan
    return values
