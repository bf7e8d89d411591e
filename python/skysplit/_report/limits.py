"""The readings against the protocol's limits: each component, the k-plots and closure."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from numpy.typing import NDArray

from skysplit._base.arrays import Floats
from skysplit.plot import _style

from .analysis import NAMES, Analysis
from .drawing import Picture, legend, new_axes, picture

_FINE_BINS, _COARSE_BINS = (170, 95), (85, 48)
_FEWEST_ROWS_IN_FINE_BINS = 1500
_PERIHELION = 1408.0
"""The extraterrestrial irradiance at its highest, in W/m². The drawn limits are for that day."""
_LEAST_GHI = 50.0
_PASSING = LinearSegmentedColormap.from_list("passing", ["#8fbfe0", "#05304f"])
_FAILING = LinearSegmentedColormap.from_list("failing", ["#f0955a", "#8f2d00"])
_CLEARNESS = "Clearness index, kt"
_ELEVATION = "Solar elevation (°)"


class Limits:
    def __init__(self, analysis: Analysis) -> None:
        is_day = (analysis.sun["ghi_extra"] > 0).to_numpy()
        self._flags = analysis.quality.flags[is_day]
        self._thresholds = analysis.quality.thresholds["value"].to_dict()
        self._values = {name: v.to_numpy()[is_day] for name, v in analysis.readings.items()}
        self._elevation, self._cosine, self._extra = (
            analysis.sun[name].to_numpy()[is_day]
            for name in ("elevation", "cos_zenith", "ghi_extra")
        )
        ghi = self._values["ghi"]
        self._bright = np.where(ghi > _LEAST_GHI, ghi, np.nan)

    def pictures(self) -> Iterator[Picture]:
        if not len(self._extra):
            return
        yield from (self._component(name) for name in ("ghi", "dhi", "dni") if name in self._values)
        if "dhi" in self._values:
            yield self._diffuse_fraction()
        if "dni" in self._values:
            yield self._transmittance()
        if {"dhi", "dni"} <= self._values.keys():
            yield self._closure()

    def _component(self, name: str) -> Picture:
        highest = min(90.0, max(self._elevation.max() + 3, 10))
        failed = self._failed(f"{name}_possible", f"{name}_rare")
        top = {"ghi": 2300, "dhi": 1500, "dni": 1600}[name]
        ax = _density(self._elevation, self._values[name], failed, (0, highest), (-50, top))
        elevation = np.linspace(0, highest, 200)
        for test, dashes in (("possible", "-"), ("rare", "--")):
            factor, exponent, offset = (
                self._thresholds[f"{name}_{test}", key] for key in ("factor", "exponent", "offset")
            )
            limit = factor * _PERIHELION * np.sin(np.radians(elevation)) ** exponent + offset
            ax.plot(elevation, limit, dashes, color="black", lw=0.9, label=f"limit: {test}")
        ax.set(xlabel=_ELEVATION, ylabel=f"{NAMES[name]} (W/m²)")
        legend(ax)
        return picture(
            ax,
            f"{NAMES[name]} against the sun's height. A reading above the solid line is not "
            "possible, and one above the dashed line is extremely rare.",
        )

    def _diffuse_fraction(self) -> Picture:
        failed = self._failed("diffuse_ratio_high_sun", "diffuse_ratio_low_sun")
        fraction = self._values["dhi"] / self._bright
        ax = _density(self._bright / self._extra, fraction, failed, (0, 1.3), (0, 1.3))
        for sun, dashes in (("high", "-"), ("low", "--")):
            limit = self._thresholds[f"diffuse_ratio_{sun}_sun", "diffuse_fraction_below"]
            ax.axhline(limit, ls=dashes, color="black", lw=0.9, label=f"limit: {sun} sun")
        ax.set(xlabel=_CLEARNESS, ylabel="Diffuse fraction, DHI / GHI")
        legend(ax)
        return picture(
            ax,
            "The diffuse fraction should fall as the sky clears. Rows that stay near 1 beyond a "
            "clearness of 0.6 mean that the diffuse sensor stood in the sun.",
        )

    def _transmittance(self) -> Picture:
        beam = self._values["dni"] * self._cosine / self._extra
        failed = self._failed("dni_possible", "dni_rare")
        ax = _density(self._bright / self._extra, beam, failed, (0, 1.3), (-0.02, 1))
        ax.plot([0, 1], [0, 1], color="black", lw=0.9, label="kn = kt")
        ax.set(xlabel=_CLEARNESS, ylabel="Beam transmittance, kn")
        legend(ax)
        return picture(
            ax,
            "The beam is a part of GHI, so no row should lie above the line. Rows that stay near 0 "
            "beyond a clearness of 0.6 mean that the tracker missed the sun.",
        )

    def _closure(self) -> Picture:
        total = self._values["dhi"] + self._values["dni"] * self._cosine
        is_tested = np.maximum(self._values["ghi"], total) > _LEAST_GHI
        ratio = np.where(is_tested, self._values["ghi"] / np.maximum(total, 1), np.nan)
        highest = min(90.0, max(self._elevation.max() + 3, 20))
        failed = self._failed("closure_high_sun", "closure_low_sun")
        ax = _density(self._elevation, ratio, failed, (0, highest), (0.6, 1.4))
        turn = self._thresholds["closure_high_sun", "where_elevation_above"]
        for end in ("min", "max"):
            low, high = (
                self._thresholds[f"closure_{sun}_sun", f"closure_ratio_{end}"]
                for sun in ("low", "high")
            )
            label = "limits" if end == "min" else None
            ax.plot([0, turn, turn, highest], [low, low, high, high], "k", lw=0.9, label=label)
        ax.set(xlabel=_ELEVATION, ylabel="GHI / (DHI + beam)")
        legend(ax)
        return picture(
            ax,
            "Closure: GHI should equal the sum of its two parts. Sound sensors give a narrow band "
            "around 1 at every height of the sun.",
        )

    def _failed(self, *tests: str) -> NDArray[np.bool_]:
        return np.asarray((self._flags[list(tests)] == "fail").any(axis=1))


def _density(
    x: Floats,
    y: Floats,
    failed: NDArray[np.bool_],
    x_range: tuple[float, float],
    y_range: tuple[float, float],
) -> Axes:
    """Counts of rows in cells. A row beyond the axes is counted at their edge."""
    known = ~(np.isnan(x) | np.isnan(y))
    shape = _FINE_BINS if known.sum() >= _FEWEST_ROWS_IN_FINE_BINS else _COARSE_BINS
    column, line = (
        ((values[known] - low) / (high - low) * bins).clip(0, bins - 1).astype(int)
        for values, (low, high), bins in zip((x, y), (x_range, y_range), shape, strict=True)
    )
    cell, ax = line * shape[0] + column, new_axes()
    for rows, shades in ((~failed[known], _PASSING), (failed[known], _FAILING)):
        counts = np.bincount(cell[rows], minlength=shape[0] * shape[1]).reshape(shape[::-1])
        ax.imshow(
            np.ma.masked_equal(counts, 0),
            cmap=shades,
            norm=LogNorm(1, max(counts.max(), 3)),
            aspect="auto",
            origin="lower",
            extent=(*x_range, *y_range),
            interpolation="nearest",
        )
    for label, colour in (("pass", _style.BLUE), ("fail", _style.VERMILION)):
        ax.plot([], [], "s", ms=4, color=colour, label=label)
    ax.set(xlim=x_range, ylim=y_range)
    return ax
