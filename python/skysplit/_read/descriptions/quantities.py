"""The quantities that a file's columns can hold, and their units."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from skysplit._base import units as irradiance_units
from skysplit._base.units import Unit
from skysplit._errors import unknown
from skysplit._read.cells.text import plain
from skysplit._station.columns import IRRADIANCES

PLANE_PARTS = ("poa_direct", "poa_sky_diffuse", "poa_ground_diffuse")
RADIATION = (*IRRADIANCES, "bhi", *PLANE_PARTS)
"""`bhi`, the beam on the horizontal, becomes `dni`; a plane's parts add up to `poa_global`."""

# The spellings of each unit, the first being the one that messages show, and its factor to pvlib's.
_TEMPERATURE = {
    "degC c celsius centigrade": 1.0,
    "0.1degC 0.1c 0.1celsius": 0.1,
    "degF f fahrenheit": 5 / 9,
    "K kelvin": 1.0,
}
_ZERO_CELSIUS = {"degF": 32.0, "K": 273.15}
_NO_UNIT = "1 - unitless dimensionless fraction none ratio n/a 0-1"
_PERCENT = "% percent pct prozent %rh rh%"
_FACTORS = {
    "temp_dew": _TEMPERATURE,
    "pressure": {
        "Pa pascal pascals": 1.0,
        "hPa hectopascal": 100.0,
        "mbar mb mbars millibar millibars": 100.0,
        "kPa": 1000.0,
        "inHg in inches": 3386.389,
        "mmHg torr": 133.3224,
        "psi": 6894.757,
    },
    "aod700": {_NO_UNIT: 1.0},
    "linke_turbidity": {_NO_UNIT: 1.0},
    "precipitable_water": {"cm": 1.0, "mm": 0.1, "kg/m2 kgm-2": 0.1},
    "sunshine_fraction": {_NO_UNIT: 1.0, _PERCENT: 0.01},
    "temp_air": _TEMPERATURE,
    "relative_humidity": {_PERCENT: 1.0, "1 fraction 0-1": 100.0},
    "wind_speed": {
        "m/s ms-1 ms mps m/sec meters/second metres/second meterspersecond": 1.0,
        "0.1m/s": 0.1,
        "km/h kmh kph kmh-1 km/hr": 1 / 3.6,
        "mph mp/h mi/h miles/hour": 0.44704,
        "knots knot kn kt kts": 1852 / 3600,
    },
    "wind_direction": {"degrees deg degree degs ° o grad gr 0-360 degn °n degfromnorth": 1.0},
    "albedo": {_NO_UNIT: 1.0, _PERCENT: 0.01},
}
_SUNSHINE_SECONDS = {
    "s sec seconds": 1.0,
    "min minutes": 60.0,
    "h hr hrs hour hours": 3600.0,
    "0.1h": 360.0,
}
WEATHER = tuple(_FACTORS)
QUANTITIES = (*RADIATION, *WEATHER)

_PUNCTUATION = re.compile(r"[\s_*^]|(?<!\d)\.")
# The degree sign is lost or doubled in the wrong code page.
_DEGREES_OF_A_SCALE = re.compile(r"(?:deg(?:rees?)?|grad|a?[°o?\ufffd˚']+)(?=[cfk])")


@dataclass(frozen=True)
class ShiftedUnit(Unit):
    """A scale of temperature."""

    zero: float = 0.0
    """Its reading at 0 °C."""


@lru_cache(maxsize=4096)
def unit_named(quantity: str, text: str) -> Unit | None:
    """The unit that `text` names, if it is one of this quantity's."""
    if quantity in RADIATION:
        return irradiance_units.find_unit(text)
    spelt = _PUNCTUATION.sub("", plain(text).lower())
    if _FACTORS.get(quantity) is _TEMPERATURE:
        spelt = _DEGREES_OF_A_SCALE.sub("", spelt)
    for spellings, factor in _FACTORS.get(quantity, {}).items():
        if spelt in spellings.lower().split():
            usual = spellings.split()[0]
            if usual in _ZERO_CELSIUS:
                return ShiftedUnit(text, factor, zero=_ZERO_CELSIUS[usual])
            return Unit(text, factor)
    for spellings, seconds in _SUNSHINE_SECONDS.items():
        if quantity == "sunshine_fraction" and spelt in spellings.split():
            return Unit(text, seconds, summed=True)
    return None


def given_unit(quantity: str, text: object) -> Unit:
    """A unit from the user, which must be known in full."""
    if quantity in RADIATION:
        return irradiance_units.parse_unit(text)
    unit = unit_named(quantity, text) if isinstance(text, str) else None
    if unit is None:
        raise unknown(f"unit of {quantity}", text, usual_spellings(quantity))
    return unit


def usual_spellings(quantity: str) -> list[str]:
    durations = _SUNSHINE_SECONDS if quantity == "sunshine_fraction" else {}
    return [spellings.split()[0] for spellings in (*_FACTORS[quantity], *durations)]


def differ(one: Unit, other: Unit) -> bool:
    scales = [(round(u.factor, 9), u.summed, getattr(u, "zero", 0.0)) for u in (one, other)]
    return scales[0] != scales[1]
