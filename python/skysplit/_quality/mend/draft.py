"""A record on its way to being mended, with the log of what is done to it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit._base.flag import Flag
from skysplit._station.made import MADE, flags_of, history_of
from skysplit._station.record import Record
from skysplit._time.clock import Clock

Mask = NDArray[np.bool_]

_CHANGES = ["action", "column", "reason", "start", "end", "rows", "detail"]
_OWN_FLAG = "flag_original"


class Draft:
    """Rows in time order, with no stamp twice. Every change goes through it, and is logged."""

    def __init__(self, record: Record) -> None:
        self.source = record
        self.positions = record.clock.sort(np.arange(len(record.index)))
        """Each row's place in the source's frame, or −1 for a row that it lacked."""
        self.stamps = record.index[self.positions]
        self.label = record.clock.label
        self.readings = {name: values.copy() for name, values in record.rows().inputs}
        self.flags = history_of(record)
        if (earlier := flags_of(record)) is not None:
            self.flags |= record.clock.sort(earlier) & np.uint32(Flag.IMPOSSIBLE)
        self._log: list[tuple[object, ...]] = []
        self._rearranged = False

    def note(self, action: str, column: str, reason: str, rows: Mask, detail: str = "") -> None:
        if len(found := np.flatnonzero(rows)):
            first, last = self.stamps[found[0]], self.stamps[found[-1]]
            self._log.append((action, column, reason, first, last, len(found), detail))

    def mark(self, rows: Mask, flag: Flag) -> None:
        self.flags[rows] |= np.uint32(flag)

    def has(self, flag: Flag) -> Mask:
        return np.asarray(self.flags & np.uint32(flag) != 0)

    def is_measured(self, column: str) -> Mask:
        return ~np.isnan(self.readings[column]) & ~self.has(MADE.get(column, Flag(0)))

    def remove(self, column: str, reason: str, rows: Mask) -> None:
        """Takes out readings, and whatever an earlier pass had made from them."""
        if column not in self.readings:
            return
        rows = rows & self.is_measured(column)
        self.note("removed", column, reason, rows)
        self.mark(rows, Flag.REMOVED | Flag.IMPOSSIBLE if reason == "impossible" else Flag.REMOVED)
        self.readings[column][rows] = np.nan
        derived = rows & self.has(Flag.CLOSURE | Flag.SPLIT) & (column in MADE)
        for name in MADE.keys() & self.readings.keys():
            self.readings[name][derived & self.has(MADE[name])] = np.nan
            self.flags[derived] &= ~np.uint32(MADE[name] | Flag.CLOSURE | Flag.SPLIT)

    def rearrange(self, stamps: pd.DatetimeIndex, sources: NDArray[np.intp]) -> None:
        """Gives the draft these rows. `sources` says which each was, or −1 for a new, empty one."""
        is_new = sources < 0
        self.readings = {
            name: np.where(is_new, np.nan, values[sources])
            for name, values in self.readings.items()
        }
        self.flags = np.where(is_new, np.uint32(0), self.flags[sources])
        self.positions = np.where(is_new, -1, self.positions[sources])
        self.stamps, self._rearranged = stamps, True

    def record(self) -> Record:
        """The irradiances and the flags as they stand, in time order, for the core's use."""
        return self._holding(pd.DataFrame({**self.readings, "flag": self.flags}, self.stamps))

    def whole_record(self) -> Record:
        """Likewise, with all the source's other columns."""
        others = self._others().reset_index(drop=True).reindex(self.positions).set_axis(self.stamps)
        return self._holding(others.assign(**self.readings, flag=self.flags))

    def finished(self) -> Record:
        """With all the source's columns; and in its order, unless stamps were changed."""
        source = self.source
        if self._rearranged and not self.stamps.equals(source.stamps_in_order()):
            shown = source.visible
            visible = None if shown is None else shown[self.positions] | (self.positions < 0)
            return replace(self.whole_record(), visible=visible)
        unsort = source.clock.unsort
        readings = {name: unsort(values) for name, values in self.readings.items()}
        relabelled = source.redeclared(label=self.label) if self._is_relabelled else source
        return replace(relabelled, frame=self._others().assign(**readings, flag=unsort(self.flags)))

    def _others(self) -> pd.DataFrame:
        """The source's frame, with a network's own flags out of the way of ours."""
        is_ours = flags_of(self.source) is not None
        return self.source.frame.rename(columns={} if is_ours else {"flag": _OWN_FLAG})

    def changes(self) -> pd.DataFrame:
        stamps = self.source.index.dtype
        return pd.DataFrame(self._log, columns=_CHANGES).astype(
            {"start": stamps, "end": stamps, "rows": int}
        )

    @property
    def _is_relabelled(self) -> bool:
        return self.label != self.source.clock.label

    def _holding(self, frame: pd.DataFrame) -> Record:
        source = self.source.clock
        if self._rearranged or self._is_relabelled:
            clock = Clock.of(self.stamps, self.label, source.step).lagging(source.lag)
        else:
            clock = replace(source, sources=None, places=None)
        return replace(self.source, frame=frame, index=self.stamps, clock=clock, visible=None)
