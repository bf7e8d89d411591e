"""The networks' inputs, computed by the Rust core, beside what was measured."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import skysplit as sk
from skysplit import _core
from skysplit._station.station import record_of

from .network import Array
from .stations import Record

BASE = "engerer2:2015"
# The longer steps, in minutes, to which each step is averaged.
AVERAGES = {1: (2, 5, 15, 60), 10: (30, 60), 15: (30, 60), 60: ()}
INSTANTS = (10, 60)
# Deep valleys, the polar plateau and a station with poor closure: rare cases, with less say.
UNUSUAL = {"BEH", "BLA", "INT", "SPO", "TM1", "TMX", "ZER"}
# A station's say grows as the root of its hours of sun, up to this many.
AMPLE_HOURS = 1000


@dataclass(frozen=True)
class Sample:
    """Trusted rows of one record."""

    record: Record
    rows: NDArray[np.intp]
    names: list[str]
    inputs: Array
    ghi: Array
    fraction: Array


def network_inputs(
    station: sk.Station, realtime: bool
) -> tuple[list[str], NDArray[np.intp], Array]:
    """The inputs' names, the rows that have them (in time order), and a row of inputs for each."""
    return _core.multiscale_inputs(record_of(station).rows(), realtime)


def base_fraction(station: sk.Station) -> Array:
    """What the networks fall back on, with the solar constant and clear sky of their sets."""
    base = sk.model(BASE)
    return np.asarray(base.predict(sk.predictors(station, base.predictors)))


def sample(record: Record, realtime: bool, wanted: NDArray[np.bool_]) -> Sample:
    names, rows, inputs = network_inputs(record.station(), realtime)
    kept = wanted[rows]
    ghi, fraction = record.frame[["ghi", "fraction"]].to_numpy(np.float32)[rows[kept]].T
    return Sample(record, rows[kept], names, inputs[kept], ghi, fraction)


def training_samples(
    record: Record, realtime: bool, random: np.random.Generator
) -> Iterator[tuple[Sample, float]]:
    """Samples of a station at several steps, as measured and roughened, each with its weight."""
    hours = record.frame["fraction"].count() * record.minutes / 60
    say = np.sqrt(min(hours / AMPLE_HOURS, 1)) * (0.4 if record.code in UNUSUAL else 1)
    forms = [record, *map(record.averaged, AVERAGES[record.minutes])]
    if record.minutes == 1:
        forms += map(record.thinned, INSTANTS)
    for form in forms:
        copies = [form, form.roughened(random)]
        if form.minutes in (1, 60):
            copies += [form.roughened(random), form.at_sea_level().roughened(random)]
        # Few stations have minutes, and most users want them.
        weight = 6 if form.minutes == 1 else 0.25 if form.label == "instant" else 1
        most_rows = 30_000 if form.minutes == 1 else 6_000
        for copy in copies:
            trusted = copy.frame["fraction"].notna().to_numpy()
            if trusted.sum() >= 30:
                drawn = trusted & (random.random(len(trusted)) < most_rows / trusted.sum())
                yield sample(copy, realtime, drawn), say * weight / len(copies)
