"""What models take from a station besides its irradiance, and the refusal if that is not there."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

import numpy as np

from skysplit._base.arrays import Floats
from skysplit._errors import DataWarning, InputError, warn
from skysplit._site.band import NO_BAND
from skysplit._station.codes import is_code
from skysplit._station.columns import POSSIBLE_WEATHER
from skysplit._station.record import Record
from skysplit._station.rows import Rows

from .model import Model, core_set, facts_of

_OF_THE_BAND = {"isotropic_factor", "band_angle"}
_OF_THE_SUN = {
    "airmass",
    "azimuth",
    "clear_beam_scale",
    "cos_zenith",
    "declination",
    "dni_clear",
    "elevation",
    "ghi_clear",
    "ghi_extra",
    "latitude",
    "shaded_fraction",
    "solar_time",
    "sunset_angle",
}
# The columns of which a predictor needs one. Those that are named nowhere here are made from GHI.
_MADE_FROM = {
    "band_clearness": ("dhi_band",),
    "dhi_band": ("dhi_band",),
    "precipitable_water": ("precipitable_water", "temp_dew"),
    "sunshine_fraction": ("sunshine_fraction", "dni", "dhi_band"),
}


def rows_for(record: Record, models: Iterable[Model], *, sky_view: bool = False) -> Rows:
    """`Record.rows`, with the clear sky and the columns of the station that these models need."""
    models = list(models)
    uses_clear_sky = any(facts_of(model)["uses_clear_sky"] for model in models)
    rows = record.rows(clear_sky=uses_clear_sky, sky_view=sky_view)
    inputs = dict(rows.inputs)
    for model in models:
        require_columns(model, record.frame.columns, has_band=record.band is not None)
        for name in facts_of(model)["columns"]:
            if record.frame[name].ndim > 1:
                raise InputError(f"The frame has more than one {name!r} column. Keep one.")
            inputs[name] = _without_codes(record.column(name), name)
            if len(inputs[name]) and not np.isfinite(inputs[name]).any():
                raise InputError(
                    f"{model.name} needs the column {name!r}, which has no value in any row. Fill "
                    "it, or use another model."
                )
    return rows._replace(inputs=list(inputs.items()))


def _without_codes(values: Floats, name: str) -> Floats:
    """In a column that we do not know, -999 may be a true value, so only weather loses it."""
    if name not in POSSIBLE_WEATHER or not (coded := is_code(values)).any():
        return values
    warn(
        f"{coded.sum():,} values of {name}, such as {values[coded][0]:g}, are codes for missing "
        "data, and count as missing. Replace them with NaN.",
        DataWarning,
    )
    return np.where(coded, np.nan, values)


def columns_used(model: Model) -> list[str]:
    """The columns besides GHI that a formula reads where they exist, directly or by a predictor."""
    sources = (name for predictor in _predictors(model) for name in _MADE_FROM.get(predictor, ()))
    return list(dict.fromkeys([*facts_of(model)["columns"], *sources]))


def require_columns(model: Model, columns: Iterable[Hashable], *, has_band: bool) -> None:
    """Refuse data with these columns if a formula could answer for none of their rows."""
    if not facts_of(model)["is_formula"]:
        return
    present = [name for name in columns if isinstance(name, str)]
    core_set(model).require_columns([name.encode(errors="replace").decode() for name in present])
    if model.kind == "separation":
        present.append("ghi")  # the calls that split see to it, and find it from a tilted sensor
    for predictor in _predictors(model):
        sources = _MADE_FROM.get(predictor, ("ghi",))
        if predictor in _OF_THE_BAND:
            if not has_band:
                raise InputError(f"{model.name} uses {predictor}. {NO_BAND}")
        elif predictor not in _OF_THE_SUN and set(sources).isdisjoint(present):
            raise InputError(
                f"{model.name} uses {predictor}, which needs a column named "
                f"{' or '.join(map(repr, sources))}. Add one, or use another model."
            )


def _predictors(model: Model) -> list[str]:
    """Those of a formula, without its columns. Other models can do without what they lack."""
    facts = facts_of(model)
    names = facts["predictors"] if facts["is_formula"] else []
    return [name for name in names if name not in facts["columns"]]
