"""The usual names of the weather's columns."""

from __future__ import annotations

import re

from .quantities import WEATHER, unit_named
from .words import tokens, unbracketed, word_set

# Each quantity's names without their spaces, the surest first.
_NAMES = {
    "temp_air": (
        "tempair airtemperature airtemp ambienttemperature ambienttemp tempamb tamb tair airt "
        "airtc drybulbtemperature drybulbtemp drybulb tdry outdoortemperature outsidetemperature "
        "tempout lufttemperatur temperaturadoar temperaturaaire temperature temperatura "
        "temperatur temp ta tavg tmean t"
    ),
    "temp_dew": (
        "tempdew dewpoint dewpointtemperature dewpointtemp dewpt dewtemp tdew taupunkt "
        "puntoderocio td"
    ),
    "relative_humidity": (
        "relativehumidity relhumidity relhum rhum rh rhavg humidityrelative relativefeuchte "
        "luftfeuchte humedadrelativa umidaderelativa humidity humedad hum"
    ),
    "wind_speed": (
        "windspeed wspd windspd windvel windvelocity speedwind windgeschwindigkeit "
        "velocidadviento velocidadedovento ws wind"
    ),
    "wind_direction": "winddirection winddir wdir windrichtung direccionviento wd",
    "albedo": "albedo surfacealbedo groundalbedo alb",
    "pressure": (
        "pressure stationpressure surfacepressure airpressure atmosphericpressure "
        "barometricpressure luftdruck pres press bp"
    ),
    "aod700": "aod700",
    "linke_turbidity": "linketurbidity",
    "precipitable_water": "precipitablewater pwat",
    "sunshine_fraction": "sunshinefraction sunshine sunshineduration",
}
_MEANINGS = {
    name: (quantity, rank)
    for quantity, names in _NAMES.items()
    for rank, name in enumerate(names.split())
}
# These may follow the name of a mast or a station, as in "Tower 2 Wind Speed".
_UNMISTAKABLE = (
    "airtemperature",
    "ambienttemperature",
    "drybulbtemperature",
    "drybulbtemp",
    "relativehumidity",
    "windspeed",
    "winddirection",
    "stationpressure",
)
_AFTER_A_PREFIX = 50
_SAYS_NOTHING = word_set(
    "avg ave average mean media medio mittel smp wvt hourly daily hly at m ft set"
)
_NOT_THE_MEAN = word_set(
    "max maximum min minimum peak gust high hi low std sd stdev dev flag qc q quality source "
    "uncert inside indoor in cabinet logger"
)
_HEIGHT = re.compile(r"(?<![a-z])\d+\s?(?:m|ft|')(?![a-z/])", re.IGNORECASE)
_BEFORE_A_WORD = re.compile(r"[\s_,]+(?:in\s|-\s)?")
_STATISTIC_AT_THE_END = re.compile(r"(?:_(?:avg|smp|wvt|s|mean))+$", re.IGNORECASE)


def weather_meaning(name: str) -> tuple[str, int] | None:
    """The quantity that a name stands for, and its rank among that quantity's names."""
    bare = unbracketed(name)
    for text in (bare, *(start for start, _ in _splits_at_a_unit(bare))):
        words = [w for w in tokens(_HEIGHT.sub(" ", text)) if w not in _SAYS_NOTHING]
        if _NOT_THE_MEAN.intersection(words):
            continue
        joined = "".join(word for word in words if not word.isdigit())
        found = _MEANINGS.get("".join(words)) or _MEANINGS.get(joined)
        ending = next((end for end in _UNMISTAKABLE if joined.endswith(end)), None)
        if found is None and ending is not None:
            found = _MEANINGS[ending][0], _AFTER_A_PREFIX
        if found is not None:
            return found
    return None


def unit_ending(quantity: str, name: str) -> str | None:
    """A unit at the end of a name, without brackets, as in "Temp - °C" or "WS_ms_Avg"."""
    endings = (end for _, end in _splits_at_a_unit(unbracketed(name)))
    return next((end for end in endings if unit_named(quantity, end)), None)


def _splits_at_a_unit(name: str) -> list[tuple[str, str]]:
    name = _STATISTIC_AT_THE_END.sub("", name) if not name.endswith("m_s") else name
    splits = [(name[: gap.start()], name[gap.end() :]) for gap in _BEFORE_A_WORD.finditer(name)]
    return [
        (start, end)
        for start, end in splits[-3:]
        if not end.replace("_", "").isdigit() and any(unit_named(q, end) for q in WEATHER)
    ]
