"""The bits of the `flag` column."""

from __future__ import annotations

import enum


class Flag(enum.IntFlag):
    """What was done to a row, beyond applying the model. A row may carry several; 0 is nothing.

    Test for one with `(parts["flag"] & sk.Flag.LOW_SUN) != 0`.

    - `MISSING`: the reading is NaN or infinite, and so the results are NaN.
    - `NIGHT`: the sun is down for the whole interval; all light is diffuse.
    - `LOW_SUN`: the sun is below 3°; all light is diffuse.
    - `SHADED`: the site's horizon hides the sun; all light is diffuse.
    - `NEGATIVE`: the reading is negative, and counts as 0.
    - `DNI_CAPPED`: the beam passed the extraterrestrial irradiance; the excess went to the diffuse.
    - `CLIPPED`: the model's value was out of bounds (0 to 1 for a fraction), and is held at them.
    """

    MISSING = 1
    NIGHT = 2
    LOW_SUN = 4
    SHADED = 8
    NEGATIVE = 16
    DNI_CAPPED = 32
    CLIPPED = 64

    # pandas takes anything iterable for a list, and would refuse `series & flag`.
    __iter__ = None  # type: ignore[assignment]
    __module__ = "skysplit"
