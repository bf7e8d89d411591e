"""Monthly and yearly sums, with the uncertainty that the split adds to them."""

from __future__ import annotations

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats, as_share
from skysplit._base.flag import Flag
from skysplit._errors import DataWarning, InputError, choose, warn
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import model_for
from skysplit._site.plane import Plane, as_plane
from skysplit._station.record import Record
from skysplit._station.station import Station, record_of
from skysplit._time.steps import DAY, HOUR

from .complete import COMPONENTS
from .delivery import with_components, within_days
from .periods import Periods
from .spread import Spread, half_width_on_plane, spread_of
from .transpose import on_plane
from .typical import without_filler

_JOULES_PER_KWH = 3.6e6


def totals(
    station: Station,
    plane: Plane | None = None,
    *,
    by: str = "year",
    interval: float | None = 0.8,
    model: ModelLike = "auto",
) -> pd.DataFrame:
    """Sum a station's light by month or by year, with an interval for each sum.

    Measured components are summed as they are, and the others come from `complete`. The interval
    is the uncertainty of the split alone. It does not include the error of the sensor, of the sky
    model on a plane, or the weather's change from year to year. It is zero for what was measured,
    and narrower with a model that was fitted at the site.

    A gap adds nothing to a sum, and the sum is never scaled up for it. Read `coverage` before you
    use a total.

    Parameters
    ----------
    station : Station
        With `ghi` in W/m². Rows that `where` has hidden are gaps, unless their sun is below 7°.
    plane : Plane, optional
        Adds the light on this plane, as `transpose` gives it.
    by : {"year", "month", "all"}, default "year"
        The periods. Years and months are those of the whole-hour zone nearest the longitude. A
        typical year, whose months come from different years, counts as one year.
    interval : float or None, default 0.8
        The share of sums that the interval should hold, at stations that the model has not seen.
        None leaves the interval out.
    model : str or Model, default "auto"
        The separation model for the rows that have GHI alone.

    Returns
    -------
    pandas.DataFrame
        Indexed by the start of each period. `ghi`, `dhi`, `dni` and, with a plane, `poa` are in
        kWh/m². Each has the ends of its interval beside it, such as `dhi_low` and `dhi_high`.
        `coverage` is the share of the period's extraterrestrial irradiation that falls in rows with
        values, so a missing night does not lower it. A period without any value has NaN sums.

    See Also
    --------
    transpose : The light on a plane, row by row.
    mend : Fill short gaps before summing.

    Examples
    --------
    >>> import skysplit as sk
    >>> year = sk.datasets.greensboro()
    >>> ghi_alone = sk.Station(year.frame["ghi"], year.site, label="end")
    >>> total = sk.totals(ghi_alone, sk.Plane(30, 180)).iloc[0]
    >>> print(round(total["ghi"]), total["coverage"])
    1566 1.0
    >>> print(total["poa_low"] < total["poa"] < total["poa_high"])
    True
    """
    record, share = record_of(station), as_share(interval)
    surface = None if plane is None else as_plane(plane)
    by = choose("period", by, ("year", "month", "all"))
    if share is not None and not 0 < share < 1:
        raise InputError(f"interval must lie between 0 and 1, such as 0.8 for 80%, not {share:g}.")
    if record.clock.step is None:
        raise InputError("A sum needs rows with a length. Give the Station more rows, or a step=.")
    if record.frame.empty:
        raise InputError("The station has no rows to sum.")
    if record.clock.label == "instant" and record.clock.seconds > 3 * HOUR:
        raise InputError(
            "Instants more than 3 hours apart do not give a sum. If the rows are means, give the "
            "Station their label."
        )

    spread = spread_of(model_for(model, record, "separation"), record)
    table = _sums(record, surface, by, model, share, spread, warns=True)
    if share is not None and spread is None:
        # This model's errors are not known, but the truth is as likely as ever to lie in the
        # interval of the one whose errors are.
        usual = spread_of(model_for("auto", record, "separation"), record)
        known = _sums(record, surface, by, "auto", share, usual, warns=False)
        for name in table.columns.intersection([*COMPONENTS, "poa"]):
            table[f"{name}_low"] = np.minimum(table[name], known[f"{name}_low"])
            table[f"{name}_high"] = np.maximum(table[name], known[f"{name}_high"])
    return table


def _sums(
    record: Record,
    plane: Plane | None,
    by: str,
    model: ModelLike,
    share: float | None,
    spread: Spread | None,
    *,
    warns: bool,
) -> pd.DataFrame:
    if warns and share is not None and "ghi" not in record.frame and "poa_global" in record.frame:
        warn(
            "GHI was worked out from a tilted sensor, and the intervals leave its error out.",
            DataWarning,
        )
    record = within_days(without_filler(with_components(record, model, warns=warns)))
    periods = Periods.of(record, by)
    has_values = np.isfinite(record.column("ghi") + record.column("dhi") + record.column("dni"))
    ghi, dhi, dni = (np.where(has_values, record.column(name), np.nan) for name in COMPONENTS)

    def light(dhi: Floats, dni: Floats) -> dict[str, Floats]:
        rows = {"ghi": ghi, "dhi": dhi, "dni": dni}
        if plane is not None:
            rows["poa"] = on_plane(record, plane, np.array([ghi, dhi, dni]))[0]
        return rows

    def energy(values: Floats) -> Floats:
        return periods.sums(values) / _JOULES_PER_KWH

    central = light(dhi, dni)
    clearer = cloudier = central
    flags = record.clock.sort(record.frame["flag"].to_numpy())
    is_split = ((flags & Flag.SPLIT) != 0) & (ghi > 0)
    if share is not None and spread is not None and is_split.any():
        split = [periods.sums(np.where(is_split, values, 0.0)) for values in (ghi, dhi)]
        columns = (ghi, dhi, dni, periods.seconds)
        clearer, cloudier = (
            light(*_core.shifted_split(periods.of_row, columns, is_split, change))
            for change in spread.changes(share, periods.days(is_split, record), *split)
        )

    table = pd.DataFrame(index=periods.starts.rename("start"))
    for name, values in central.items():
        table[name] = total = energy(values)
        if share is None:
            continue
        if name == "poa":
            half = half_width_on_plane(central, clearer, cloudier, energy)
            ends = [np.maximum(total - half, 0), total + half]
        else:
            ends = [total, energy(clearer[name]), energy(cloudier[name])]
        table[f"{name}_low"], table[f"{name}_high"] = np.min(ends, axis=0), np.max(ends, axis=0)
    table[periods.sums(has_values.astype(float)) == 0] = np.nan
    table["coverage"], sunlight = periods.coverage(record, has_values)
    # A year in another zone's stamps reaches a few dark hours into the year before or after.
    is_dark_end = (sunlight == 0) & (periods.sums(np.ones(len(ghi))) < DAY)
    is_dark_end[1:-1] = False
    return table if is_dark_end.all() else table[~is_dark_end]
