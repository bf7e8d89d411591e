"""Plots over time: the components of some days, and a year of quality flags."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from skysplit._errors import InputError, choose
from skysplit._irradiance.predictors import predictors
from skysplit._quality.check import QualityReport
from skysplit._station.made import measured_only
from skysplit._station.station import Station, record_of
from skysplit._time.clock import infer_step
from skysplit._time.steps import DAY, HOUR, MINUTE, step_seconds

from . import _style

_VERDICTS = {"untested": _style.GREY, "pass": _style.SKY, "fail": _style.VERMILION}


def components(
    parts: pd.DataFrame | Station,
    start: str | pd.Timestamp | None = None,
    days: int = 3,
    *,
    measured: pd.DataFrame | Station | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Some days of GHI, stacked as its diffuse part and its direct part on the horizontal.

    Rows are drawn at their stamps, in the time zone of `parts`. Gaps stay empty.

    Parameters
    ----------
    parts : pandas.DataFrame or Station
        A result of `separate`, or any table or station with `ghi` and `dhi` in W/m².
    start : str or pandas.Timestamp, optional
        The first day. By default, that of the first row.
    days : int, default 3
        How many days are drawn.
    measured : pandas.DataFrame or Station, optional
        Its `dhi` is drawn as a line on top. Values that a station flags as made are left out.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=30)
    >>> ax = sk.plot.components(sk.separate(station), days=4, measured=station)
    """
    table = _timed(parts, ["ghi", "dhi"], "parts")
    zone = pd.DatetimeIndex(table.index).tz
    if not (isinstance(days, numbers.Real) and 0 < days < 100_000):
        raise InputError(f"days must be a positive number, not {days!r}.")
    try:
        first = table.index[0] if start is None else pd.Timestamp(start)
        if first.tz and zone:
            first = first.tz_convert(zone)
        first = first.tz_localize(None)
        if start is None:
            first = first.normalize()
        period = first, first + pd.Timedelta(days=days)
    except (ValueError, TypeError, AttributeError):
        raise InputError(f"start must be a date such as '2021-06-21', not {start!r}.") from None
    shown = _during(table, period)
    if shown.empty:
        raise InputError(
            f"No row lies in the {days} days from {first:%Y-%m-%d}. The data runs from "
            f"{table.index[0]:%Y-%m-%d} to {table.index[-1]:%Y-%m-%d}."
        )
    ax = _style.axes(ax, (9, 3.4))
    time, ghi, dhi = shown.index, shown["ghi"], shown["dhi"]
    ax.fill_between(time, dhi, ghi, color=_style.ORANGE, lw=0, label="direct, on the horizontal")
    ax.fill_between(time, 0, dhi, color=_style.SKY, lw=0, label="diffuse")
    if measured is not None:
        if isinstance(measured, Station):
            measured = measured_only(record_of(measured)).frame
        truth = _timed(measured, ["dhi"], "measured")
        if zone is not None and pd.DatetimeIndex(truth.index).tz is not None:
            truth = truth.tz_convert(zone)
        truth = _during(truth, period)
        ax.plot(truth.index, truth["dhi"], color="black", lw=0.8, label="measured diffuse")
    _date_axis(ax)
    ax.set(xlim=period, ylim=(0, None), ylabel="Irradiance (W/m²)")
    ax.set_xlabel("Time" if zone is None else f"Time ({zone})")
    _legend_above(ax)
    return ax


