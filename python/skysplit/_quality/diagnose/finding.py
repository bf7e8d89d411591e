"""A fault in words."""

from __future__ import annotations

import numpy as np
import pandas as pd

_MOST_SPANS = 4


class Finding(str):
    """What is wrong and how to mend it. It is a string, with a `kind` for programs to test."""

    kind: str

    def __new__(cls, text: str, kind: str = "") -> Finding:
        finding = super().__new__(cls, text)
        finding.kind = kind
        return finding


def dates_text(dates: pd.DatetimeIndex) -> str:
    """Rising dates, as their number and their longest unbroken spans."""
    breaks = np.flatnonzero((dates[1:] - dates[:-1]).days > 1) + 1
    spans = np.split(np.arange(len(dates)), breaks)
    longest = sorted(sorted(spans, key=len, reverse=True)[:_MOST_SPANS], key=lambda span: span[0])
    named = [
        " to ".join(dict.fromkeys(f"{dates[end]:%Y-%m-%d}" for end in (span[0], span[-1])))
        for span in longest
    ]
    rest = len(dates) - sum(map(len, longest))
    listed = ", ".join(named) + (f" and {rest:,} more" if rest else "")
    return listed if len(dates) == 1 else f"{len(dates):,} days ({listed})"
