"""Units of irradiance and irradiation as people spell them, and their factors to mean W/m²."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from skysplit._errors import InputError

from .arrays import Floats

Seconds = TypeVar("Seconds", float, Floats)

IRRADIANCE_UNITS = (
    "W/m2 or kW/m2 for means; Wh/m2, kWh/m2, J/m2, kJ/m2, MJ/m2, J/cm2 or langley for sums over "
    "each row; or a sum with its period, such as kWh/m2/day"
)

_DAY = 86_400.0
_MONTH = 365.25 / 12 * _DAY
_PREFIXES = {"": 1.0, "k": 1e3, "kilo": 1e3, "mega": 1e6, "g": 1e9, "milli": 1e-3}
_PREFIXES |= dict.fromkeys(("micro", "μ", "u"), 1e-6)
_JOULES = {"j": 1.0, "joule": 1.0, "cal": 4.184, "calorie": 4.184, "btu": 1055.056}
_LANGLEY = 41_840.0  # J/m²: a thermochemical calorie on a square centimetre
_SQUARE_METRES = {"m": 1.0, "c": 1e-4, "f": 0.09290304}  # by the length's first letter
_SECONDS = {
    name: seconds
    for seconds, names in (
        (1.0, "seconds second sec s"),
        (60.0, "minutes minute min"),
        (3600.0, "hours hour hora hrs hr h"),
        (_DAY, "days day dia jour giorno tag dag d"),
        (_MONTH, "months month monat mois mese mes mth mon mo"),
        (12 * _MONTH, "year yr jahr ano anno"),
    )
    for name in names.split()
}

_TIMES = r"[\s.*_·⋅-]"
_PER = r"(?:\s?/\s?|[\s_]?per[\s_]?)"
_POWER_OF = r"(?:\^|\*\*|_)?"
_TIME = "|".join(sorted(_SECONDS, key=len, reverse=True))
_LENGTH = r"(?:centi)?met(?:er|re)s?|foot|feet|cm|m|ft"
# A superscript two arrives in many disguises once a file has been through the wrong code page.
_TWO = r"(?:[a\W]{0,3}2|[?\ufffd]{1,2}|[yi](?![a-z]))"
_AREA = (
    rf"(?:(?:square[\s_]?|sq\.?[\s_]?|q)(?P<squared_length>{_LENGTH})"
    rf"|(?P<length>{_LENGTH})(?:[\s_]squared|\s?{_POWER_OF}[({{]?-?{_TWO}[)}}]?)"
    r"|(?<=/)(?P<bare_length>cm|m))"
)


def _period(name: str) -> str:
    """The pattern of a time that follows another part of a unit: "/day", " d-1" or "/10min"."""
    return (
        rf"(?:(?:(?P<{name}_per>{_PER})\(?(?P<{name}_count>\d+)?\s?|{_TIMES})(?P<{name}>{_TIME})"
        rf"(?P<{name}_inverse>{_POWER_OF}[({{]?-1[)}}]?)?(?![a-z]))?"
    )


_UNIT = re.compile(
    r"(?<![a-z\d.])(?:(?P<scale>0[.,]0*1|1e[+-]?\d\d?|10(?:\^|\*\*)-?\d|10+)\s?[*x]?\s?)?"
    r"(?:(?P<langley>langleys?|ly)"
    rf"|(?P<prefix>{'|'.join(_PREFIXES)}|m)"
    rf"(?:(?:watts?|w)(?:{_TIMES}?(?P<lasting>hours?|hrs?|h|seconds?|s))?"
    rf"|(?P<energy>joule|j|calorie|cal|btu)s?){_period('before')}"
    rf"(?:(?P<area_per>{_PER})\(?|{_TIMES}?){_AREA})"
    rf"{_period('after')}(?![a-z])"
)
_NUMBER = re.compile(r"(?P<number>\d+\.?\d*(?:e[+-]?\d\d?)?)\s?[*x]?\s?(?=[a-z])")
_BASE_UNITS = {"kg s-3": "W m-2", "kg s-2": "J m-2"}  # as UDUNITS reduces them


@dataclass(frozen=True)
class Unit:
    """A unit, by the name that its user gave it."""

    name: str
    factor: float = 1.0
    """To W/m²; or to J/m², if `summed`."""
    summed: bool = False
    """Whether it is a sum over the interval, to be divided by its seconds."""
    monthly: bool = False
    """Whether it is a sum per month: the row's own month, or an average one in shorter rows."""

    def to_watts(self, seconds: Seconds) -> Seconds | float:
        """The factor to mean W/m², for rows that last so many seconds."""
        if not self.summed:
            return self.factor
        if self.monthly and np.min(seconds, initial=np.inf) < 28 * _DAY:
            return self.factor / _MONTH
        return self.factor / seconds


