"""The second half of mending: making up for what is missing."""

from __future__ import annotations

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.flag import Flag
from skysplit._irradiance.complete import COMPONENTS, completed
from skysplit._model.catalogue import ModelLike
from skysplit._station.made import MADE
from skysplit._time.steps import DAY, step_text

from .draft import Draft

_LEAST_DIFFUSE_FRACTION = 0.1


def restore_global(draft: Draft) -> None:
    """By closure, before anything else, since fills and splits rest on GHI."""
    cells, flags = _core.complete(draft.record().rows(clear_sky=False), None)
    restored = flags & np.uint32(Flag.MADE_GHI) != 0
    draft.readings["ghi"][restored] = cells[0][restored]
    draft.mark(restored, Flag.MADE_GHI | Flag.CLOSURE)
    draft.note("restored", "ghi", "closure", restored, "from dhi and dni")


def fill_global(draft: Draft, longest: float) -> None:
    """Fills the gaps of up to `longest` seconds, whether their rows are NaN or absent."""
    step = draft.source.clock.core_step
    if not step or not longest or not len(draft.stamps):
        return
    _add_absent_rows(draft, step, max(longest, DAY))
    rows = draft.record().rows()
    ghi = _core.fill_gaps(rows, longest)
    filled = np.isnan(draft.readings["ghi"]) & ~np.isnan(ghi)

    # A part that was measured in the gap says how bright it was at least.
    (cosine,) = _core.predictors(rows, ["cos_zenith"], None)
    beam = draft.readings.get("dni", np.nan) * cosine / (1 - _LEAST_DIFFUSE_FRACTION)
    least = np.fmax(draft.readings.get("dhi", np.nan), beam)
    draft.readings["ghi"][filled] = np.fmax(ghi, least)[filled]
    draft.mark(filled, Flag.MADE_GHI | Flag.FILLED)
    draft.note("filled", "ghi", "gap", filled, f"gaps of up to {step_text(longest)} of daylight")

    is_absent = draft.positions < 0
    draft.note("added", "time", "gap", is_absent & filled, "rows that were absent")
    if len(wanted := np.flatnonzero(filled | ~is_absent)) < len(filled):
        draft.rearrange(draft.stamps[wanted], wanted)


def _add_absent_rows(draft: Draft, step: float, longest: float) -> None:
    spacing = (draft.stamps[1:] - draft.stamps[:-1]).total_seconds().to_numpy()
    lacking = np.round(spacing / step).astype(np.intp).clip(min=1) - 1
    lacking[lacking * step > longest] = 0
    if not lacking.any():
        return
    counts = np.append(lacking, 0) + 1
    before = np.repeat(np.arange(len(counts)), counts)
    steps_on = np.arange(len(before)) - np.repeat(np.cumsum(counts) - counts, counts)
    # Evenly, since the stamps on the two sides may wobble.
    own_step = np.append(np.round(spacing / counts[:-1], 0 if step > 30 else 6), 0)
    stamps = draft.stamps[before] + pd.to_timedelta(steps_on * own_step[before], "s")
    stamps = stamps.as_unit(draft.stamps.unit).rename(draft.stamps.name)
    draft.rearrange(stamps, np.where(steps_on == 0, before, -1))


def restore_parts(draft: Draft, model: ModelLike) -> None:
    """DHI and DNI, by closure or else by the split. Readings stay as they are, to the last bit."""
    cells, flags, name = completed(draft.whole_record(), model, warns=False)
    for column, values in zip(COMPONENTS[1:], cells[1:], strict=True):
        own = draft.readings.get(column, np.full(len(values), np.nan))
        made = np.isnan(own) & ~np.isnan(values)
        draft.readings[column] = np.where(made, values, own)
        draft.flags[made] |= flags[made] & np.uint32(MADE[column] | Flag.CLOSURE | Flag.SPLIT)
        split = made & draft.has(Flag.SPLIT)
        other = "dni" if column == "dhi" else "dhi"
        draft.note("restored", column, "closure", made & ~split, f"from ghi and {other}")
        draft.note("restored", column, "split", split, f"from ghi, by {name}")
    draft.mark(np.isnan(cells.sum(axis=0)), Flag.MISSING)
