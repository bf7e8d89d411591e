"""Units as files write them, and the factors that bring them to a Station's."""

from __future__ import annotations

import re
from dataclasses import dataclass

from skysplit._errors import InputError, unknown
from skysplit._read.cells.text import plain
from skysplit._station.columns import IRRADIANCES

IRRADIANCE_UNITS = "W/m2, kW/m2, or sums in Wh/m2, kWh/m2, J/m2, kJ/m2, MJ/m2 or J/cm2"

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e6}
_JOULES = {"j": 1.0, "joule": 1.0, "wh": 3600.0, "whr": 3600.0, "cal": 4.184, "btu": 1055.056}
_SQUARE_METRES = {"m": 1.0, "cm": 1e-4, "ft": 0.09290304}
_SECONDS = {"s": 1.0, "min": 60.0, "h": 3600.0, "hr": 3600.0, "hour": 3600.0}
_SECONDS |= dict.fromkeys(("d", "day", "dia", "jour", "tag"), 86400.0)

# A superscript two arrives in many disguises once a file has been through the wrong code page.
_SQUARED = r"(?:\s?(?:\^|\*\*|_)?[({]?-?(?:[a\W]{0,3}2|[?\ufffd]{1,2}|[yi](?![a-z]))[)}]?)"
_UNIT = re.compile(
    r"(?<![a-z\d.])(?:(?P<scale>0[.,]0*1|10+)\s?[*x]?\s?)?"
    r"(?P<prefix>[km]?)(?P<amount>w[-. ]?hr?|watts?|w|joules?|j|cal|btu)"
    r"(?:\s?(?:/|_?per_?)\s?\(?|[\s.*_·⋅]?)"
    rf"(?:(?P<square>sq\.?\s?|q)(?P<named_length>m|ft)|(?P<length>cm|m|ft){_SQUARED}"
    r"|(?<=/)(?P<bare_length>cm|m))"
    rf"(?:(?:\s?/\s?|\sper\s|[\s.*_·⋅])(?P<period>{'|'.join(_SECONDS)})(?:\^?-1)?)?(?![a-z])"
)
_LANGLEY = re.compile(r"(?<![a-z])(?:langleys?|ly)(?![a-z])")

_EXTRA_UNITS = {
    "temp_dew": {"degC": 1.0, "0.1 degC": 0.1},
    "pressure": {"Pa": 1.0, "hPa": 100.0, "mbar": 100.0, "kPa": 1000.0},
    "aod700": {"1": 1.0},
    "linke_turbidity": {"1": 1.0},
    "precipitable_water": {"cm": 1.0, "mm": 0.1, "kg/m2": 0.1},
    "sunshine_fraction": {"1": 1.0, "%": 0.01},
}
_DURATIONS = {"s": 1.0, "min": 60.0, "h": 3600.0, "0.1 h": 360.0}
_SPELLINGS = {"c": "degc", "°c": "degc", "deg c": "degc", "mb": "mbar", "-": "1", "sec": "s"}
_SPELLINGS |= {"minutes": "min", "seconds": "s", "hours": "h", "hr": "h", "fraction": "1"}


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float = 1.0
    summed: bool = False
    """Whether it is a sum over the interval, to be divided by its seconds."""


def irradiance_unit(text: str) -> Unit | None:
    """The unit of irradiance or irradiation that stands anywhere in `text`."""
    text = plain(text)
    match = _search(text)
    if match is None:
        return None
    amount = re.sub(r"[-. ]|s$", "", match["amount"])
    length = match["length"] or match["named_length"] or match["bare_length"]
    factor = float((match["scale"] or "1").replace(",", ".")) / _SQUARE_METRES[length]
    # Names in capitals lose the difference of mega from milli, but only one of them makes sense.
    milli = match["prefix"] == "m" and (length == "cm" or amount not in _JOULES)
    factor *= 1e-3 if milli else _PREFIXES[match["prefix"]]
    name = "langley" if _LANGLEY.search(text.lower()) else text[slice(*match.span())]
    name += ")" * (name.count("(") - name.count(")"))
    name = name.removesuffix(")") if name.count(")") > name.count("(") else name
    if amount not in _JOULES:
        return Unit(name, factor)
    if match["period"]:
        return Unit(name, factor * _JOULES[amount] / _SECONDS[match["period"]])
    return Unit(name, factor * _JOULES[amount], summed=True)


def without_unit(name: str) -> str:
    """A column's name without its unit of irradiance."""
    match = _UNIT.search(name.lower())
    return f"{name[: match.start()]} {name[match.end() :]}" if match else name


def _search(text: str) -> re.Match[str] | None:
    return _UNIT.search(_LANGLEY.sub("cal/cm2", text.lower()))


def parse_unit(quantity: str, text: str) -> Unit | None:
    if quantity in IRRADIANCES:
        return irradiance_unit(text)
    spelt = _SPELLINGS.get(text.lower(), text.lower())
    if quantity == "sunshine_fraction" and spelt in _DURATIONS:
        return Unit(text, _DURATIONS[spelt], summed=True)
    factors = {name.lower(): factor for name, factor in _EXTRA_UNITS[quantity].items()}
    return Unit(text, factors[spelt]) if spelt in factors else None


def check_unit(quantity: str, text: object) -> None:
    """Refuse a unit from the user that is not known in full."""
    if quantity in IRRADIANCES:
        match = _search(plain(text)) if isinstance(text, str) else None
        if match is None or match[0] != match.string:
            raise InputError(f"Unknown unit {text!r}. units= takes {IRRADIANCE_UNITS}.")
    elif not isinstance(text, str) or parse_unit(quantity, text) is None:
        durations = _DURATIONS if quantity == "sunshine_fraction" else {}
        raise unknown(f"unit of {quantity}", text, {**_EXTRA_UNITS[quantity], **durations})
