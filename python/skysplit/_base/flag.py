"""The bits of the `flag` column."""

from __future__ import annotations

import enum


class Flag(enum.IntFlag):
    """What was done to a row, beyond applying the model. A row may carry several; 0 is nothing.

    Test for one with `(parts["flag"] & sk.Flag.LOW_SUN) != 0`.

    - `MISSING`: the reading is NaN, infinite or impossible, and so the results are NaN.
    - `IMPOSSIBLE`: the reading is a code such as 9999, or is past BSRN's physical limit.
    - `NIGHT`: the sun is down for the whole interval; all light is diffuse.
    - `LOW_SUN`: the sun is below 3°; all light is diffuse.
    - `SHADED`: the site's horizon hides the sun; all light is diffuse.
    - `NEGATIVE`: the reading is negative, and counts as 0.
    - `DNI_CAPPED`: the beam passed the extraterrestrial irradiance; the excess went to the diffuse.
    - `CLIPPED`: the model's value was out of bounds (0 to 1 for a fraction), and is held at them.

    This comes from `separate` with a tilted sensor:

    - `UNSETTLED`: several skies would give the reading, or none would. The row has the likeliest.

    In the results of `correct`, `NIGHT` and `LOW_SUN` mean that the factor is the isotropic one.
    These come from `correct` alone:

    - `ISOTROPIC`: the model had no sound answer, and the isotropic factor stands in.
    - `ABOVE_GLOBAL`: the reading under the band is above GHI; models see a sky with no beam.
    - `ABOVE_EXTRATERRESTRIAL`: the clearness index is above 1; models see 1.
    - `EMPTY_CELL`: the model's table has nothing for this sky, and a stated substitute is used.
    - `SUNSHINE_ESTIMATED`: the day's sunshine was estimated from GHI and the band's reading.
    - `POLAR`: the sun does not set, or does not rise; the band covers its whole circle, or none.

    These stand in the `flag` column of a station. They mark a value that is not a measurement,
    because it was modelled, filled or spread over a finer step. Fits and scores leave it out:

    - `MADE_GHI`, `MADE_DHI`, `MADE_DNI`: the row's value of that component was made.

    `complete` and `mend` also say how a row came to be. The last three do not make a reading any
    less a measurement:

    - `CLOSURE`: one component comes from the other two.
    - `SPLIT`: DHI and DNI come from GHI, by a separation model.
    - `FILLED`: the row lies in a short gap, and was filled along the clear sky's course.
    - `REMOVED`: an impossible or faulty reading was taken out of the row.
    - `MOVED`: the row's stamp or label was corrected.
    - `RESCALED`: a reading was converted to W/m², or had its sensor's offset taken off.

    Where closure gives DNI, `ABOVE_GLOBAL` means that DHI is above GHI and DNI is 0. `LOW_SUN`
    there only tightens the cap on DNI.

    Examples
    --------
    >>> import skysplit as sk
    >>> parts = sk.separate(sk.datasets.synthetic(start="2021-06-21", days=1))
    >>> is_night = (parts["flag"] & sk.Flag.NIGHT) != 0
    >>> print(is_night.iloc[0], is_night.iloc[12])
    True False
    """

    MISSING = 1
    NIGHT = 2
    LOW_SUN = 4
    SHADED = 8
    NEGATIVE = 16
    DNI_CAPPED = 32
    CLIPPED = 64
    ISOTROPIC = 128
    ABOVE_GLOBAL = 256
    ABOVE_EXTRATERRESTRIAL = 512
    EMPTY_CELL = 1024
    SUNSHINE_ESTIMATED = 2048
    POLAR = 4096
    IMPOSSIBLE = 8192
    UNSETTLED = 16384
    MADE_GHI = 1 << 16
    MADE_DHI = 1 << 17
    MADE_DNI = 1 << 18
    CLOSURE = 1 << 19
    SPLIT = 1 << 20
    FILLED = 1 << 21
    REMOVED = 1 << 22
    MOVED = 1 << 23
    RESCALED = 1 << 24

    # pandas takes anything iterable for a list, and would refuse `series & flag`.
    __iter__ = None  # type: ignore[assignment]
