"""What the gate finds."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from skysplit._core import Period

CLOCK_KINDS = frozenset({"label", "clock_offset", "clock_jump", "summer_time"})
SCALE_KINDS = frozenset({"units", "running", "daylight_mean"})
"""The faults under which the size of a value says nothing of whether it is possible."""
PLACE_KINDS = CLOCK_KINDS | {"latitude", "tilt", "night_light", "day_stamps"}
"""The faults under which a row's sun is not known."""


@dataclass(frozen=True)
class Verdict:
    """One cause of disagreement between the data and what was declared of them."""

    kind: str
    """One of the kinds above, `horizontal_beam`, `impossible` or `infinite`."""
    message: str
    """The evidence, the likeliest cause and its cure."""
    firm: bool = False
    """Whether the cure is certain enough to be applied without asking."""
    column: str = "ghi"
    offset: float = 0.0
    """Seconds to add to the stamps."""
    uncertainty: float = 0.0
    """Of the offset, in seconds."""
    label: str | None = None
    """The label that would mend it."""
    factor: float = 1.0
    """What the column must be multiplied by to give W/m²; 1 if no known unit fits."""
    units: tuple[str, ...] = ()
    """The units that fit, as `units=` takes them, with the likeliest first."""

    @property
    def unit(self) -> str | None:
        return self.units[0] if self.units else None


@dataclass(frozen=True)
class Examination:
    """All that the gate found in one station."""

    verdicts: tuple[Verdict, ...] = ()
    periods: tuple[Period, ...] = ()
    """The clock's offset in each stretch of days, however small; none if the data cannot tell."""
    impossible: dict[str, NDArray[np.intp]] = field(default_factory=dict)
    """By column, the rows whose finite readings cannot be, as positions in time order."""
    days: int = 0
    """How many of the days that were looked at have readings under a sun that is well up."""

    @property
    def kinds(self) -> list[str]:
        return [verdict.kind for verdict in self.verdicts]
