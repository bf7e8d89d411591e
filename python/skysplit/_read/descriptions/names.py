"""The usual names of columns, in the languages of the networks that measure irradiance."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from skysplit._base.units import find_unit, without_unit
from skysplit._read.cells.text import plain

from .quantities import RADIATION
from .weather_names import weather_meaning
from .words import bracketed, tokens, unbracketed, word_set

_GLOBAL = word_set(
    "ghi global globale glob glo glbl globalstrahlung globalstraling globalstralning globrad "
    "globhor cglo swd gh ghor ssrd rsds swgdn kdown iswr glorad swdr swdn fsd"
)
_DIFFUSE = word_set(
    "dhi diffuse diffused dif diff difu diffus diffusa difusa difuso diffuus diffusstrahlung "
    "himmelsstrahlung diffhor difhor dhor dh gd kdiff"
)
_NORMAL_BEAM = word_set("dni bni bn dn gbn beamnor direktnormalstrahlung")
_HORIZONTAL_BEAM = word_set("bhi ebh dirh fdir beamhor")
_BEAM = word_set("direct dir beam directa direta diretta directe direkt direkte direktstrahlung gb")
_RADIATION = word_set(
    "radiation irradiance irradiation insolation rad radn irr irad irrad irradians radiacion "
    "radiacao radiazione irradiancia irradiacion irraggiamento rayonnement strahlung straling "
    "einstrahlung solarstrahlung solar sol solare solaire shortwave sw swdown swin solarrad "
    "solarad solarradiation solrad srad slr slrw slrk slrkw pyranometer rg rs"
)
_HORIZONTAL = word_set("horizontal horizontale horiz horz hor h orizzontale")
_NORMAL = word_set("normal normale norm n")
_ON_A_PLANE = word_set("poa gti gii gpi globinc")
_TILTED = word_set("tilt tilted inc inclined incl inclinada inclinado geneigt array")
_CLEAR = word_set("clear clearsky cs clr clrsky")
_BAND = word_set("band ring shadowband shadowring")
_CORRECTED = word_set("corr cor corrected")
_PLAIN = (_RADIATION | _HORIZONTAL | _NORMAL | _CLEAR | _BAND | _CORRECTED) | word_set(
    "avg average mean media mittel moyenne tot total sum i e g measured meas observed obs down "
    "downward downwards downwelling dw dwn incoming incident in short wave surface sfc allsky sky "
    "shadow hourly hly daily w monthly value de of on the uncorrected raw amt amount hemisp "
    "hemispheric flux density fd"
)
STATISTICS = word_set(
    "std stdev stddev sd dev deviation sigma var min minimum max maximum hi peak tmx tmn flag "
    "flags q qc aqc qf qa qual quality source uncert uncertainty unc error err status count code"
)
# Any of these makes a column something else than the irradiance itself.
_OTHER = STATISTICS | word_set(
    "unit units illum illuminance ilmn lum luminance lux photometric quantum par uv uva uvb ir "
    "infrared lw longwave long net up upward upwelling out outgoing reflected albedo extra "
    "extraterrestrial terrestrial etr toa pot potential fraction frac ratio index factor percent "
    "accumulated accum cumulative cum temp temperature wind vento viento wd mv volt voltage power "
    "zenith azimuth elevation angle time rg780 rg695 rear back"
)
_NOT_A_LEVEL_SENSOR = word_set(
    "module panel cell plane shadow shaded high low theoretical possible absorbed database"
)
_FACING = word_set("south north east west vertical")
# Short words that mean other things too: they count only beside a unit or a word for radiation.
_DOUBTFUL = word_set("dir dn bn dh gh gd gb")
_OTHER_UNITS = word_set(
    "% c f k v mv volt volts lx lux klx klux m/s meters/second pa hpa kpa mbar mm code"
)
_DEGREES_CANDELAS_OR_MOLES = re.compile(r"°.?|deg.*|cd/m.*|.?mol.*")
_STEP = r"\d+[-_ ]?min(ute)?s?"
_DAY_OR_SERIAL_NUMBER = r"(?<![a-z])(dd|s/n)\b"
_MISLEADING = re.compile(f"{_STEP}|{_DAY_OR_SERIAL_NUMBER}", re.IGNORECASE)

_TIME_PARTS = {
    "year": word_set("year yr yyyy jahr ano annee anno jaar"),
    "month": word_set("month mo mon monat mes mois mese maand"),
    "day": word_set("day dy dom tag dia jour giorno dag"),
    "doy": word_set("doy jday yday dayofyear julianday julian"),
    "hour": word_set("hour hr hh hours stunde hora heure ora uur"),
    "minute": word_set("minute min minutes minuto minuut"),
    "second": word_set("second sec seconds sekunde segundo"),
    "date": word_set("date datum fecha data yyyymmdd aaaammjj yyyymm aaaamm"),
    "time": word_set(
        "time timestamp datetime tmstamp stamp ts zeit uhrzeit zeitstempel tijd tid tiempo hhmm "
        "hrmin epoch unix unixtime utc datahora horodatage period interval times "
        "yyyymmddhh yyyymmddhhmm yyyymmddhhmmss aaaammjjhh aaaammjjhhmn"
    ),
}
_AROUND_TIME = word_set(
    "of local standard lst gmt start end ending beginning begin center centre middle mm dd ms s "
    "tm observation ob valid pst mst cst est"
)

LAST_RESORT = 3
"""The doubt of a name that only speaks of sunlight, among words that are not known."""


@dataclass(frozen=True)
class Meaning:
    """What a name may stand for."""

    quantity: str
    doubt: int
    """0 for a plain name, and more the further it is from one."""
    may_be_horizontal: bool = False


def is_other_unit(text: str) -> bool:
    """Whether `text` is a unit that irradiance never has."""
    spelt = plain(text).lower()
    return spelt in _OTHER_UNITS or _DEGREES_CANDELAS_OR_MOLES.fullmatch(spelt) is not None


def names_irradiance(name: object) -> bool:
    sense = meaning(str(name))
    return sense is not None and sense.quantity in RADIATION


@lru_cache(maxsize=4096)
def meaning(name: str) -> Meaning | None:
    name = plain(name[:200])
    has_unit = find_unit(name) is not None
    if not has_unit and (weather := weather_meaning(name)) is not None:
        return Meaning(*weather)
    if any(map(is_other_unit, bracketed(name))):
        return None
    words = set(tokens(_MISLEADING.sub(" ", without_unit(name))))
    if {"g", "h"} <= words:
        words.add("ghi")
    if {"sw", "dn"} <= words:
        words.remove("dn")  # downward, and not direct normal
    if words & _OTHER:
        return None
    if words & (_ON_A_PLANE | _TILTED | _FACING):
        return _on_a_plane(words)
    beside_radiation = has_unit or words & (_RADIATION | _HORIZONTAL | _NORMAL)
    if not beside_radiation and len(words) > 1 and not words <= _DOUBTFUL | _PLAIN:
        words -= _DOUBTFUL
    return _irradiance(words)


def _on_a_plane(words: set[str]) -> Meaning | None:
    """Only the whole of the light on a plane, and not a name that speaks of two planes."""
    if words & (_DIFFUSE | _BEAM | _NORMAL_BEAM | _CLEAR | {"ghi", "ground", "horizontal"}):
        return None
    is_tilted_light = words & _TILTED and words & (_GLOBAL | _RADIATION | {"plane"})
    if not (words & _ON_A_PLANE or is_tilted_light):
        return None
    return Meaning("poa_global", bool(words - _PLAIN - _GLOBAL - _ON_A_PLANE - _TILTED - {"plane"}))


def _irradiance(words: set[str]) -> Meaning | None:
    beams = _NORMAL_BEAM | _HORIZONTAL_BEAM | _BEAM
    named = [kind for kind in (_GLOBAL, _DIFFUSE, beams) if words & kind]
    strange = bool(words - _PLAIN - _GLOBAL - _DIFFUSE - beams)
    clear = "_clear" if words & _CLEAR else ""
    if len(named) > 1:
        return None
    if words & beams:
        if words & (_NORMAL_BEAM | _NORMAL):
            return Meaning("dni" + clear, strange)
        if words & (_HORIZONTAL | _HORIZONTAL_BEAM):
            return None if clear else Meaning("bhi", strange)
        return Meaning("dni" + clear, strange + 2, may_be_horizontal=True)
    if words & _NORMAL:
        return None
    if words & _BAND and not words & (_GLOBAL | _CORRECTED | _CLEAR):
        return Meaning("dhi_band", strange) if named or words - {"band", "ring"} else None
    if words & _DIFFUSE:
        return None if clear else Meaning("dhi", strange)
    if words & _GLOBAL:
        return Meaning("ghi" + clear, strange)
    if words & _RADIATION - {"sol"} and not strange and "shadow" not in words:
        return Meaning("ghi" + clear, 2)
    # As in "Solar Radiation (sensor 2)" or "Pyranometer 1".
    is_sunlight = words & {"solar", "shortwave"} and words & {"radiation", "rad", "irradiance"}
    is_numbered = words & _RADIATION - {"sol"} and all(map(str.isdigit, words - _PLAIN))
    is_a_sum = "slr" in words and words - _PLAIN <= {"mj", "kj", "tf"}  # Campbell's SlrMJ_Tot
    if (is_sunlight or is_numbered or is_a_sum) and not clear and not words & _NOT_A_LEVEL_SENSOR:
        return Meaning("ghi", LAST_RESORT)
    return None


@lru_cache(maxsize=4096)
def time_part(name: str) -> str | None:
    """The part of a stamp that a column of this name holds."""
    if name.lower() == "doy":  # whatever its capitals, which part other names into words
        return "doy"
    words = [
        w for w in tokens(unbracketed(name[:200])) if w not in _AROUND_TIME and not w.isdigit()
    ]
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
