"""The usual names of columns, in the languages of the networks that measure irradiance."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from skysplit._read.cells.text import plain

from .units import irradiance_unit, without_unit


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_GLOBAL = _words(
    "ghi global globale glob glo globalstrahlung globrad globhor swd gh ghor ssrd rsds"
)
_DIFFUSE = _words(
    "dhi diffuse dif diff diffus diffusa difusa difuso diffuus diffusstrahlung himmelsstrahlung "
    "diffhor difhor dhor dh gd"
)
_NORMAL_BEAM = _words("dni bni bn dn gbn beamnor direktnormalstrahlung")
_BEAM = _words("direct dir beam directa direta diretta directe direkt direkte direktstrahlung gb")
_RADIATION = _words(
    "radiation irradiance irradiation insolation rad irr radiacion radiacao radiazione irradiancia "
    "irraggiamento rayonnement strahlung straling einstrahlung solarstrahlung solar solare solaire "
    "shortwave sw swdown swin solarrad solrad srad slr slrw slrk pyranometer rg rs"
)
_HORIZONTAL = _words("horizontal horizontale horiz hor h orizzontale")
_NORMAL = _words("normal normale norm n")
_CLEAR = _words("clear clearsky cs clr clrsky")
_BAND = _words("band ring shadowband shadowring")
_CORRECTED = _words("corr cor corrected")
_PLAIN = (_RADIATION | _HORIZONTAL | _NORMAL | _CLEAR | _BAND | _CORRECTED) | _words(
    "avg average mean media mittel moyenne tot total sum i e g measured meas observed obs down "
    "downward downwelling dw dwn incoming in short wave surface sfc allsky sky shadow hourly daily "
    "w monthly value de of on the uncorrected raw"
)
# Any of these makes a column something else than the irradiance itself.
_OTHER = _words(
    "std stdev stddev sd dev deviation sigma var min minimum max maximum peak tmx tmn flag flags "
    "qc qf qa qual quality source uncert uncertainty unc error err status count code unit units "
    "illum illuminance lum luminance lux photometric quantum par uv uva uvb ir infrared lw "
    "longwave long net up upward upwelling out outgoing reflected albedo tilt tilted inc "
    "inclined incl inclinada poa gti south north east west vertical extra extraterrestrial etr "
    "toa fraction frac ratio index factor percent accumulated accum cumulative cum temp "
    "temperature wind vento viento "
    "wd mv volt voltage power zenith azimuth elevation angle time rg780 rg695 gii"
)
# Short words that mean other things too: they count only beside a unit or a word for radiation.
_DOUBTFUL = _words("dir dn bn dh gh gd gb")
_OTHER_UNIT = re.compile(
    r"%|°.?|deg.*|[cfkv]|mv|volts?|k?lu?x|cd/m.*|m/s|meters/second|.?mol.*|[hk]?pa|mbar|mm|code"
)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")

_EXTRAS = {
    "temp_dew": ("temp dew", "dew point", "dewpoint", "dew point temperature", "dewpoint temp"),
    "pressure": ("pressure", "station pressure", "surface pressure"),
    "aod700": ("aod 700",),
    "linke_turbidity": ("linke turbidity",),
    "precipitable_water": ("precipitable water",),
    "sunshine_fraction": ("sunshine fraction", "sunshine", "sunshine duration"),
}
_TIME_PARTS = {
    "year": _words("year yr yyyy jahr ano annee anno jaar"),
    "month": _words("month mo mon monat mes mois mese maand"),
    "day": _words("day dy dom tag dia jour giorno dag"),
    "doy": _words("doy jday yday dayofyear julianday julian"),
    "hour": _words("hour hr hh hours stunde hora heure ora uur"),
    "minute": _words("minute min minutes minuto minuut"),
    "second": _words("second sec seconds sekunde segundo"),
    "date": _words("date datum fecha data yyyymmdd aaaammjj"),
    "time": _words(
        "time timestamp datetime tmstamp stamp ts zeit uhrzeit zeitstempel tijd tiempo hhmm epoch "
        "unix unixtime utc datahora horodatage period interval times "
        "yyyymmddhh yyyymmddhhmm yyyymmddhhmmss aaaammjjhh aaaammjjhhmn"
    ),
}
_AROUND_TIME = _words("of local standard lst gmt start end ending beginning begin mm dd ms s")


@dataclass(frozen=True)
class Meaning:
    """What a name may stand for."""

    quantity: str
    doubt: int
    """0 for a plain name, and more the further it is from one."""
    may_be_horizontal: bool = False


def tokens(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", plain(name))
    return re.findall(r"rg\d{3}|[a-z]+|\d+", spaced.lower())


def bracketed(name: str) -> list[str]:
    return [(square or round_).strip() for square, round_ in _BRACKETS.findall(name)]


def is_other_unit(text: str) -> bool:
    """Whether `text` is a unit that irradiance never has."""
    return _OTHER_UNIT.fullmatch(plain(text).lower()) is not None


@lru_cache(maxsize=4096)
def meaning(name: str) -> Meaning | None:
    name = plain(name[:200])
    bare = " ".join(tokens(_BRACKETS.sub(" ", name)))
    for quantity, spellings in _EXTRAS.items():
        if bare in spellings:
            return Meaning(quantity, spellings.index(bare))
    if any(map(is_other_unit, bracketed(name))):
        return None
    described = re.sub(r"(?i)\d+[-_ ]?min(ute)?s?|(?<![a-z])dd\b", " ", without_unit(name))
    words = set(tokens(described))
    if {"g", "h"} <= words:
        words.add("ghi")
    if words & _OTHER:
        return None
    if irradiance_unit(name) is None and not words & (_RADIATION | _HORIZONTAL | _NORMAL):
        words -= _DOUBTFUL if len(words) > 1 and not words <= _DOUBTFUL | _PLAIN else set()
    return _irradiance(words)


def _irradiance(words: set[str]) -> Meaning | None:
    named = [kind for kind in (_GLOBAL, _DIFFUSE, _NORMAL_BEAM | _BEAM) if words & kind]
    strange = bool(words - _PLAIN - _GLOBAL - _DIFFUSE - _NORMAL_BEAM - _BEAM)
    clear = "_clear" if words & _CLEAR else ""
    if len(named) > 1:
        return None
    if words & (_NORMAL_BEAM | _BEAM):
        normal = bool(words & (_NORMAL_BEAM | _NORMAL))
        if words & _HORIZONTAL and not normal:
            return None
        return Meaning("dni" + clear, strange + 2 * (not normal), not normal)
    if words & _NORMAL:
        return None
    if words & _BAND and not words & (_GLOBAL | _CORRECTED | _CLEAR):
        return Meaning("dhi_band", strange) if named or words - {"band", "ring"} else None
    if words & _DIFFUSE:
        return None if clear else Meaning("dhi", strange)
    if words & _GLOBAL:
        return Meaning("ghi" + clear, strange)
    if words & _RADIATION and not strange and "shadow" not in words:
        return Meaning("ghi" + clear, 2)
    return None


@lru_cache(maxsize=4096)
def time_part(name: str) -> str | None:
    """The part of a stamp that a column of this name holds."""
    words = tokens(_BRACKETS.sub(" ", name[:200]))
    words = [word for word in words if word not in _AROUND_TIME and not word.isdigit()]
    parts = [next((p for p, known in _TIME_PARTS.items() if w in known), None) for w in words]
    if not parts or None in parts:
        return None
    if "doy" in parts or set(parts) == {"day", "year"}:
        return "doy"
    if set(parts) - {"time"} and "utc" in words:
        parts.remove("time")
    if parts == ["hour", "day"]:
        return "hour"
    if parts == ["day", "month"]:
        return "day"
    return parts[0] if len(set(parts)) == 1 else "time"
