"""Keeping what was measured apart from what was made, by the bits of a station's `flag` column."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from skysplit._base.arrays import as_floats
from skysplit._base.flag import Flag

from .record import Record

MADE = {"ghi": Flag.MADE_GHI, "dhi": Flag.MADE_DHI, "dni": Flag.MADE_DNI}
ANY_MADE = Flag.MADE_GHI | Flag.MADE_DHI | Flag.MADE_DNI
_CODES_FOR_MISSING = (99_999, 999_999, 9_999_999, 99_999_999)


def flags_of(record: Record) -> NDArray[np.uint32] | None:
    """The station's flags in the frame's order; None if it has no `flag` column of ours.

    A network's own column of that name is told from ours by its type and its values: ours is
    uint32, or after a round trip through a file, whole numbers of which some mark a made value.
    """
    if "flag" not in record.frame.columns:
        return None
    column = record.frame["flag"]
    if column.ndim > 1 or column.dtype.kind not in "fiu":
        return None
    if column.dtype == np.uint32:
        return column.to_numpy(dtype=np.uint32)
    values = np.nan_to_num(as_floats(column, "flag"))
    is_whole = (values >= 0) & (values < 2**32) & (values % 1 == 0)
    if not is_whole.all() or np.isin(values, _CODES_FOR_MISSING).any():
        return None
    flags = values.astype(np.uint32)
    return flags if (flags & int(ANY_MADE)).any() else None


def measured_only(record: Record) -> Record:
    """The record as a fit or a score may take it.

    Made values of DHI and DNI become NaN. A row with a made GHI is hidden, so that it still serves
    its neighbours' predictors. It stays visible if its DHI and DNI were both measured, since its
    GHI is then their sum.
    """
    flags = flags_of(record)
    if flags is None:
        return record
    frame = record.frame.copy(deep=False)
    has_both_parts = np.ones(len(frame), bool)
    for part in ("dhi", "dni"):
        if part in frame.columns:
            values = np.where(flags & int(MADE[part]), np.nan, frame[part].to_numpy())
            frame[part] = values
            if np.isnan(values).all():
                # Without the column, the core derives it from the other two.
                del frame[part]
            has_both_parts &= ~np.isnan(values)
        else:
            has_both_parts[:] = False
    usable = ((flags & int(Flag.MADE_GHI)) == 0) | has_both_parts
    visible = usable if record.visible is None else usable & record.visible
    return replace(record, frame=frame, visible=visible)


def history_of(record: Record) -> NDArray[np.uint32]:
    """In time order, the station's own flags that say where its values came from."""
    flags = flags_of(record)
    if flags is None:
        return np.zeros(len(record.clock.ticks), np.uint32)
    return record.clock.sort(flags) & ~np.uint32(Flag.MADE_GHI - 1)
