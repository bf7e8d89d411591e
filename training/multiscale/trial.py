"""A station's rows as a network that has never seen its site answers them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

import skysplit as sk

from .network import LEVELS, Array, Network
from .samples import base_fraction, sample
from .stations import Record

LOWEST_ELEVATION = 5


class Exam:
    """The rows that are scored: those trusted, with the sun above 5°."""

    def __init__(self, record: Record, realtime: bool) -> None:
        station = record.station()
        sun = sk.predictors(station, ["elevation", "ghi_extra"])
        wanted = record.frame["fraction"].notna() & (sun["elevation"] > LOWEST_ELEVATION)
        self.sample = sample(record, realtime, wanted.to_numpy())
        self.base = base_fraction(station)[self.sample.rows]
        self.ghi_extra = sun["ghi_extra"].to_numpy()[self.sample.rows]

    def sit(self, network: Network) -> Trial:
        rows = self.sample
        answer = network.answer(rows.inputs, self.base)
        estimate = np.maximum(answer.fraction, 1 - self.ghi_extra / rows.ghi)
        miss = np.minimum(rows.fraction, 1) - answer.fraction
        needed = np.maximum(-miss / answer.below, miss / answer.above)
        clearness = rows.ghi / self.ghi_extra
        return Trial(rows.record, rows.rows, rows.ghi, clearness, rows.fraction, estimate, needed)


@dataclass(frozen=True)
class Trial:
    record: Record
    rows: np.ndarray
    ghi: Array
    clearness: Array
    measured: Array
    estimated: Array
    # The width at which the interval reaches the measured fraction, or 1 if that is higher.
    needed_width: Array

    def error(self, fraction: Array | None = None, among: np.ndarray | slice = np.s_[:]) -> float:
        """The rRMSE of DHI in percent, for the network's fraction or another."""
        fraction = self.estimated if fraction is None else fraction
        errors, dhi = (self.ghi * (fraction - self.measured))[among], self.ghi * self.measured
        return float(100 * np.sqrt(np.mean(np.square(errors))) / dhi[among].mean())

    def bias(self) -> float:
        return float(100 * (self.ghi @ self.estimated / (self.ghi @ self.measured) - 1))


def pooled_quantiles(groups: list[Array], levels: Array | float) -> Array:
    """Quantiles over stations that weigh alike, however many rows each has."""
    grid = (np.arange(4000) + 0.5) / 4000
    return np.quantile([np.quantile(values, grid) for values in groups], levels)


def calibrated_widths(trials: list[Trial]) -> Array:
    return pooled_quantiles([trial.needed_width for trial in trials], LEVELS)
