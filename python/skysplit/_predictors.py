"""The columns that models are made of."""

from __future__ import annotations

import functools
from collections.abc import Iterable

import pandas as pd

from . import _core
from ._auto import model_for
from ._band import NO_BAND
from ._catalogue import ModelLike
from ._errors import InputError, choose
from ._station import Station, as_station


def predictors(
    station: Station, names: str | Iterable[str] | None = None, *, model: ModelLike | None = None
) -> pd.DataFrame:
    """The predictors of each row, on the station's index. Hidden rows count like any other.

    Args:
        station: The measurements.
        names: Which to compute. By default the model's own, or else `clearness_index`,
            `hourly_clearness`, `daily_clearness`, `persistence`, `elevation`, `cos_zenith`,
            `airmass`, `solar_time`, `declination`, `sunset_angle`, `ghi_extra`, `ghi_clear` and
            `clear_sky_index`. The catalogue's page defines each.
        model: Use the solar constant, air mass and clear sky that this model was defined with, so
            that its `predict` agrees with `separate`.
    """
    station = as_station(station)
    chosen = None if model is None else model_for(model, station)
    if names is None:
        names = _core.STANDARD_PREDICTORS if chosen is None else chosen.predictors
    known = _needs_clear_sky()
    wanted = [choose("predictor", n, known) for n in ([names] if isinstance(names, str) else names)]
    if station.band is None and {"isotropic_factor", "band_angle"} & set(wanted):
        raise InputError(NO_BAND)
    rows = station._rows(clear_sky=any(known[name] for name in wanted))
    return station._table(_core.predictors(rows, wanted, chosen._set if chosen else None), wanted)


@functools.cache
def _needs_clear_sky() -> dict[str, bool]:
    return {name: needs for name, _, needs in _core.glossary()}
