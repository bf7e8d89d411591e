"""What the report's pictures share: their size, their time axis and their way into the page."""

from __future__ import annotations

import base64
import io
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from skysplit._base.arrays import Floats
from skysplit._station.record import Record
from skysplit._time.calendar import days_to_year, typical_months
from skysplit._time.steps import DAY
from skysplit.plot import _style

COLOURS = {"ghi": "black", "dhi": _style.BLUE, "dni": _style.ORANGE, "dhi_band": _style.GREEN}
# So narrow that its letters can still be read at a phone's width.
_INCHES, _DOTS_PER_INCH = (5.0, 2.9), 180
_A_COMMON_YEAR = 2001


@dataclass(frozen=True)
class Picture:
    source: str
    """A PNG as a data URL."""
    caption: str


def new_axes(*, colour_bar: bool = False) -> Axes:
    """Outside pyplot, so that no window opens. Fixed margins save drawing everything twice."""
    figure = Figure(_INCHES, _DOTS_PER_INCH)
    ax = figure.add_axes((0.13, 0.16, 0.71 if colour_bar else 0.84, 0.73))
    ax.tick_params(labelsize="small")
    return ax


def picture(ax: Axes, caption: str) -> Picture:
    """With a palette of 256 colours, which takes a third of the bytes."""
    assert isinstance(ax.figure, Figure)
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    file = io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(file, "PNG")
    return Picture("data:image/png;base64," + base64.b64encode(file.getvalue()).decode(), caption)


def legend(ax: Axes) -> None:
    ax.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=6,
        frameon=False,
        fontsize=8,
        borderpad=0,
        borderaxespad=0.3,
        columnspacing=0.9,
        handlelength=1.3,
        handletextpad=0.4,
    )


def date_axis(ax: Axes, *, has_years: bool = True) -> None:
    locator = dates.AutoDateLocator(minticks=3, maxticks=8)
    formatter = dates.ConciseDateFormatter(locator, show_offset=has_years)
    if not has_years:
        formatter.zero_formats[1] = "%b"
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(formatter)
    ax.xaxis.get_offset_text().set_fontsize("small")


def as_days(stamps: pd.DatetimeIndex) -> Floats:
    """Days since 1970, as matplotlib counts them."""
    return np.asarray(dates.date2num(stamps.to_numpy()), float)


@dataclass(frozen=True)
class Timeline:
    """The middle of each of the frame's rows, in days of mean solar time."""

    days: Floats
    is_typical: bool
    """A typical year's months come from different years, and are drawn as one."""

    @classmethod
    def of(cls, record: Record) -> Timeline:
        solar = record.solar_middles()
        own = record.index + pd.Timedelta(seconds=record.clock.to_middle)
        if record.clock.seconds >= DAY or typical_months(own.sort_values()) is None:
            return cls(as_days(solar), False)
        shift = days_to_year(own.tz_localize(None), _A_COMMON_YEAR)
        return cls(as_days(solar) + shift.astype(float), True)