def parse_unit(text: object) -> Unit:
    """The unit that the whole of `text` names. Anything else is refused."""
    if isinstance(text, str):
        spelt = " ".join(re.sub(r"\\mathrm|[$\[\]]", "", _plain(text)).lower().split())
        spelt = _BASE_UNITS.get(re.sub(r"\^|\*\*", "", spelt).replace(".", " "), spelt).lower()
        number = _NUMBER.match(spelt)
        scale, rest = (float(number["number"]), spelt[number.end() :]) if number else (1.0, spelt)
        # Brackets only group, as in kWh/(m2 day), and the pattern may leave the last one out.
        found = _UNIT.match(rest := rest.removeprefix("("))
        if found and not rest[found.end() :].strip(")} ") and scale > 0:
            return _unit(found, text.strip(), scale)
    raise InputError(f"Unknown unit {text!r}. units= takes {IRRADIANCE_UNITS}.")


def find_unit(text: str) -> Unit | None:
    """The unit that stands anywhere in `text`, such as a column's title."""
    text = _plain(text)
    found = _UNIT.search(text.lower())
    if found is None:
        return None
    name = text[slice(*found.span())]
    name += ")" * (name.count("(") - name.count(")"))
    name = name.removesuffix(")") if name.count(")") > name.count("(") else name
    return _unit(found, "langley" if found["langley"] and not found["after"] else name)


def without_unit(title: str) -> str:
    """A column's title without its unit."""
    found = _UNIT.search(title.lower())
    return f"{title[: found.start()]} {title[found.end() :]}" if found else title


def _unit(found: re.Match[str], name: str, scale: float = 1.0) -> Unit:
    factor = scale * _scale(found["scale"])
    is_energy = bool(found["langley"] or found["energy"] or found["lasting"])
    if found["langley"]:
        factor *= _LANGLEY
    else:
        length = found["length"] or found["squared_length"] or found["bare_length"]
        # Names in capitals lose the difference of mega from milli, but only one makes sense.
        mega_or_milli = 1e6 if is_energy and length[0] != "c" else 1e-3
        factor *= _PREFIXES.get(found["prefix"], mega_or_milli) / _SQUARE_METRES[length[0]]
        factor *= _JOULES.get(found["energy"], 1.0) * _SECONDS.get(found["lasting"], 1.0)

    place = "before" if found["before"] else "after"
    if not found[place]:
        return Unit(name, factor, summed=is_energy)
    seconds = _SECONDS[found[place]] * max(int(found[f"{place}_count"] or 1), 1)
    if is_energy and seconds == _MONTH:
        return Unit(name, factor, summed=True, monthly=True)
    if is_energy:
        return Unit(name, factor / seconds)
    # "W m-2 s" is a product, and so a sum. "W/m2/day" is how some write a day's mean.
    is_product = not (found["area_per"] or found[f"{place}_per"] or found[f"{place}_inverse"])
    if is_product and found[place] in ("s", "h", "hr"):
        return Unit(name, factor * seconds, summed=True)
    return Unit(name, factor)


def _scale(text: str | None) -> float:
    return float(re.sub(r"10(\^|\*\*)", "1e", text).replace(",", ".")) if text else 1.0


def _plain(text: str) -> str:
    """Without accents, superscripts, full-width forms or typographic minus signs."""
    if text.isascii():
        return text.strip()
    letters = unicodedata.normalize("NFKD", text)
    kept = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf"))
    return re.sub("[−–—]", "-", kept).strip()
