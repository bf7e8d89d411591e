"""Monthly sums at left-out stations, on which the interval of `sk.totals` is calibrated."""

from __future__ import annotations

import pandas as pd

from .trial import Trial

LEVEL = 0.8


def monthly_sums(trials: list[Trial]) -> pd.DataFrame:
    """In kWh/m², over every trusted sunlit row. Months and days are those of mean solar time."""
    return pd.concat(map(_sums, trials), ignore_index=True)


def _sums(trial: Trial) -> pd.DataFrame:
    data, record = trial.data, trial.data.record
    stamps = pd.DatetimeIndex(record.frame.index[data.rows]).tz_convert(None)
    to_middle = {"start": 0.5, "end": -0.5}.get(record.label, 0) * record.minutes
    middles = stamps + pd.Timedelta(minutes=to_middle + 4 * record.site.longitude)
    watts = {
        "ghi": data.ghi,
        "dhi_measured": data.dhi,
        "dhi_estimated": trial.dhi(),
        "dhi_low": trial.dhi(LEVEL, -1),
        "dhi_high": trial.dhi(LEVEL, 1),
        "dni_measured": data.dni,
        "dni_estimated": trial.dni(),
        "ghi_measured": data.ground_ghi,
    }
    months = middles.to_period("M").rename("month")
    days = pd.Series(middles.day).groupby(months)
    counts = pd.DataFrame({"days": days.nunique(), "rows": days.size()})
    sums = pd.DataFrame(watts).groupby(months).sum() * record.minutes / 60 / 1000
    table = counts.join(sums.round(4)).reset_index()
    about = {
        "code": record.code,
        "group": record.group,
        "step": record.minutes * 60,
        "source": data.source,
    }
    return pd.DataFrame(about, table.index).join(table)
