"""How far a sum of split DHI may lie from the truth. docs/reference/totals.md gives the method."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from skysplit._base.arrays import Floats
from skysplit._base.flag import Flag
from skysplit._model.choice import model_for
from skysplit._model.model import Model, facts_of
from skysplit._station.made import flags_of
from skysplit._station.record import Record
from skysplit._time.steps import DAY, HOUR

_DAYS_IN_MONTH = 30
_SAME_SITE_DEGREES = 0.1
_PLACE_OF_SITE = re.compile(r"Site\((-?[\d.]+(?:e-?\d+)?), (-?[\d.]+(?:e-?\d+)?)")


@dataclass(frozen=True)
class Spread:
    """Two parts of the error in the logit of a period's diffuse fraction, as 80% half-widths."""

    site: float
    """The part that a site keeps, however long the period."""
    month: float
    """The part that differs from month to month."""

    def after_fit(self, months: float) -> Spread:
        """What is left of the site's part, once a fit has seen so many of its months."""
        return Spread(1 / math.sqrt(1 / self.site**2 + months / self.month**2), self.month)

    def changes(self, share: float, days: Floats, ghi: Floats, dhi: Floats) -> list[Floats]:
        """From each period's sums over so many days, to the two ends of the interval of its DHI."""
        # The seasons' part of the error returns every year, so more years do not average it out.
        months = np.clip(days, 1, 365) / _DAYS_IN_MONTH
        laplace_quantile = math.log1p(-share) / math.log1p(-0.8)
        shift = laplace_quantile * np.sqrt(self.site**2 + self.month**2 / months)
        beam = np.maximum(ghi - dhi, 0)
        ends = []
        for odds in (np.exp(-shift), np.exp(shift)):
            total = odds * dhi + beam
            ends.append(ghi * odds * dhi / np.where(total > 0, total, 1) - dhi)
        return ends


# From benches/totals.py.
_MULTISCALE = Spread(site=0.100, month=0.107)
_MODELLED = Spread(site=0.215, month=0.161)
_PUBLISHED = Spread(site=0.134, month=0.182)
_DAYS = Spread(site=0.143, month=0.215)


# From benches/totals_carried.py.
_BY_HEIGHT_OF_SUN = 0.4


def half_width_on_plane(
    central: Mapping[str, Floats],
    clearer: Mapping[str, Floats],
    cloudier: Mapping[str, Floats],
    energy: Callable[[Floats], Floats],
) -> Floats:
    """From the rows at the middle and at the two ends of DHI's interval. `energy` sums by period.

    More diffuse light helps a plane in some hours and costs it in others. The model's errors in
    those hours differ, so the gain and the loss may not be set off against each other.
    """
    change = (cloudier["poa"] - clearer["poa"]) / 2
    gain, loss = energy(np.maximum(change, 0)), energy(np.maximum(-change, 0))
    # Errors under a low and a high sun cancel in the sum of DHI, but not on a tilted plane.
    ghi, unlike = energy(central["ghi"]), energy(np.abs(central["poa"] - central["ghi"]))
    slant = np.sqrt(np.minimum(unlike / np.where(ghi > 0, ghi, 1), 1))
    hidden = _BY_HEIGHT_OF_SUN * slant * energy(cloudier["dhi"] - clearer["dhi"]) / 2
    return np.sqrt(gain**2 + loss**2 + hidden**2)


def spread_of(model: Model, record: Record) -> Spread | None:
    """That of the model which "auto" picks, or of one fitted at this site; else None."""
    if record.clock.time_scale >= DAY or _was_spread_from_days(record):
        usual = _DAYS
    elif record.modelled:
        usual = _MODELLED
    else:
        usual = _MULTISCALE if facts_of(model)["model"] == "multiscale" else _PUBLISHED
    if months := _months_fitted_here(model, record):
        return usual.after_fit(months)
    return usual if model == model_for("auto", record) else None


def _was_spread_from_days(record: Record) -> bool:
    """Whether the rows are hours that `resample` made from longer ones, and so show no clouds."""
    flags = flags_of(record)
    if flags is None or record.clock.seconds < HOUR:
        return False
    origin = flags & int(Flag.MADE_GHI | Flag.FILLED | Flag.CLOSURE)
    return bool(np.mean(origin == int(Flag.MADE_GHI)) > 0.5)


def _months_fitted_here(model: Model, record: Record) -> float:
    """0 unless the model was fitted at this site alone, and records on how much data."""
    how, site = model.provenance, record.site
    sites, days, months = how.get("sites"), how.get("days"), how.get("months")
    if not (isinstance(sites, list) and isinstance(days, int) and isinstance(months, int)):
        return 0
    places = [_PLACE_OF_SITE.match(str(text)) for text in sites]
    is_here = bool(places) and all(
        place is not None
        and math.dist(
            [float(degrees) for degrees in place.groups()], (site.latitude, site.longitude)
        )
        < _SAME_SITE_DEGREES
        for place in places
    )
    return max(min(months, days / _DAYS_IN_MONTH), 0) if is_here else 0
