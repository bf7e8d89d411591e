"""A station's trusted rows, and how a model that has never seen its group splits them."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace

import numpy as np

import skysplit as sk

from .network import LEVELS, Array, Network, width
from .samples import base_fraction, network_inputs
from .stations import Record

LOWEST_ELEVATION = 5
GROUND = "pyranometer"


class ValidationSet:
    """The sunlit rows that can be trusted. Those with the sun above 5° are `scored`.

    `ghi` is that of the `source`. The `ground_ghi`, `dhi` and `dni` are always the measured ones.
    """

    def __init__(self, record: Record, source: str = GROUND) -> None:
        ground = record.frame
        if source != GROUND:
            record = replace(record, frame=ground.assign(ghi=ground[source]))
        self.record, self.source = record, source
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sk.SkysplitWarning)  # The faults are known.
            self.station = record.station()
            sun = sk.predictors(self.station, ["elevation", "ghi_extra", "cos_zenith"])
            base = base_fraction(self.station)
        wanted = ground["fraction"].notna() & (record.frame["ghi"] > 0) & (sun["ghi_extra"] > 0)
        self.rows = np.flatnonzero(wanted & np.isfinite(base))
        self.base = base[self.rows]
        self.ghi = record.frame["ghi"].to_numpy()[self.rows]
        trusted = ground[["ghi", "fraction", "dni"]].to_numpy()[self.rows]
        self.ground_ghi, fraction, self.dni = trusted.T
        self.dhi = self.ground_ghi * fraction
        self.elevation, self.ghi_extra, self.cos_zenith = sun.to_numpy()[self.rows].T
        self.scored = self.elevation > LOWEST_ELEVATION

    def split_by(self, network: Network, realtime: bool) -> Trial:
        _, rows, inputs = network_inputs(self.record, realtime)
        high = np.isin(self.rows, rows)
        answer = network.answer(inputs[np.isin(rows, self.rows)], self.base[high])
        fraction, below, above = np.ones(len(high)), np.zeros(len(high)), np.zeros(len(high))
        fraction[high], below[high], above[high] = answer.fraction, answer.below, answer.above
        return Trial(self, fraction, below, above, network.widths)

    def split_by_name(self, model: str) -> Trial:
        """By a model of the catalogue, with an interval of no width."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sk.SkysplitWarning)
            fraction = sk.separate(self.station, model=model)["diffuse_fraction"].to_numpy()
        nothing = np.zeros(len(self.rows))
        return Trial(self, fraction[self.rows], nothing, nothing, np.zeros(len(LEVELS)))


@dataclass(frozen=True)
class Trial:
    """For each row of `data`, the estimated diffuse fraction and its spreads."""

    data: ValidationSet
    fraction: Array
    below: Array
    above: Array
    widths: Array

    def dhi(self, level: float = 0.0, side: int = 0) -> Array:
        """The estimate, or the lower (−1) or upper (1) end of an interval, held within bounds."""
        spread = self.below if side < 0 else self.above
        fraction = self.fraction + side * width(self.widths, level) * spread
        least = np.maximum(1 - self.data.ghi_extra / self.data.ghi, 0)
        return self.data.ghi * np.clip(fraction, least, 1)

    def dni(self, level: float = 0.0, side: int = 0) -> Array:
        return (self.data.ghi - self.dhi(level, -side)) / self.data.cos_zenith

    def error(self, of: str = "dhi", among: np.ndarray | bool = True) -> float:
        """The rRMSE of `dhi` or `dni`, in percent."""
        estimated, measured = self._pair(of, among)
        return float(100 * np.sqrt(np.mean(np.square(estimated - measured))) / measured.mean())

    def bias(self, of: str = "dhi") -> float:
        estimated, measured = self._pair(of, True)
        return float(100 * (estimated.sum() / measured.sum() - 1))

    def misses(self, of: str = "dhi") -> Array:
        """For each scored row, the fraction that would give the measurement, less the estimate.

        No split passes GHI, so a DHI or a beam above it counts as equal to it.
        """
        data = self.data
        right = data.dhi / data.ghi if of == "dhi" else 1 - data.dni * data.cos_zenith / data.ghi
        return (np.clip(right, 0, 1) - self.fraction)[data.scored]

    def needed_widths(self, of: str = "dhi") -> Array:
        """For each scored row, the width at which the interval reaches the measurement."""
        misses, scored = self.misses(of), self.data.scored
        return np.maximum(-misses / self.below[scored], misses / self.above[scored])

    def coverage(self, level: float = 0.8, of: str = "dhi") -> float:
        return float(100 * np.mean(self.needed_widths(of) <= width(self.widths, level)))

    def _pair(self, of: str, among: np.ndarray | bool) -> tuple[Array, Array]:
        rows = self.data.scored & among
        return getattr(self, of)()[rows], getattr(self.data, of)[rows]


def pooled_quantiles(samples: list[Array], levels: Array | float) -> Array:
    """Quantiles over samples that weigh alike, however many rows each has."""
    grid = (np.arange(4000) + 0.5) / 4000
    return np.quantile([np.quantile(values, grid) for values in samples], levels)


def calibrated_widths(trials: list[Trial], of: str = "dhi") -> Array:
    """The widths that hold each of `LEVELS` in these trials. Each group has the same say."""
    by_group: dict[str, list[Array]] = {}
    for trial in trials:
        by_group.setdefault(trial.data.record.group, []).append(trial.needed_widths(of))
    grid = (np.arange(4000) + 0.5) / 4000
    return pooled_quantiles([pooled_quantiles(one, grid) for one in by_group.values()], LEVELS)
