"""Whether DHI, DNI and a band's reading are what their names say, judged beside GHI."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .subject import PARTS, Subject
from .verdict import Verdict

if TYPE_CHECKING:
    from skysplit._core import Parts

_SHARES = {"dhi": (0.02, 1.6), "dni": (-math.inf, 1.6), "dhi_band": (0.02, 1.6)}
"""A `dni` that is too low cannot be told from a stalled tracker, which `diagnose` reports."""
_CURE = (
    "so it looks like the direct irradiance on the horizontal, and not DNI. Pass dhi = ghi − "
    "direct in its place, and sk.complete gives the true DNI."
)


def out_of_proportion(parts: Parts, subject: Subject) -> list[Verdict]:
    verdicts = []
    for column, share, hours in zip(PARTS, parts["shares"], parts["hours"], strict=True):
        lowest, highest = _SHARES[column]
        if hours < 4 or not (0 < share < lowest or share > highest):
            continue
        seen = f"{column} accounts for {share:.2g} times the GHI"
        if (peak := np.nanmax(dict(subject.rows.inputs)[column])) < 2:
            seen = f"{column} never passes {peak:.3g}, so its unit looks like kW/m²"
        text = (
            f"{column} and ghi seem to have different units: {seen}. Give each its own, as in "
            f"units={{{column!r}: 'kW/m2'}}, and check that no columns are swapped."
        )
        verdicts.append(Verdict("units", text, column=column))
    return verdicts


def beam_by_closure(parts: Parts) -> Verdict | None:
    """This holds under any clock and in any unit."""
    hours = parts["closing_hours"]
    if hours < 3 or not parts["beam_gap"] < (0.06 if hours < 24 else 0.12):
        return None
    return Verdict("horizontal_beam", f"dni equals ghi less dhi, {_CURE}", True, "dni")


def beam_by_low_sun(parts: Parts) -> Verdict | None:
    """Under a clear sky with a low sun, true DNI is two or three times GHI."""
    usual, highest = parts["low_sun_ratios"]
    hours = parts["low_sun_hours"]
    is_below = 0.4 < usual < 1 and highest < (1.02 if hours < 20 else 1.25)
    if hours < 4 or not is_below or parts["beam_gap"] > 0.25:
        return None
    text = f"dni stays below ghi even in sunshine under a low sun, {_CURE}"
    return Verdict("horizontal_beam", text, hours >= 12, "dni")
