"""The columns that models are made of."""

from __future__ import annotations

import functools
from collections.abc import Iterable

import pandas as pd

from skysplit import _core
from skysplit._errors import InputError, choose
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import model_for
from skysplit._model.inputs import require_columns
from skysplit._model.model import core_set, facts_of
from skysplit._site.band import NO_BAND
from skysplit._station import gate
from skysplit._station.codes import is_code
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of

_OF_THE_SUN = frozenset(
    [
        "elevation",
        "cos_zenith",
        "airmass",
        "solar_time",
        "declination",
        "sunset_angle",
        "ghi_extra",
        "ghi_clear",
        "dni_clear",
        "azimuth",
        "shaded_fraction",
        "isotropic_factor",
        "band_angle",
        "latitude",
    ]
)


def predictors(
    station: Station, names: str | Iterable[str] | None = None, *, model: ModelLike | None = None
) -> pd.DataFrame:
    """Compute the quantities from which models are made, such as the clearness index.

    Rows that `Station.where` has hidden count like any other.

    Parameters
    ----------
    station : Station
        The measurements.
    names : str or list of str, optional
        The predictors to compute, which the manual's catalogue defines. By default they are the
        model's own. With no model, they are `clearness_index`, `hourly_clearness`,
        `daily_clearness`, `persistence`, `elevation`, `cos_zenith`, `airmass`, `solar_time`,
        `declination`, `sunset_angle`, `ghi_extra`, `ghi_clear` and `clear_sky_index`.
    model : str or Model, optional
        Use the solar constant, air mass and clear sky with which this model was defined, so that
        its `predict` agrees with `separate`. A formula's own predictors include the columns that it
        takes from the station.

    Returns
    -------
    pandas.DataFrame
        A column for each predictor, on the station's index. Irradiances are in W/m², angles in
        degrees, and solar time in hours.

    References
    ----------
    Reda and Andreas (2004), Solar Energy 76, 577, for the sun's position.
    doi:10.1016/j.solener.2003.12.003

    Examples
    --------
    >>> import pandas as pd, skysplit as sk
    >>> hours = pd.date_range("2024-06-21 11:00", periods=3, freq="h", tz="Europe/Rome")
    >>> ghi = pd.Series([640.0, 810.0, 420.0], hours)
    >>> station = sk.Station(ghi, sk.Site(46.458, 11.329), label="end")
    >>> sk.predictors(station, "elevation")["elevation"].round().tolist()
    [50.0, 59.0, 65.0]
    """
    record = record_of(station)
    chosen = None if model is None else model_for(model, record)
    columns = []
    if names is None and chosen is not None:
        require_columns(chosen, record.frame.columns, has_band=record.band is not None)
        columns = facts_of(chosen)["columns"]
        names = [name for name in chosen.predictors if name not in columns]
    elif names is None:
        names = _core.STANDARD_PREDICTORS
    known = _needs_clear_sky()
    wanted = [choose("predictor", n, known) for n in ([names] if isinstance(names, str) else names)]
    if record.band is None and {"isotropic_factor", "band_angle"} & set(wanted):
        raise InputError(NO_BAND)
    if _needs_screening(record, wanted):
        record = gate.admit(record, ["ghi", "dhi_band"], readings_only=True)
    rows = record.rows(clear_sky=any(known[name] for name in wanted))
    cells = _core.predictors(rows, wanted, core_set(chosen) if chosen else None)
    return record.table(cells, wanted, {name: record.column(name) for name in columns})


@functools.cache
def _needs_clear_sky() -> dict[str, bool]:
    return {name: needs for name, _, needs in _core.glossary()}


def _needs_screening(record: Record, wanted: list[str]) -> bool:
    """Users screen readings by their clearness index, so alone it is given for any but codes."""
    of_readings = set(wanted) - _OF_THE_SUN
    if of_readings == {"clearness_index"} and "ghi" in record.frame.columns:
        return bool(is_code(record.column("ghi")).any())
    return bool(of_readings)
