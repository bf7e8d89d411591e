"""The first half of mending: setting stamps and units right, and taking out what is wrong."""

from __future__ import annotations

import numpy as np
import pandas as pd

from skysplit._base.flag import Flag
from skysplit._quality.diagnose.sensors import LONGEST_STEP, SENSORS, SPOILING, span
from skysplit._quality.diagnose.survey import Survey
from skysplit._station.gate.clock import signed

from .draft import Draft
from .failures import failures


def set_right(draft: Draft, survey: Survey) -> None:
    """Corrects the clock, the label and the units."""
    corrections = survey.corrections
    rows, kept = corrections.applied(survey.record.rows())
    every = np.ones(len(draft.stamps), bool)
    if corrections.label:
        draft.note("relabelled", "time", "label", every, f"{draft.label} to {corrections.label}")
        draft.mark(every, Flag.MOVED)
        draft.label = corrections.label
    for shift in corrections.shifts:
        moved = np.zeros(len(every), bool)
        moved[shift.rows] = True
        draft.note("moved", "time", shift.reason, moved, signed(shift.seconds))
        draft.mark(moved, Flag.MOVED)
    if corrections.shifts:
        every[kept] = False
        draft.note("dropped", "time", "overlap", every, "the clock's jump covers them twice")
        stamps = draft.stamps + pd.to_timedelta(corrections.seconds(len(every)), "s")
        draft.rearrange(stamps[kept].as_unit(draft.stamps.unit).rename(draft.stamps.name), kept)
    draft.readings = dict(rows.inputs)

    rescaled = {name: ("units", f"× {factor:.6g}") for name, factor in corrections.factors.items()}
    if corrections.horizontal_beam:
        rescaled["dni"] = ("horizontal_beam", "÷ the cosine of the zenith angle")
    for name, (reason, detail) in rescaled.items():
        known = ~np.isnan(draft.readings[name])
        draft.note("rescaled", name, reason, known, detail)
        draft.mark(known, Flag.RESCALED)


def remove_faults(draft: Draft, survey: Survey, protocol: str | None) -> None:
    """Takes out the readings that the survey found faulty, then those that fail the protocol."""
    kept = survey.searched
    for kind in SPOILING:
        for column in SENSORS:
            draft.remove(column, kind, survey.mask(kind, column)[kept])
    _remove_dead_beam(draft, survey)
    if "ghi" in survey.unfit:
        return
    for column in survey.unfit:
        draft.remove(column, "units", np.ones(len(kept), bool))

    _subtract_offsets(draft, survey)
    if protocol is not None and len(kept) and draft.source.clock.seconds <= LONGEST_STEP:
        for column, rows in failures(draft.record(), protocol, survey.sensors).items():
            draft.remove(column, protocol, rows)


def _remove_dead_beam(draft: Draft, survey: Survey) -> None:
    """A DNI of 0 passes for an overcast sky, but not while the logger's other channels are dead."""
    if "dni" not in draft.readings:
        return
    is_dead = survey.mask("stuck_sensor", "ghi")[survey.searched] & (draft.readings["dni"] == 0)
    if "dhi" in draft.readings:
        is_dead &= np.isnan(draft.readings["dhi"])
    draft.remove("dni", "stuck_sensor", is_dead)


def _subtract_offsets(draft: Draft, survey: Survey) -> None:
    for (kind, column), faults in survey.sensors.faults.items():
        if kind != "night_offset":
            continue
        offsets = np.zeros(len(survey.searched))
        for fault in faults:
            offsets[span(fault)] = dict(fault["numbers"])["offset"]
        rows = (offsets != 0) & draft.is_measured(column)
        draft.readings[column][rows] -= offsets[rows]
        usual = survey.sensors.numbers(kind, column)["offset"].median()
        draft.note("rescaled", column, kind, rows, f"about {-usual:+.0f} W/m²")
        draft.mark(rows, Flag.RESCALED)
