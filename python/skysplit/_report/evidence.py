"""A picture of the evidence for each finding."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib import dates

from skysplit._quality.diagnose.finding import Finding
from skysplit._time.steps import DAY, MINUTE
from skysplit.plot import _style

from . import maps
from .analysis import NAMES, Analysis
from .drawing import COLOURS, Picture, Timeline, as_days, date_axis, legend, new_axes, picture

_SHOWN_BY_A_MAP = ("clock_jump", "summer_time", "night_light")
_SHOWN_ALONE = ("impossible", "stuck_sensor", "interpolated")
_AS_IT_SHOULD_BE = {
    "stalled_tracker": "On so bright a day, DNI should be high, and DHI far below GHI.",
    "slipped_band": "On so bright a day, the band's reading should lie far below GHI.",
    "closure_spells": "The two solid lines should lie on each other.",
}
_SHORT_NAMES = {**NAMES, "dhi_band": "band"}


def evidence(analysis: Analysis, timeline: Timeline, finding: Finding) -> Picture:
    if finding.daily is not None and np.isfinite(finding.daily).any():
        return _daily(finding, finding.daily)
    column = next((name for name in finding.columns if name in analysis.readings), "ghi")
    if analysis.record.clock.seconds > maps.LONGEST_MAPPED_STEP or finding.kind == "latitude":
        return maps.by_date(analysis, timeline, column)
    if finding.kind in _SHOWN_BY_A_MAP:
        return maps.overview(analysis, timeline, column)
    if len(finding.rows) and finding.kind != "out_of_level":
        return _worst_day(analysis, finding, column)
    return _bright_day(analysis, timeline, column)


def _daily(finding: Finding, daily: pd.Series[float]) -> Picture:
    ax, days, values = new_axes(), as_days(pd.DatetimeIndex(daily.index)), daily.to_numpy()
    is_found = daily.index.isin(finding.days)
    # A few wild days must not flatten the others.
    ends = list(finding.sound_range or ())
    for group in (values, values[is_found]):
        if len(known := group[np.isfinite(group)]):
            ends += [*np.quantile(known, [0.1, 0.9])]
    margin = 0.4 * (max(ends) - min(ends))
    values = values.clip(min(ends) - margin, max(ends) + margin)
    if finding.sound_range is not None:
        ax.axhspan(*finding.sound_range, color=_style.GREEN, alpha=0.15, lw=0, label="sound range")
    ax.plot(days[~is_found], values[~is_found], ".", ms=3, color="#777777", label="other days")
    ax.plot(days[is_found], values[is_found], ".", ms=4, color=_style.VERMILION, label="this fault")
    ax.set_ylabel("W/m²" if finding.kind == "night_offset" else "Ratio")
    date_axis(ax)
    legend(ax)
    return picture(ax, f"{daily.name}, day by day. Days far off the scale lie at its edge.")


def _worst_day(analysis: Analysis, finding: Finding, column: str) -> Picture:
    record, readings = analysis.record, analysis.readings
    days = as_days(record.solar_middles())
    # The day on which the faulty rows hold the most light shows the fault best.
    light = readings[column].to_numpy()
    if finding.kind == "stalled_tracker" and column == "dni":
        light = (readings["ghi"] - readings["dni"] * analysis.sun["cos_zenith"]).to_numpy()
    weights = pd.Series(np.abs(light[finding.rows])).groupby(np.floor(days[finding.rows])).sum()
    if finding.kind != "impossible":
        wild = np.floor(days[analysis.diagnosis.flags["impossible"].to_numpy()])
        weights[weights.index.isin(wild)] = -1.0
    day = float(weights.index[int(weights.argmax())])
    rows = np.flatnonzero(np.floor(days) == day)
    rows = rows[np.argsort(days[rows])]
    hours, step = (days[rows] - day) * 24, record.clock.seconds / DAY * 24
    breaks = np.flatnonzero(np.diff(hours) > 1.5 * step) + 1

    ax = new_axes()
    faulty = [(hour - step / 2, step) for hour in hours[np.isin(rows, finding.rows)]]
    is_whole_day = len(faulty) > 0.9 * len(rows)
    if not is_whole_day:
        upright = ax.get_xaxis_transform()
        ax.broken_barh(faulty, (0, 1), label="fault", color="#fbe3d3", aa=False, transform=upright)
    lines = [(analysis.sun["ghi_clear"], "clear sky", "#888888", ":")]
    shown = [
        n for n in readings.columns if finding.kind not in _SHOWN_ALONE or n in finding.columns
    ]
    lines += [(readings[name], _SHORT_NAMES[name], COLOURS[name], "-") for name in shown]
    if finding.kind == "closure_spells":
        parts = readings["dhi"] + readings["dni"] * analysis.sun["cos_zenith"].clip(lower=0)
        lines[1:] = [(readings["ghi"], "GHI", "black", "-"), (parts, "DHI + beam", _style.SKY, "-")]
    for values, label, colour, dashes in lines:
        x, y = (np.insert(v, breaks, np.nan) for v in (hours, values.to_numpy()[rows]))
        width = 2.2 if label == "GHI" else 1.1
        ax.plot(x, y, dashes, color=colour, lw=width, label=label)
    ax.set(xlim=(0, 24), xticks=range(0, 25, 3), xlabel="Mean solar time (h)", ylabel="W/m²")
    legend(ax)
    extent = "one of the faulty days" if is_whole_day else "with the fault shaded"
    caption = f"The readings of {dates.num2date(day):%Y-%m-%d}, {extent}."
    return picture(ax, f"{caption} {_AS_IT_SHOULD_BE.get(finding.kind, '')}".strip())


def _bright_day(analysis: Analysis, timeline: Timeline, column: str) -> Picture:
    slots = round(DAY / max(analysis.record.clock.seconds, 10 * MINUTE))
    values = analysis.readings[column].to_numpy()
    table = pd.DataFrame(
        {"hour": timeline.days % 1 * 24, "read": values, "clear": analysis.sun["ghi_clear"].array}
    ).dropna()
    by_slot = table.groupby(np.floor(table["hour"] / 24 * slots + 1e-6))
    hours, bright = by_slot["hour"].mean(), by_slot[["read", "clear"]].quantile(0.9)
    ax = new_axes()
    ax.plot(hours, bright["clear"], color=_style.SKY, lw=2, label="clear-sky GHI")
    ax.plot(hours, bright["read"], color=_style.VERMILION, label=f"{NAMES[column]} as recorded")
    ax.set(xlim=(0, 24), xticks=range(0, 25, 3), xlabel="Mean solar time (h)", ylabel="W/m²")
    legend(ax)
    return picture(
        ax,
        "The level that the brightest tenth of the days pass at each hour. In a sound record, GHI "
        "rises, peaks and sets with the clear sky, at about its height.",
    )
