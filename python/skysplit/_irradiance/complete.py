"""All three components for every row, from whichever of them were measured."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._base.flag import Flag
from skysplit._errors import InputError
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import model_for, warn_of_choice
from skysplit._model.inputs import rows_for
from skysplit._model.model import core_set
from skysplit._station import gate
from skysplit._station.made import ANY_MADE, MADE, history_of
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of

from .tilted import inverted

COMPONENTS = tuple(MADE)


def complete(station: Station, model: ModelLike = "auto") -> pd.DataFrame:
    """Give GHI, DHI and DNI for every row, from whichever of them were measured.

    A measured value is kept. If a row lacks one component, it comes from the other two by closure,
    which is the identity ``ghi = dhi + dni * cos_zenith``. If a row has GHI alone, `model` splits
    it. A row that has neither GHI nor both of its parts keeps its gaps.

    Faulty readings are taken as they are, so a stalled tracker stays in the result. `mend` removes
    them first.

    Parameters
    ----------
    station : Station
        With `ghi`, and any of `dhi` and `dni`, in W/m². Hidden rows count like any other. A
        `dhi_band` column is not used: `correct` gives the components from it. A station with
        only `poa_global` and its plane gets all three from that, as in `separate`.
    model : str or Model, default "auto"
        The separation model for the rows that have GHI alone; see `models`.

    Returns
    -------
    pandas.DataFrame
        On the station's index, with `ghi`, `dhi` and `dni` in W/m², and `flag`. Negative readings
        count as 0. In `flag`, `Flag.MADE_GHI`, `MADE_DHI` and `MADE_DNI` mark the values that were
        not measured, and `Flag.CLOSURE` or `Flag.SPLIT` says where they came from.
        ``.attrs["model"]`` names the model, or is None if no row was split.

    See Also
    --------
    separate : Split every row, whatever else was measured.
    mend : Remove faults and fill short gaps as well.

    Examples
    --------
    >>> import pandas as pd, skysplit as sk
    >>> hours = pd.date_range("2024-06-21 11:00", periods=3, freq="h", tz="Europe/Rome")
    >>> frame = pd.DataFrame({"ghi": [640, 810, 420], "dhi": [250, 190, None]}, hours)
    >>> parts = sk.complete(sk.Station(frame, sk.Site(46.458, 11.329), label="end"), "erbs")
    >>> parts["dhi"].round().tolist()
    [250.0, 190.0, 380.0]
    >>> ((parts["flag"] & sk.Flag.SPLIT) != 0).tolist()
    [False, False, True]
    """
    return complete_record(record_of(station), model)


def complete_record(record: Record, model: ModelLike = "auto") -> pd.DataFrame:
    """`complete`, for a record."""
    cells, flags, name = completed(record, model)
    parts = record.table(cells, COMPONENTS, {"flag": flags})
    parts.attrs["model"] = name
    return parts


def completed(
    record: Record, model: ModelLike = "auto", *, warns: bool = True
) -> tuple[Floats, NDArray[np.uint32], str | None]:
    """The components and flags in time order, and the model's name if it split any row."""
    columns, admit = set(record.frame.columns), gate.admit if warns else gate.screened
    if "poa_global" in columns and columns.isdisjoint(COMPONENTS):
        return _from_tilted_sensor(admit(record, ["poa_global"]), model)
    if "ghi" not in columns and not {"dhi", "dni"} <= columns:
        raise InputError(
            "There is no 'ghi' column, nor both 'dhi' and 'dni' to add up to it. Rename the right "
            "ones. A shadow band's readings go to sk.correct, and a tilted sensor's to sk.separate."
        )
    chosen = model_for(model, record, "separation")
    record = admit(record, COMPONENTS)
    cells, flags = _core.complete(rows_for(record, [chosen]), core_set(chosen))
    flags = gate.flagged(record, flags)
    was_split = bool(np.bitwise_or.reduce(flags) & Flag.SPLIT)
    if was_split:
        warn_of_choice(model, chosen, record)
    return cells, flags | history_of(record), chosen.name if was_split else None


def _from_tilted_sensor(record: Record, model: ModelLike) -> tuple[Floats, NDArray[np.uint32], str]:
    chosen = model_for(model, record, "separation")
    warn_of_choice(model, chosen, record)
    cells, flags = inverted(record, chosen)
    made = np.where(np.isnan(cells[0]), 0, int(ANY_MADE | Flag.SPLIT)).astype(np.uint32)
    return (
        cells[: len(COMPONENTS)],
        made | gate.flagged(record, flags) | history_of(record),
        chosen.name,
    )
