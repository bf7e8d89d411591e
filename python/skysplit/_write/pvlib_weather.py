"""A station as the weather of a pvlib `ModelChain`."""

from __future__ import annotations

import pandas as pd

from skysplit._errors import DataWarning, warn
from skysplit._irradiance.complete import COMPONENTS
from skysplit._irradiance.delivery import with_components, within_days
from skysplit._model.catalogue import ModelLike
from skysplit._station.refine import refine
from skysplit._station.station import Station, record_of
from skysplit._time.steps import HOUR

from .hours import WEATHER
from .weather import with_possible_weather

_PVLIB_ASSUMES = {"temp_air": "20 °C", "wind_speed": "still air"}
_SPREADS_ITS_GAPS = ("pressure", "albedo")


def to_pvlib(station: Station, model: ModelLike = "auto") -> pd.DataFrame:
    """Give the weather frame for a pvlib ``ModelChain``, on the stamps where it must take the sun.

    pvlib takes the sun's position at each stamp. A mean over an interval belongs to the interval's
    middle, so the stamps are moved there. Hours that are stamped at their end, and passed as they
    are, move the yearly total of an east or a west plane by several percent.

    Parameters
    ----------
    station : Station
        With `ghi` in W/m². Means over more than an hour are spread over hours, as
        `Station.resample` does. Rows that `where` has hidden are NaN, unless their sun is below 7°.
    model : str or Model, default "auto"
        The separation model for the rows that have GHI alone.

    Returns
    -------
    pandas.DataFrame
        `ghi`, `dhi` and `dni` in W/m², and the station's weather columns in pvlib's names and
        units. The rows keep the station's order and time zone.

    Warns
    -----
    DataWarning
        The station has no `temp_air` or `wind_speed`, so that pvlib will assume them.

    See Also
    --------
    write : The same data as a file for a simulator.

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.greensboro()
    >>> print(station.label, station.frame.index[0])
    end 1988-01-01 01:00:00-05:00
    >>> print(sk.to_pvlib(station).index[0])
    1988-01-01 00:30:00-05:00
    """
    record = within_days(with_possible_weather(with_components(record_of(station), model)))
    if record.clock.label != "instant" and record.clock.seconds > HOUR:
        is_whole_hours = record.clock.seconds % HOUR == 0
        record = refine(record, pd.Timedelta(hours=1) if is_whole_hours else pd.Timedelta("10min"))
    present = [name for name in WEATHER if name in record.frame.columns]
    weather = record.frame[[*COMPONENTS, *present]].dropna(axis=1, how="all")
    weather = weather.reindex(columns=list(dict.fromkeys([*COMPONENTS, *weather.columns])))
    notes = [
        f"The station has no {name}, so pvlib will assume {assumed}."
        for name, assumed in _PVLIB_ASSUMES.items()
        if name not in weather.columns
    ]
    for name in weather.columns.intersection(list(_SPREADS_ITS_GAPS)):
        if weather[name].hasnans:
            weather = weather.drop(columns=name)
            notes.append(f"{name} is left out, since pvlib would lose every row where it is NaN.")
    if notes:
        warn(" ".join(notes), DataWarning)
    shift = pd.Timedelta(seconds=record.clock.to_middle + record.clock.lag)
    weather = weather.set_axis(record.index + shift)
    return weather[~weather.index.duplicated()]
