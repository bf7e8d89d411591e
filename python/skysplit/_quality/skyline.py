"""A horizon from a station's own measurements."""

from __future__ import annotations

import pandas as pd

from skysplit import _core
from skysplit._errors import DataWarning, InputError, warn
from skysplit._site.horizon import as_series
from skysplit._station import gate
from skysplit._station.station import Station, record_of
from skysplit._time.steps import MINUTE, step_text

_LONGEST_STEP = 65 * MINUTE
_FEWEST_CLEAR_DAYS = 10


def estimate_horizon(station: Station) -> pd.Series[float]:
    """The skyline, from where the sun appears and vanishes on the station's clearest days.

    The beam comes from `dni`, else from `dhi`, else from GHI alone. The sun shows only the parts of
    the skyline that it crosses, so take at least the half year from one solstice to the next, and
    mend the clock first (see `diagnose`). The other parts are bridged by straight lines that keep
    to where the sun was and was not seen: good for shadows, but rough for the sky view factor.

    Parameters
    ----------
    station : Station
        Rows of an hour or less, in W/m². Hidden rows count like any other.

    Returns
    -------
    pandas.Series
        Elevations in degrees, at every 3° of azimuth from north, for ``Site(horizon=...)``.
        ``.attrs["seen"]`` lists the azimuths at which the sun crossed the skyline, and
        ``.attrs["clear_days"]`` counts the days used.

    Examples
    --------
    >>> import pandas as pd, skysplit as sk
    >>> ridge = pd.Series([15.0, 15.0], index=[0, 180])
    >>> valley = sk.datasets.synthetic(sk.Site(46, 11, horizon=ridge), step="10min", days=120)
    >>> horizon = sk.estimate_horizon(sk.Station(valley.frame, sk.Site(46, 11), label="start"))
    >>> round(horizon[horizon.attrs["seen"]].median())
    15
    """
    record = gate.admit(record_of(station), readings_only=True)
    if record.clock.seconds > _LONGEST_STEP:
        raise InputError(
            f"Rows of {step_text(record.clock.step)} do not show when the sun appears. "
            "Give rows of an hour or less, or take the horizon from PVGIS."
        )
    found = _core.estimate_horizon(record.rows())
    if found["clear_days"] < _FEWEST_CLEAR_DAYS:
        warn(
            f"The horizon rests on only {found['clear_days']} clear days, so clouds may pass for "
            "mountains, and it holds only for their season. Give a longer record.",
            DataWarning,
        )
    horizon = as_series(tuple((azimuth, elevation) for azimuth, elevation in found["points"]))
    horizon.attrs = {"seen": found["seen"], "clear_days": found["clear_days"]}
    return horizon
