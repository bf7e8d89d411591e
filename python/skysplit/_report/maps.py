"""Each component by day and hour, with sunrise and sunset."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from skysplit._base.arrays import Floats
from skysplit._irradiance.predictors import predictors
from skysplit._site.site import Site
from skysplit._station.station import Station
from skysplit._time.steps import DAY, HOUR, MINUTE
from skysplit.plot import _style

from .analysis import NAMES, Analysis
from .drawing import COLOURS, Picture, Timeline, date_axis, legend, new_axes, picture

LONGEST_MAPPED_STEP = 6 * HOUR
_FEWEST_MAPPED_DAYS = 6
_MOST_COLUMNS = 640
_HIGHEST_SCALE = 1400


def is_mapped(analysis: Analysis, timeline: Timeline) -> bool:
    """A map needs several days, in rows that show the course of each."""
    is_fine = analysis.record.clock.seconds <= LONGEST_MAPPED_STEP
    return is_fine and bool(np.ptp(timeline.days) >= _FEWEST_MAPPED_DAYS)


def overview(analysis: Analysis, timeline: Timeline, name: str) -> Picture:
    if is_mapped(analysis, timeline):
        return _map(analysis, timeline, name)
    if analysis.record.clock.seconds > LONGEST_MAPPED_STEP:
        return by_date(analysis, timeline, name)
    table = pd.DataFrame({name: analysis.readings[name], "clear": analysis.sun["ghi_clear"]})
    ax = _dots(table.set_axis(timeline.days).sort_index(), name, timeline, "W/m²")
    return picture(ax, f"{NAMES[name]}, in mean solar time.")


def by_date(analysis: Analysis, timeline: Timeline, name: str) -> Picture:
    """Daily means, of GHI beside those of a clear sky."""
    values = analysis.readings[name].to_numpy()
    clear = np.where(np.isnan(values), np.nan, analysis.sun["ghi_clear"])
    means = pd.DataFrame({name: values, "clear": clear}).groupby(np.floor(timeline.days)).mean()
    return picture(_dots(means, name, timeline, "Daily mean (W/m²)"), f"{NAMES[name]} by date.")


def _dots(table: pd.DataFrame, name: str, timeline: Timeline, label: str) -> Axes:
    ax = new_axes()
    ax.plot(table.index, table[name], ".", ms=3, color=COLOURS[name], label=NAMES[name])
    if name == "ghi":
        ax.plot(table.index, table["clear"], color=_style.SKY, label="clear sky")
    ax.set_ylabel(label)
    date_axis(ax, has_years=not timeline.is_typical)
    legend(ax)
    return ax


def _map(analysis: Analysis, timeline: Timeline, name: str) -> Picture:
    slots = round(DAY / max(analysis.record.clock.seconds, 10 * MINUTE))
    # The cells are centred on the rows, whatever the station's offset from solar time.
    turns = np.exp(2j * np.pi * (timeline.days[:5000] * slots - 0.5)).mean()
    phase = np.angle(turns) / (2 * np.pi) if abs(turns) > 0.5 else 0.0
    day, slot = np.divmod(np.floor(timeline.days * slots - phase).astype(np.int64), slots)
    first, span = int(day.min()), int(np.ptp(day)) + 1
    days_in_column = math.ceil(span / _MOST_COLUMNS)
    columns = math.ceil(span / days_in_column)

    values = analysis.readings[name].to_numpy()
    known = ~np.isnan(values)
    cell = (slot * columns + (day - first) // days_in_column)[known]
    counts = np.bincount(cell, minlength=slots * columns)
    means = np.bincount(cell, values[known], slots * columns) / np.where(counts, counts, np.nan)
    top = float(np.nanquantile(means, 0.995))
    if np.nanquantile(means, 0.8) < _HIGHEST_SCALE:
        top = min(top, _HIGHEST_SCALE)

    ax, bottom = new_axes(colour_bar=True), phase * 24 / slots
    end = first + columns * days_in_column
    image = ax.imshow(
        means.reshape(slots, columns),
        cmap=colormaps["viridis"].with_extremes(bad="#d9d9d9"),
        vmin=0,
        vmax=top if top > 0 else 1,
        aspect="auto",
        origin="lower",
        extent=(first, end, bottom, bottom + 24),
        interpolation="nearest",
    )
    along = np.linspace(first, end, 400)
    for hours in sunrise_and_sunset(along, analysis.record.site):
        ax.plot(along, hours, color="white", lw=0.9)
    ax.set(xlim=(first, end), ylim=(bottom, bottom + 24), ylabel="Mean solar time (h)")
    ax.set_yticks([hour for hour in range(0, 25, 6) if bottom <= hour <= bottom + 24])
    ax.set_title(f"{NAMES[name]} (W/m²)", loc="left", fontsize="medium", y=1)
    date_axis(ax, has_years=not timeline.is_typical)
    bar = ax.figure.colorbar(image, ax.inset_axes((1.03, 0, 0.04, 1)), extend="max")
    bar.ax.tick_params(labelsize="small")
    return picture(ax, f"{NAMES[name]} by day and hour. The white lines are sunrise and sunset.")


def sunrise_and_sunset(days: Floats, site: Site) -> tuple[Floats, Floats]:
    """In hours of mean solar time; NaN in polar day and night."""
    dates, of_day = np.unique(np.floor(days), return_inverse=True)
    noons = pd.to_datetime(np.round((dates + 0.5 - site.longitude / 360) * DAY), unit="s", utc=True)
    station = Station(pd.Series(np.nan, noons), site, label="instant")
    sun = predictors(station, ["solar_time", "sunset_angle"]).iloc[of_day]
    noon, half_day = 24 - sun["solar_time"].to_numpy(), sun["sunset_angle"].to_numpy() / 15
    half_day = np.where((half_day > 0.01) & (half_day < 11.99), half_day, np.nan)
    return noon - half_day, noon + half_day
