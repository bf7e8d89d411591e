"""The correction of diffuse irradiance measured under a shadow band."""

from __future__ import annotations

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import DataWarning, InputError, ModelWarning, warn
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import is_auto, model_for, warn_if_unsuited
from skysplit._model.inputs import rows_for
from skysplit._model.model import Model, core_set, facts_of
from skysplit._site.band import NO_BAND
from skysplit._station import gate
from skysplit._station.record import Record
from skysplit._station.rows import Rows
from skysplit._station.station import Station, record_of

_SALTO = (-31.27, -57.88)
_PAMPA_DEGREES = 8
# BSRN's looser test of the diffuse ratio, and the share of rows that may fail it without a warning.
_MOST_FRACTION, _LEAST_GHI = 1.1, 50
_MANY_ROWS = 0.05


def correct(station: Station, model: ModelLike = "drummond") -> pd.DataFrame:
    """Correct diffuse irradiance for the part of the sky that a shadow band hides.

    A set that was fitted with another band is transferred to the station's. Every row whose
    readings are finite gets a finite factor: at night, below 3° of elevation and where the model
    has no answer, it is the isotropic one. A negative reading counts as 0. The result is not held
    below GHI, nor the factor above 1.

    Parameters
    ----------
    station : Station
        With a `dhi_band` column in W/m² and a `band`. All models but `drummond` also need `ghi`;
        `steven` prefers `sunshine_fraction` or `dni` to it.
    model : str or Model, default "drummond"
        A name, a ``"name:set"`` or a `Model` of the kind `shadowband`; see `models`.

    Returns
    -------
    pandas.DataFrame
        On the station's index, with the corrected `dhi` in W/m², the `factor` by which `dhi_band`
        was multiplied, and `flag` (see `Flag`). Then come the station's `ghi`, and the `dni` that
        closure gives from these two, so that the result can make a `Station` for `fit`. A station
        without GHI gets it by closure if it has DNI; otherwise both columns are left out.
        ``.attrs["model"]`` names the model.

    Warns
    -----
    DataWarning
        If the corrected DHI is well above GHI in many rows, as it is when the band has slipped.

    References
    ----------
    Rodríguez-Muñoz, Monetta, Alonso-Suárez, Bove and Abal. Correction methods for shadow-band
    diffuse irradiance measurements: assessing the impact of local adaptation.

    Examples
    --------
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
    record = gate.admit(record, ["ghi", "dhi_band", "dni"])
    rows = rows_for(record, [chosen])
    cells, flags = _core.correct(rows, core_set(chosen))
    flags = gate.flagged(record, flags, ["ghi", "dhi_band"])
    corrected = record.table(cells, _core.CORRECTED, {"flag": flags, **_closed(rows, cells[0])})
    corrected.attrs["model"] = chosen.name
    return corrected


def _closed(rows: Rows, dhi: Floats) -> dict[str, Floats]:
    """GHI and DNI, from the corrected DHI and the station's GHI or else its DNI."""
    inputs = dict(rows.inputs)
    other = [(name, inputs[name]) for name in ("ghi", "dni") if name in inputs][:1]
    if not other:
        return {}
    ghi, _, dni = _core.complete(rows._replace(inputs=[("dhi", dhi), *other]), None)[0]
    _warn_if_above_global(ghi, dhi)
    return {"ghi": ghi, "dni": dni}


def _warn_if_above_global(ghi: Floats, dhi: Floats) -> None:
    lit = (ghi > _LEAST_GHI) & (dhi >= 0)
    above, rows = np.count_nonzero(lit & (dhi > _MOST_FRACTION * ghi)), np.count_nonzero(lit)
    if above >= max(_MANY_ROWS * rows, 3):
        warn(
            f"The corrected DHI is over {_MOST_FRACTION} times GHI in {above:,} of {rows:,} "
            "daylight rows, whose DNI is given as 0. The band may have slipped off the sun, or the "
            "readings may be corrected already. sk.diagnose finds the days of a slipped band.",
            DataWarning,
        )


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
