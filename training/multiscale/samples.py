"""The networks' inputs, computed by the Rust core, beside what was measured."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import skysplit as sk
from skysplit import _core
from skysplit._station.station import record_of

from . import atmosphere
from .network import Array
from .stations import Record

VERSION = 2
BASE = "engerer2:2015"
# The longer steps, in minutes, to which each step is averaged.
AVERAGES = {1: (2, 5, 15, 60), 5: (15, 60), 10: (30, 60), 15: (30, 60), 60: ()}
INSTANTS = (10, 60)
# The weight and the most rows of a sample, by its step. Few stations have minutes.
STEPS = {1: (9.0, 16_000), 60: (2.0, 7_000)}
OTHER_STEPS = (0.5, 3_000)
INSTANT_WEIGHT = 0.2
# The polar plateau, a station with poor closure, and one whose DHI reads low have less say.
DOUBTFUL = {"SPO": 0.4, "TM1": 0.4, "HEB": 0.3}
# A station's say grows as the root of its hours of sun, up to this many.
AMPLE_HOURS = 1000
# Of a long record of minutes, each altered copy takes about so many rows, in whole spells.
MOST_ROWS_TO_ALTER = 130_000
KEPT_SPELL_DAYS = 12

Alteration = Callable[[Record, np.random.Generator], Record]
# Each kind of altered copy: its weight beside the measured record's 1, and how many are made.
MEASURED_COPIES: list[tuple[Alteration, float, int]] = [
    (lambda record, _: record, 1.0, 2),
    (lambda record, _: record.at_altitude(0), 0.4, 1),  # As if the user had not given it.
]
SYNTHETIC_COPIES: list[tuple[Alteration, float, int]] = [
    (atmosphere.hazier, 0.9, 4),
    (atmosphere.higher, 0.2, 1),
]


@dataclass(frozen=True)
class Sample:
    """Trusted rows of one form of a station."""

    group: str
    weight: float
    names: list[str]
    inputs: Array
    ghi: Array
    fraction: Array


def network_inputs(
    record: Record, realtime: bool, version: int = VERSION
) -> tuple[list[str], NDArray[np.intp], Array]:
    """The inputs' names, the rows that have them (in time order), and a row of inputs for each."""
    rows = record_of(record.station()).rows()
    if record.aerosol is not None:
        rows = rows._replace(place=rows.place._replace(aerosol=record.aerosol))
    return _core.multiscale_inputs(rows, version, realtime)


def base_fraction(station: sk.Station) -> Array:
    """What the networks fall back on, with the solar constant and clear sky of their sets."""
    base = sk.model(BASE)
    return np.asarray(base.predict(sk.predictors(station, base.predictors)))


def training_samples(
    record: Record, say: float, realtime: bool, random: np.random.Generator
) -> Iterator[Sample]:
    """A station at several steps: as measured, roughened, and under synthetic atmospheres."""
    hours = record.frame["fraction"].count() * record.minutes / 60
    say *= np.sqrt(min(hours / AMPLE_HOURS, 1)) * DOUBTFUL.get(record.group, 1)
    for form, share, row_share in _forms(record, random):
        weight, most_rows = STEPS.get(form.minutes, OTHER_STEPS)
        weight = INSTANT_WEIGHT if form.label == "instant" else weight
        trusted = form.frame["fraction"].notna().to_numpy()
        if trusted.sum() < 30:
            continue
        names, rows, inputs = network_inputs(form, realtime)
        kept = trusted[rows] & (random.random(len(rows)) < row_share * most_rows / trusted.sum())
        ghi, fraction = form.frame[["ghi", "fraction"]].to_numpy(np.float32)[rows[kept]].T
        if kept.any():
            yield Sample(record.group, say * weight * share, names, inputs[kept], ghi, fraction)


def _forms(record: Record, random: np.random.Generator) -> Iterator[tuple[Record, float, float]]:
    """Each copy at each step, with its share of the weight and of the rows."""
    for form in _at_every_step(record):
        yield form, 1.0, 1.0
    copies = MEASURED_COPIES + ([] if record.group in DOUBTFUL else SYNTHETIC_COPIES)
    for alter, weight, count in copies:
        for _ in range(count):
            for form in _at_every_step(alter(_some_spells(record, random), random)):
                yield form.roughened(random), weight / count, 0.4


def _at_every_step(record: Record) -> list[Record]:
    forms = [record]
    if record.label != "instant":
        forms += map(record.averaged, AVERAGES[record.minutes])
    if record.minutes == 1:
        forms += map(record.thinned, INSTANTS)
    return [form for form in forms if len(form.frame)]


def _some_spells(record: Record, random: np.random.Generator) -> Record:
    one_in = max(round(len(record.frame) / MOST_ROWS_TO_ALTER), 1)
    return record.only(record.solar_days() // KEPT_SPELL_DAYS % one_in == random.integers(one_in))
