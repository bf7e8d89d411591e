"""A fault: its words, its place in the record, and its evidence."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_MOST_SPANS = 4


class Finding(str):
    """What is wrong and how to mend it. It is a string, with attributes for programs.

    Attributes
    ----------
    kind : str
        Such as ``"clock_offset"`` or ``"closure"``; `diagnose` lists them.
    statement : str
        What is wrong, with its dates.
    cure : str
        What to do. The string itself is the statement and the cure.
    columns : tuple of str
        The columns at fault; empty if the fault lies in the stamps.
    rows : numpy.ndarray
        The positions in the station's frame of the rows concerned, in order of time.
    days : pandas.DatetimeIndex
        Their dates in solar time; empty if the fault concerns the whole record.
    evidence : dict of str to float
        The numbers on which the finding rests.
    daily : pandas.Series or None
        The quantity that shows the fault, for each date of the record. Its name says what it is.
    sound_range : tuple of float or None
        The range of `daily` for a sound station.
    """

    # The first release pickled only `kind`, so all the others have defaults here.
    kind: str
    cure: str = ""
    columns: tuple[str, ...] = ()
    rows: NDArray[np.intp] = np.empty(0, np.intp)
    days: pd.DatetimeIndex = pd.DatetimeIndex([])
    evidence: Mapping[str, float] = {}
    daily: pd.Series[float] | None = None
    sound_range: tuple[float, float] | None = None

    def __new__(cls, text: str, kind: str = "") -> Finding:
        finding = super().__new__(cls, text)
        finding.kind = kind
        return finding

    @classmethod
    def of(cls, kind: str, statement: str, cure: str, **facts: Any) -> Finding:
        finding = cls(f"{statement} {cure}".strip(), kind)
        finding.cure = cure
        vars(finding).update(facts)
        return finding

    @property
    def statement(self) -> str:
        return self.removesuffix(self.cure).rstrip()

    @property
    def spans(self) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
        """The first and the last date of each unbroken run of `days`."""
        return [(self.days[run[0]], self.days[run[-1]]) for run in _runs(self.days)]


def _runs(dates: pd.DatetimeIndex) -> list[NDArray[np.intp]]:
    breaks = np.flatnonzero((dates[1:] - dates[:-1]).days > 1) + 1
    return np.split(np.arange(len(dates)), breaks) if len(dates) else []


def dates_text(dates: pd.DatetimeIndex) -> str:
    """Rising dates, as their number and their longest unbroken spans."""
    runs = _runs(dates)
    longest = sorted(sorted(runs, key=len, reverse=True)[:_MOST_SPANS], key=lambda run: run[0])
    named = [
        " to ".join(dict.fromkeys(f"{dates[end]:%Y-%m-%d}" for end in (run[0], run[-1])))
        for run in longest
    ]
    rest = len(dates) - sum(map(len, longest))
    listed = ", ".join(named) + (f" and {rest:,} more" if rest else "")
    return listed if len(dates) == 1 else f"{len(dates):,} days ({listed})"
