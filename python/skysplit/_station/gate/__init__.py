"""The gate: what the user declares of a station is tested against the sun.

`examine` gives the findings, and `admit` acts on them. The core gathers the evidence; this folder
holds the thresholds and the words. docs/reference/gate.md describes both.
"""

from __future__ import annotations

import weakref
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from skysplit._base.flag import Flag
from skysplit._errors import DataWarning, warn
from skysplit._station.record import Record

from . import calendar, causes
from .readings import Outliers
from .subject import Subject
from .verdict import PLACE_KINDS, Examination, Verdict

__all__ = [
    "MEASURED",
    "Examination",
    "Verdict",
    "admit",
    "examine",
    "flagged",
    "screened",
    "warn_of",
    "without_impossible",
]

Bits = TypeVar("Bits", bound=NDArray[Any])

MEASURED = ("ghi", "poa_global", "dhi_band", "dhi", "dni")
"""The first of these that a call uses, short of `dni`, is tested against the sun."""

# The records that `admit` has made, so that a call within a call neither works nor warns again.
_admitted: weakref.WeakKeyDictionary[Record, Examination] = weakref.WeakKeyDictionary()


def examine(
    record: Record, columns: Collection[str] = MEASURED, *, thorough: bool = False
) -> Examination:
    """What contradicts the record's unit, clock, place or meaning. Nothing is warned of.

    Impossible readings are sought in every row of `columns`. The rest is judged on a few days, and
    on all of them only if those hint at something. `thorough` looks at all of them anyway, and
    also gives an offset of the clock that is only probable, as a verdict that is not firm.
    """
    names = _present(record, columns)
    rows = record.rows(clear_sky=False)
    outliers = [Outliers.of(rows, name) for name in names]
    found = Examination()
    if names and names[0] != "dni":
        found = _examine_meaning(Subject.of(record, rows, names[0]), outliers, thorough)
    verdicts = list(found.verdicts)
    if record.clock.step_grows:
        verdicts = [verdict for verdict in verdicts if not _follows_from_step(verdict)]
    impossible: dict[str, NDArray[np.intp]] = {}
    for each in outliers:
        if len(each.rows) or each.infinite:
            positions = each.impossible(found.verdicts, names[0])
            verdicts += each.verdicts(positions, rows)
            impossible |= {each.column: positions} if len(positions) else {}
    return replace(found, verdicts=tuple(verdicts), impossible=impossible)


def _follows_from_step(verdict: Verdict) -> bool:
    """Rows that are longer than declared look late, early, tilted or a little too bright."""
    return verdict.kind in PLACE_KINDS or (verdict.kind == "units" and 0.4 < verdict.factor < 2.5)


def _examine_meaning(subject: Subject, outliers: Sequence[Outliers], thorough: bool) -> Examination:
    for each in outliers:
        if len(each.rows):
            wild = each.anywhere if each.are_few(each.anywhere) else each.codes
            subject = subject.without_rows(each.column, wild)
    tested = outliers[0]
    past = tested.rows[np.isfinite(subject.values[tested.rows])]

    evidence = subject.evidence(thorough=thorough or len(past) >= 3)
    if not evidence["whole"] and causes.deserves_second_look(evidence, subject):
        evidence = subject.evidence()
    verdicts = []
    if evidence["whole"] or subject.rows.step is None:
        spikes = past if tested.are_few(past) else past[:0]
        verdicts = causes.find(subject, evidence, spikes, doubts=thorough)
    if stamps := calendar.of_day_stamps(subject):
        verdicts.append(stamps)
    periods = tuple(evidence["clock"]["periods"])
    return Examination(tuple(verdicts), periods, days=evidence["levels"]["days"])


def admit(
    record: Record, columns: Collection[str] = MEASURED, *, readings_only: bool = False
) -> Record:
    """Warn once of each cause, and give the record with its impossible readings as NaN.

    `columns` are those that the call uses. `readings_only` is for calls that need no sun to be
    right, such as `resample`: it warns of nothing but the readings that it takes out.
    """
    if record in _admitted:
        return record
    if readings_only:
        found = _examine_if_past_limits(record, columns)
        warn_of(found, {"impossible"})
        return without_impossible(record, found)
    found = examine(record, columns)
    warn_of(found)
    admitted = without_impossible(record, found)
    _admitted[admitted] = found
    return admitted


def screened(record: Record, columns: Collection[str] = MEASURED) -> Record:
    """The record with its impossible readings as NaN, for a caller that has warned already."""
    return without_impossible(record, _examine_if_past_limits(record, columns))


def _examine_if_past_limits(record: Record, columns: Collection[str]) -> Examination:
    rows = record.rows(clear_sky=False)
    if any(len(Outliers.of(rows, name).rows) for name in _present(record, columns)):
        return examine(record, columns)
    return Examination()


def _present(record: Record, columns: Collection[str]) -> list[str]:
    return [name for name in MEASURED if name in columns and name in record.frame.columns]


def without_impossible(record: Record, found: Examination) -> Record:
    """A new record, whose impossible readings are NaN."""
    frame = record.frame.copy(deep=False) if found.impossible else record.frame
    for name, rows in found.impossible.items():
        values = record.column(name).copy()
        values[rows] = np.nan
        frame[name] = record.clock.unsort(values)
    return replace(record, frame=frame)


def warn_of(found: Examination, kinds: Collection[str] | None = None) -> None:
    """One warning for each verdict, or for each of the given kinds."""
    for verdict in found.verdicts:
        if kinds is None or verdict.kind in kinds:
            warn(verdict.message, DataWarning)


def flagged(record: Record, flags: Bits, columns: Collection[str] = MEASURED) -> Bits:
    """Adds `Flag.IMPOSSIBLE` to flags in time order, in place, for a record that `admit` gave."""
    for name, rows in _admitted.get(record, Examination()).impossible.items():
        if name in columns:
            flags[rows] |= int(Flag.IMPOSSIBLE)
    return flags