def flags(report: QualityReport, test: str | None = None, *, ax: Axes | None = None) -> Axes:
    """The verdicts of a quality check, by day and by hour of mean solar time.

    Night and rows without GHI are white. A cell spans at least 10 minutes, and shows a failure if
    any of its rows has one.

    Parameters
    ----------
    report : QualityReport
        A result of `check`.
    test : str, optional
        The name of one test. By default, the verdict of all together is drawn.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=30)
    >>> ax = sk.plot.flags(sk.check(station))
    """
    if not isinstance(report, QualityReport):
        raise InputError(f"flags draws a result of sk.check, not a {type(report).__name__}.")
    station = report.clean
    sunlit = predictors(station, "ghi_extra")["ghi_extra"] > 0
    judged = (sunlit & station.frame["ghi"].notna()).to_numpy()
    if not judged.any():
        raise InputError("No row has both GHI and sun, so there are no verdicts to draw.")
    if test is None:
        codes = np.where(report.passed, 1, 2)
    else:
        verdicts = report.flags[choose("test", test, report.flags.columns)]
        codes = verdicts.cat.set_categories(list(_VERDICTS)).cat.codes.to_numpy()

    record = record_of(station)
    seconds = record.clock.seconds
    slots = max(round(DAY / max(seconds, 10 * MINUTE)), 1)
    solar = record.solar_middles()[judged]
    first = solar.min().normalize()
    elapsed = (solar - first).total_seconds().to_numpy()
    # The cells are centred on the rows, whatever the station's offset from solar time.
    width = DAY / slots
    phase = 0.0
    if width <= 1.01 * seconds < DAY:
        phase = np.angle(np.exp(2j * np.pi * (elapsed / width - 0.5)).mean()) / (2 * np.pi)
    day, slot = np.divmod(np.maximum(elapsed / width - phase, 0).astype(int), slots)
    cells = np.full((slots, day.max() + 1), -1)
    np.maximum.at(cells, (slot, day), codes[judged])

    ax = _style.axes(ax, (9, 3.4))
    left, bottom = float(dates.date2num(first)), phase * width / HOUR
    ax.imshow(
        np.where(cells < 0, np.nan, cells),
        cmap=ListedColormap(list(_VERDICTS.values())),
        vmin=-0.5,
        vmax=2.5,
        aspect="auto",
        origin="lower",
        extent=(left, left + cells.shape[1], bottom, bottom + 24),
        interpolation="nearest",
    )
    _date_axis(ax)
    ax.set(ylim=(0, 24), yticks=range(0, 25, 6), ylabel="Mean solar time (h)")
    if test is None:
        handles = [Patch(color=_VERDICTS[name], label=name) for name in ("pass", "fail")]
    else:
        handles = [Patch(color=hue, label=f"{test}: {name}") for name, hue in _VERDICTS.items()]
    _legend_above(ax, handles=handles)
    return ax


def _timed(data: pd.DataFrame | Station, columns: list[str], name: str) -> pd.DataFrame:
    table = data.frame if isinstance(data, Station) else data
    is_table = isinstance(table, pd.DataFrame) and isinstance(table.index, pd.DatetimeIndex)
    if not is_table or table.empty or not set(columns) <= set(table.columns):
        raise InputError(
            f"{name} must be a station or a table with {' and '.join(columns)} on time stamps, "
            "such as a result of sk.separate."
        )
    return table.loc[~table.index.duplicated(), columns].sort_index().astype(float)


def _during(table: pd.DataFrame, period: tuple[pd.Timestamp, pd.Timestamp]) -> pd.DataFrame:
    """The rows of a period on the wall clock, with a NaN row to break the line at each gap."""
    stamps = pd.DatetimeIndex(table.index)
    wall = stamps.tz_localize(None)
    within = (wall >= period[0]) & (wall <= period[1])
    table, stamps = table[within], stamps[within]
    if len(stamps) > 2:
        step = pd.Timedelta(seconds=step_seconds(infer_step(stamps)))
        breaks = stamps[:-1][(stamps[1:] - stamps[:-1]) > 1.5 * step] + step
        table = table.reindex(stamps.union(breaks))
    return table.tz_localize(None)


def _date_axis(ax: Axes) -> None:
    locator = dates.AutoDateLocator()
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))


def _legend_above(ax: Axes, **options: Any) -> None:
    ax.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=3,
        frameon=False,
        borderpad=0,
        fontsize="small",
        **options,
    )
