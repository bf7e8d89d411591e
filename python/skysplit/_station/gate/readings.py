"""Single readings that cannot be: codes for missing data, and values past BSRN's limits."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._station.codes import is_code
from skysplit._station.rows import Rows

from .verdict import PLACE_KINDS, SCALE_KINDS, Verdict

_FEW = 0.15
"""Up to this share of the bright rows, readings past a limit are faults of their own."""
_RARE, _GRAZING = 1e-4, 1.05


@dataclass(frozen=True, eq=False)
class Outliers:
    """The rows of a column that are past its limits, if its unit, clock and place are right."""

    column: str
    values: Floats
    rows: NDArray[np.intp]
    """Finite ones only."""
    infinite: int

    @classmethod
    def of(cls, rows: Rows, column: str) -> Outliers:
        values, past = dict(rows.inputs)[column], _core.past_limits(rows, column)
        finite = past[np.isfinite(values[past])] if len(past) else past
        return cls(column, values, finite, len(past) - len(finite))

    @property
    def codes(self) -> NDArray[np.intp]:
        """Those that stand for missing data in any unit."""
        return self.rows[is_code(self.values)[self.rows]] if len(self.rows) else self.rows

    @property
    def anywhere(self) -> NDArray[np.intp]:
        """Those that no sun could give, at any time or place."""
        values = self.values[self.rows]
        return self.rows[(values < 0) | (values > _core.highest_reading(self.column))]

    def are_few(self, rows: NDArray[np.intp]) -> bool:
        if not len(rows):
            return True
        others = np.setdiff1d(rows, self.codes, assume_unique=True)
        bright = np.count_nonzero(self.values > 20) - np.count_nonzero(self.values[self.codes] > 0)
        too_high = np.count_nonzero(self.values[others] > 0)
        return bool(too_high <= _FEW * bright or (too_high == 1 and bright >= 3))

    def impossible(self, verdicts: Iterable[Verdict], tested: str) -> NDArray[np.intp]:
        """Those that no verdict explains. `tested` is the column that speaks for the station."""
        kinds = {verdict.kind for verdict in verdicts if verdict.column in (tested, self.column)}
        if kinds & SCALE_KINDS:
            return self.codes
        return self.anywhere if kinds & PLACE_KINDS else self.rows

    def _are_borderline(self, impossible: NDArray[np.intp], rows: Rows) -> bool:
        """The best stations graze a limit in a few minutes of a year, at the edge of a cloud."""
        values, ghi = self.values[impossible], dict(rows.inputs).get("ghi", self.values)[impossible]
        if len(impossible) > _RARE * len(self.values) or not (values <= _GRAZING * ghi).all():
            return False
        grazing = rows._replace(ticks=rows.ticks[impossible], inputs=[("ghi", values / _GRAZING)])
        return bool((values > 0).all()) and not len(_core.past_limits(grazing, "ghi"))

    def verdicts(self, impossible: NDArray[np.intp], rows: Rows) -> list[Verdict]:
        name, found = "GHI" if self.column == "ghi" else self.column, []
        if len(impossible) and not self._are_borderline(impossible, rows):
            values = self.values[impossible]
            worst = impossible[np.argmax(np.abs(values))]
            when = pd.Timestamp(int(rows.ticks[worst]) // rows.ticks_per_second, unit="s")
            bounds = []
            if (values < 0).any():
                bounds.append(f"below −{-_core.LOWEST_READING:g} W/m²")
            if (values > 0).any():
                bounds.append("above what the sun can give (BSRN's limit)")
            text = (
                f"{len(impossible):,} {name} values are {' or '.join(bounds)}, such as "
                f"{self.values[worst]:g} at {when:%Y-%m-%d %H:%M} UTC. They are impossible, and "
                "count as missing. Replace codes for missing data, and faulty readings, with NaN."
            )
            found.append(Verdict("impossible", text, True, self.column))
        if self.infinite:
            text = f"{self.infinite:,} {name} values are infinite, and count as missing."
            found.append(Verdict("infinite", text, True, self.column))
        return found
