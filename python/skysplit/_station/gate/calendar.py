"""The faults that only rows of days and months have: where their stamps stand, and kWh a month."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._time.steps import DAY, HOUR, MONTH

from .subject import Subject
from .verdict import Verdict

_NEAR_MIDNIGHT = 4 * HOUR  # no civil time is further from the sun's
_KWH_PER_MONTH = 1000 * HOUR / MONTH
_LEAST_LOG_ODDS = 2.0


def of_day_stamps(subject: Subject) -> Verdict | None:
    """Days whose stamps are taken as starts by default, but which do not look like starts."""
    record = subject.record
    is_default = bool(record.clock.assumptions)
    if subject.step != DAY or not is_default or not len(record.index):
        return None
    first, last = record.index.min(), record.index.max()
    if (first.month, first.day, last.month, last.day) == (1, 2, 1, 1):
        seen, label = "run from 2 January to 1 January, as the ends of a year's days do", "end"
    elif first.hour == 23 and first.minute >= 50:
        seen, label = f"stand at {first:%H:%M}, the end of the day", "end"
    else:
        utc = first.timestamp() % DAY
        solar = (utc + record.site.longitude / 360 * DAY) % DAY
        if utc == 0 or first == first.normalize() or min(solar, DAY - solar) < _NEAR_MIDNIGHT:
            return None
        is_noon = abs(solar - DAY / 2) < 2 * HOUR or DAY / 2 in (utc, first.hour * HOUR)
        seen, label = f"stand at {first:%H:%M}, not at midnight", "center" if is_noon else "end"
    text = (
        f"The stamps of the days {seen}, but are taken as the starts of their days. Pass "
        f"label={label!r}, or label='start' if they are."
    )
    offset = -DAY / 2 if label == "center" else -DAY
    return Verdict("day_stamps", text, False, subject.column, offset, label=label)


def of_months(subject: Subject) -> Verdict | None:
    """For monthly GHI that is neither too dim nor too bright by far."""
    if subject.rows.step is not None or not subject.is_global or not subject.is_long:
        return None
    clearness, extra = _core.predictors(subject.rows, ["clearness_index", "ghi_extra"], None)
    usable = (clearness > 0) & (extra > 40)
    if usable.sum() < 6:
        return None
    clearness = np.where(usable, clearness, np.nan)
    return _of_month_label(subject, clearness, extra) or _of_monthly_sums(subject, clearness)


def _of_month_label(subject: Subject, clearness: Floats, extra: Floats) -> Verdict | None:
    """A month too late, spring looks dull and autumn bright. No climate does that by as much."""
    other = {"start": "end", "end": "start"}.get(subject.rows.label)
    if other is None or abs(subject.rows.place.latitude) < 30 or np.isfinite(clearness).sum() < 9:
        return None
    [other_extra] = _core.predictors(subject.rows._replace(label=other), ["ghi_extra"], None)
    usable = np.isfinite(clearness) & (other_extra > 40)
    change = np.log(other_extra[usable] / extra[usable])
    slope, error = _slope(change, np.log(clearness[usable]))
    if not (0.7 < slope < 1.6 and slope > 3 * error):
        return None
    text = (
        f"The label looks wrong: with label={subject.rows.label!r}, GHI is a month out of step "
        f"with the sun's seasons. Pass label={other!r}."
    )
    return Verdict("label", text, False, offset=MONTH * (-1 if other == "end" else 1), label=other)


def _of_monthly_sums(subject: Subject, clearness: Floats) -> Verdict | None:
    """A month's kWh/m² is 0.73 of its mean in W/m²: as dull as the cloudiest places on Earth.

    Two things tell them apart. One is the clearest month that the climate should have. The other
    is that sums are lower in short months.
    """
    clearest = float(np.nanquantile(clearness, 0.95))
    if subject.record.unit is not None or not 0.25 < clearest < 0.6:
        return None
    site = subject.record.site
    usual, spread = _clearest_month(site.climate, abs(site.latitude))
    as_means, as_sums = (math.log(clearest * by / usual) / spread for by in (1, _KWH_PER_MONTH))
    log_odds = (as_means**2 - as_sums**2) / 2
    bends = [np.diff(np.log(values), 2) for values in (subject.record.clock.lengths(), clearness)]
    slope, error = _slope(*bends)
    if error < math.inf:
        # Neighbouring bends share their months, which makes the error look smaller than it is.
        most = 3 if error > 0.1 else 10  # only a desert's months are so steady
        log_odds += float(np.clip((slope - 0.5) / (2 * max(error, 0.1) ** 2), -most, most))
    if log_odds < _LEAST_LOG_ODDS:
        return None
    text = (
        f"Even the clearest months have a clearness index of only {clearest:.2f}. Unless the place "
        f"is among the cloudiest of its climate, GHI's unit is kWh/m² per row (multiply by about "
        f"{_KWH_PER_MONTH:.3g}), and not W/m². Pass units='kWh/m2', or units='W/m2' if it is."
    )
    return Verdict("units", text, factor=_KWH_PER_MONTH, units=("kWh/m2",))


def _clearest_month(climate: str | None, latitude: float) -> tuple[float, float]:
    """Its usual clearness index, and the spread of its logarithm. Round estimates, not a fit."""
    if climate == "B":
        return 0.68, 0.09
    return (0.6 if latitude < 45 else 0.56 if latitude < 57 else 0.5), 0.12


def _slope(x: Floats, y: Floats) -> tuple[float, float]:
    """By least squares, with its standard error."""
    known = pd.notna(x + y)
    x, y = x[known], y[known]
    if len(x) < 4 or np.ptp(x) == 0:
        return 0.0, math.inf
    x, y = x - x.mean(), y - y.mean()
    slope = float(x @ y / (x @ x))
    return slope, float(np.sqrt(np.sum((y - slope * x) ** 2) / (len(x) - 2) / (x @ x)))
