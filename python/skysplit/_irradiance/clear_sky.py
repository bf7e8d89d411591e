"""Irradiance under a cloudless sky."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skysplit import _core
from skysplit._errors import InputError, choose
from skysplit._site.site import checked_altitude, require_horizon
from skysplit._station.columns import CLEAR_SKIES, plausible
from skysplit._station.station import Station, record_of

_TAKES = {
    "ineichen": {"linke_turbidity"},
    "esra": {"linke_turbidity"},
    "solis": {"aod700", "precipitable_water", "reference_altitude"},
    "threlkeld_jordan": set(),
}


def clear_sky(
    station: Station,
    model: str = "ineichen",
    *,
    linke_turbidity: pd.Series[Any] | ArrayLike | None = None,
    aod700: pd.Series[Any] | ArrayLike | None = None,
    precipitable_water: pd.Series[Any] | ArrayLike | None = None,
    reference_altitude: float | None = None,
    terrain: bool = False,
) -> pd.DataFrame:
    """Compute the irradiance that a cloudless sky would give in each of a station's intervals.

    Each property of the atmosphere is a number, or has a value for every row. It defaults to the
    station's column of that name. Where it is NaN by day, so is the result.

    Parameters
    ----------
    station : Station
        It gives the place and the intervals.
    model : {"ineichen", "esra", "solis", "threlkeld_jordan"}, default "ineichen"
        The clear-sky model. The three parts of `"solis"` do not add up exactly.
    linke_turbidity : float, array or pandas.Series, optional
        For `"ineichen"` and `"esra"`. The default is pvlib's monthly climatology.
    aod700 : float, array or pandas.Series, optional
        For `"solis"`: the aerosol optical depth at 700 nm, which is held within 0 to 0.45. The
        default is 0.1.
    precipitable_water : float, array or pandas.Series, optional
        For `"solis"`: the depth of water in cm, which is held within 0.2 to 10. The default is 1.
    reference_altitude : float, optional
        For `"solis"`: the height in metres for which aerosol and water are given, such as that of a
        reanalysis cell. Both then thin by exp(−Δh/2100 m) up to the site (Barni et al., Eq. 2).
    terrain : bool, default False
        Mask the beam with the site's horizon, and scale the diffuse by its sky view factor. Laiti
        et al. (2018) do this for quality limits. Separation models expect the open sky.

    Returns
    -------
    pandas.DataFrame
        The means of `ghi`, `dhi` and `dni` in W/m², on the station's index. Pass it to `separate`
        or `Station` as `clear_sky` to have models use it.

    References
    ----------
    Ineichen and Perez (2002), Solar Energy 73, 151, for `"ineichen"`.
    doi:10.1016/S0038-092X(02)00045-2

    Rigollier, Bauer and Wald (2000), Solar Energy 68, 33, for `"esra"`.
    doi:10.1016/S0038-092X(99)00055-9

    Ineichen (2008), Solar Energy 82, 758, for `"solis"`. doi:10.1016/j.solener.2008.02.009

    Threlkeld and Jordan (1957), Heating, Piping and Air Conditioning 29(12).

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(start="2021-06-21", days=1)
    >>> clean, hazy = (sk.clear_sky(station, linke_turbidity=value) for value in (2, 6))
    >>> bool(hazy["dni"].max() < clean["dni"].max())
    True
    """
    record = record_of(station)
    model = choose("clear sky", model, CLEAR_SKIES)
    atmosphere = {
        "linke_turbidity": linke_turbidity,
        "aod700": aod700,
        "precipitable_water": precipitable_water,
    }
    for name, value in {**atmosphere, "reference_altitude": reference_altitude}.items():
        if value is not None and name not in _TAKES[model]:
            takers = " or ".join(repr(sky) for sky, names in _TAKES.items() if name in names)
            raise InputError(f"The {model} clear sky does not use {name}. Pass model={takers}.")

    rows = record.rows()
    inputs = dict(rows.inputs)
    for name, value in atmosphere.items():
        if value is not None:
            values = plausible(name, record.per_row(value, name))
            if len(values) and np.isnan(values).all():
                raise InputError(f"{name} has no possible value. Check its unit.")
            inputs[name] = values
    if terrain:
        require_horizon(record.site, "terrain")
    place = rows.place if terrain else rows.place._replace(horizon=None)
    if reference_altitude is not None:
        place = place._replace(atmosphere_altitude=checked_altitude(reference_altitude))
    rows = rows._replace(inputs=list(inputs.items()), place=place, clear_sky=model)
    return record.table(_core.clear_sky(rows), ["ghi", "dhi", "dni"])
