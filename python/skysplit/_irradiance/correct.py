"""The correction of diffuse irradiance measured under a shadow band."""

from __future__ import annotations

import pandas as pd

from skysplit import _core
from skysplit._errors import InputError, ModelWarning, warn
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import is_auto, model_for, warn_if_unsuited
from skysplit._model.inputs import rows_for
from skysplit._model.model import Model, core_set, facts_of
from skysplit._site.band import NO_BAND
from skysplit._station import symptoms
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of

_SALTO = (-31.27, -57.88)
_PAMPA_DEGREES = 8


def correct(station: Station, model: ModelLike = "drummond") -> pd.DataFrame:
    """Correct diffuse irradiance for the part of the sky that a shadow band hides.

    A set that was fitted with another band is transferred to the station's. Every row whose
    readings are finite gets a finite factor: at night, below 3° of elevation and where the model
    has no answer, it is the isotropic one. A negative reading counts as 0. The result is not held
    below GHI, nor the factor above 1.

    Args:
        station: With a `dhi_band` column in W/m² and a `band`. All models but `drummond` also need
            `ghi`; `steven` prefers `sunshine_fraction` or `dni` to it.
        model: A name, a `"name:set"` or a `Model` of the kind `shadowband`; see `models`.

    Returns:
        A DataFrame on the station's index, with `dhi` in W/m², the `factor` by which `dhi_band` was
        multiplied, and `flag` (see `Flag`). `.attrs["model"]` names the model.

    Examples:
        >>> import pandas as pd, skysplit as sk
        >>> hours = pd.date_range("2024-02-23 12:00", periods=2, freq="h", tz="Etc/GMT+3")
        >>> frame = pd.DataFrame({"dhi_band": [100.0, 200.0]}, hours)
        >>> station = sk.Station(frame, sk.Site(-31.27, -57.88), label="end", band=sk.Band.cm121())
        >>> sk.correct(station)["dhi"].round().tolist()
        [113.0, 226.0]
    """
    record = record_of(station)
    if is_auto(model):
        raise InputError("There is no automatic choice of a correction. Start with 'drummond'.")
    chosen = model_for(model, record, "shadowband")
    require_inputs(record, chosen)
    _warn_if_unsuited(record, chosen)
    cells, flags, (of_ghi, of_band) = _core.correct(rows_for(record, [chosen]), core_set(chosen))
    symptoms.warn_of(of_ghi, record.clock.time_scale)
    if of_ghi["dark_rows"]:
        of_band["bright_dark_rows"] = 0  # GHI has already judged the clock
    symptoms.warn_of(of_band, record.clock.time_scale, "dhi_band")
    corrected = record.table(cells, _core.CORRECTED, {"flag": flags})
    corrected.attrs["model"] = chosen.name
    return corrected


def require_inputs(record: Record, model: Model) -> None:
    if lack := lacking_input(record, model):
        raise InputError(lack)


def lacking_input(record: Record, model: Model) -> str | None:
    """What the station lacks for this shadow-band model, and the cure."""
    columns, needs = set(record.frame.columns), model.predictors
    if "dhi_band" not in columns:
        return (
            f"There is no 'dhi_band' column for {model.name} to correct. Give that name to the "
            "uncorrected reading under the shadow band."
        )
    if record.band is None:
        return NO_BAND
    if "clearness_index" in needs and "ghi" not in columns:
        return f"{model.name} needs a 'ghi' column. Without one, use 'drummond'."
    if "sunshine_fraction" in needs and not columns & {"sunshine_fraction", "dni", "ghi"}:
        return (
            f"{model.name} needs a 'sunshine_fraction', 'dni' or 'ghi' column. Without one, use "
            "'drummond'."
        )
    return None


def _warn_if_unsuited(record: Record, model: Model) -> None:
    step, site = record.clock.time_scale, record.site
    # The others give one factor for the whole day, which serves any step.
    varies_by_row = "clearness_index" in model.predictors
    if varies_by_row and record.clock.step is not None:
        warn_if_unsuited(model, step, "'drummond' and 'steven' serve any step.")
    if model.name == "muneer_zhang:salto":
        warn(f"{model.name} is doubtful. {facts_of(model)['note']}", ModelWarning)
    distance = max(abs(site.latitude - _SALTO[0]), abs(site.longitude - _SALTO[1]))
    if model.name == "rodriguez_munoz:salto" and distance > _PAMPA_DEGREES:
        warn(
            f"{model.name} was fitted in the humid Pampa of South America, and needs a local fit "
            "in other climates: use sk.fit on a period with a tracker's DHI beside the band.",
            ModelWarning,
        )
