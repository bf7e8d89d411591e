"""A station made ready for a sum or a simulator: three components, on rows shorter than a day."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._base.flag import Flag
from skysplit._model.catalogue import ModelLike
from skysplit._site.site import Site
from skysplit._station.record import Record
from skysplit._station.refine import refine
from skysplit._station.resample import rows_in_sums
from skysplit._time.steps import DAY

from .complete import COMPONENTS, completed

_ONE_HOUR = pd.Timedelta(hours=1)
_CLOSES = 0.98


def with_components(record: Record, model: ModelLike, *, warns: bool = True) -> Record:
    """The record with the columns of `complete`. Hidden rows are gaps, as they are in a mean."""
    cells, flags, _ = completed(record, model, warns=warns)
    counted = rows_in_sums(record)
    if counted is not None:
        cells[:, ~counted] = np.nan
        flags[~counted] = Flag.MISSING
    parts = record.table(cells, COMPONENTS, {"flag": flags})
    columns = {name: parts[name].to_numpy() for name in parts.columns}
    return replace(record, frame=record.frame.assign(**columns), visible=None)


def within_days(record: Record) -> Record:
    """A result of `with_components`, as hours if its rows are days or months.

    Closure over a whole day takes DNI as constant from sunrise to sunset, which it never is. So a
    component that came from such a closure is found again, hour by hour. A mean of shorter rows
    is kept, whether they were measured or made.
    """
    if record.clock.time_scale < DAY:
        return record
    frame = record.frame
    flags = frame["flag"].to_numpy()
    [cosine] = _core.predictors(record.rows(clear_sky=False), ["cos_zenith"], None)
    beam = (frame["ghi"] - frame["dhi"]).to_numpy()
    # The true mean of DNI leaves a tenth of the beam unexplained, since it is high when the sun is.
    is_closed = frame["dni"].to_numpy() * record.clock.unsort(cosine) >= _CLOSES * beam
    is_dni = is_closed & ((flags & Flag.MADE_DNI) != 0)
    is_dhi = is_closed & ((flags & Flag.MADE_DHI) != 0) & ~is_dni
    is_ghi = is_closed & ((flags & Flag.MADE_GHI) != 0) & ~is_dni & ~is_dhi
    is_ghi &= (flags & Flag.CLOSURE) != 0
    masks = {"ghi": is_ghi, "dhi": is_dhi, "dni": is_dni}
    known = frame.assign(**{name: frame[name].mask(rows) for name, rows in masks.items()})
    return with_components(refine(replace(record, frame=known), _ONE_HOUR), "erbs", warns=False)


def ghi_extra_of(site: Site, starts: pd.DatetimeIndex, step: pd.Timedelta) -> Floats:
    """The mean extraterrestrial irradiance on the horizontal, over intervals in any order."""
    blank = Record.of(pd.Series(np.nan, starts), site, label="start", step=step)
    [extra] = _core.predictors(blank.rows(clear_sky=False), ["ghi_extra"], None)
    return blank.clock.unsort(extra)
