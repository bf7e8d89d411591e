"""From the readings to what a Station holds."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from skysplit._errors import InputError
from skysplit._read.containers.sources import naming
from skysplit._read.parsing.rows import Reading
from skysplit._station.record import Record

from .components import as_a_station_takes_it, with_components
from .context import Given, label_of, lag_of, modelled_of, plane_of, site_of
from .evidence import pass_the_gate
from .join import assumptions, join
from .questions import lacking


def record_of_readings(readings: list[Reading], given: Given, clear_sky: Any) -> Record:
    has_site = any(reading.layout.site is not None for reading in readings)
    for reading in readings:
        if question := lacking(reading, given, has_site):
            with naming(reading.name):
                raise InputError(question)
    site, label = site_of(readings, given), label_of(readings, given)
    frame, step = join(readings, given, site, label)
    is_horizontal = "bhi" in frame.columns
    record = Record.of(
        as_a_station_takes_it(frame),
        site,
        label=label,
        step=step,
        clear_sky=clear_sky,
        modelled=modelled_of(readings, given),
        accumulated=given.accumulated,
        restart=given.restart,
    )
    if lag := lag_of(readings, given, record.clock.label):
        record = replace(record, clock=record.clock.lagging(lag))
    record = with_components(record, readings[0], is_horizontal)
    ghi = readings[0].quantities.get("ghi")
    plane = plane_of(readings, given, record.frame)
    record = replace(record, plane=plane, unit=None if ghi is None else ghi.unit)
    pass_the_gate(record, readings)
    return record.assuming(assumptions(readings))
