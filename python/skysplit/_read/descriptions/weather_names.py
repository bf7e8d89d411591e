"""The usual names of the weather's columns."""

from __future__ import annotations

import re

from .quantities import WEATHER, unit_named
from .words import bracketed, tokens, unbracketed, word_set

# Each quantity's names without their spaces, the surest first.
_NAMES = {
    "temp_air": (
        "tempair airtemperature airtemp ambienttemperature ambienttemp tempamb tamb tair airt "
        "airtc drybulbtemperature drybulbtemp drybulb tdry outdoortemperature outsidetemperature "
        "tempout weathertemperature lufttemperatur temperaturadoar temperaturaaire "
        "temperaturadelaire temperature temperatura temperatur temp ta tavg tmean t"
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
        "velocidadviento velocidaddelviento velocidadedovento ws wind"
    ),
    "wind_direction": (
        "winddirection windfromdirection winddir winddird wdir windrichtung direccionviento "
        "direcciondelviento wd"
    ),
    "albedo": "albedo surfacealbedo groundalbedo alb",
    "pressure": (
        "pressure stationpressure surfacepressure airpressure atmosphericpressure "
        "absolutepressure barometricpressure luftdruck pres press bp"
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
_SOMETHING_ELSE = (_NOT_THE_MEAN - {"in", "min", "logger"}) | word_set(
    "soil ground water module panel cell battery sea msl reduced vapor vapour wet"
)
_HEIGHT = re.compile(r"(?<![a-z])\d+\s?(?:m|ft|')(?![a-z/])", re.IGNORECASE)
_METRES = re.compile(r"(?<![\d.,])(\d{1,4})[ _]?m(?![a-z/\d^-]|[ _]s)", re.IGNORECASE)
_HIGHEST = 30  # metres: above this, the weather is that of a wind turbine
_BEFORE_A_WORD = re.compile(r"[\s_,]+(?:in\s|-\s)?|(?<=[a-z]{3})(?=[A-Z])")
_STATISTIC_AT_THE_END = re.compile(r"(?:_(?:avg|smp|wvt|s|mean))+$", re.IGNORECASE)


def weather_meaning(name: str) -> tuple[str, int] | None:
    """The quantity that a name stands for, and its rank among that quantity's names."""
    if any(int(metres) > _HIGHEST for metres in _METRES.findall(name)):
        return None
    bare = unbracketed(name)
    for text, unit in ((bare, None), *_splits_at_a_unit(bare)):
        words = [w for w in tokens(_HEIGHT.sub(" ", text)) if w not in _SAYS_NOTHING]
        if _NOT_THE_MEAN.intersection(words):
            continue
        joined = "".join(word for word in words if not word.isdigit())
        found = _MEANINGS.get("".join(words)) or _MEANINGS.get(joined)
        ending = next((end for end in _UNMISTAKABLE if joined.endswith(end)), None)
        if found is None and ending is not None:
            found = _MEANINGS[ending][0], _AFTER_A_PREFIX
        if found is not None and (unit is None or unit_named(found[0], unit)):
            return None if _is_qualified(found[0], name) else found
    return None


def _is_qualified(quantity: str, name: str) -> bool:
    """As in "Temperature (soil)" or "Wind speed (gust)"."""
    remarks = (text for text in bracketed(name) if unit_named(quantity, text) is None)
    return any(_SOMETHING_ELSE.intersection(tokens(text)) for text in remarks)


def unit_ending(quantity: str, name: str) -> str | None:
    """A unit without brackets, as in "Temp - °C", "WS_ms_Avg" or "m/s Wind Speed"."""
    endings = (end for _, end in _splits_at_a_unit(unbracketed(name)))
    return next((end for end in endings if unit_named(quantity, end)), None)


def _splits_at_a_unit(name: str) -> list[tuple[str, str]]:
    name = _STATISTIC_AT_THE_END.sub("", name) if not name.endswith("m_s") else name
    splits = [(name[: gap.start()], name[gap.end() :]) for gap in _BEFORE_A_WORD.finditer(name)]
    first, _, rest = name.partition(" ")
    leading = [(rest, first)] if rest and len(first) > 1 else []
    return [
        (start, end)
        for start, end in (*splits[-3:], *leading)
        if not end.replace("_", "").isdigit() and any(unit_named(q, end) for q in WEATHER)
    ]
