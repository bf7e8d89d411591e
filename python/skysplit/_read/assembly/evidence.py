"""What the gate finds in a file's rows."""

from __future__ import annotations

from typing import NamedTuple

from skysplit._errors import InputError
from skysplit._read.parsing.rows import Reading
from skysplit._station import gate
from skysplit._station.record import Record
from skysplit._time.steps import DAY


class Offset(NamedTuple):
    seconds: float
    """How long after their stamps the values belong."""
    uncertainty: float


def clock_offset(record: Record) -> Offset | None:
    """The offset that holds for the most days, if the sun shows one."""
    periods = gate.examine(record, thorough=True).periods
    if not periods:
        return None
    longest = max(periods, key=lambda period: period["days"])
    return Offset(longest["offset"], longest["uncertainty"])


def pass_the_gate(record: Record, readings: list[Reading]) -> None:
    """Warn of whatever the sun contradicts. A unit that nobody stated is asked for instead.

    The readings stay as they are, so that `check` and `diagnose` can still count them.
    """
    found = gate.examine(record)
    for verdict in found.verdicts:
        quantity = readings[0].quantities.get(verdict.column)
        # Few files give days as mean W/m². Shorter rows may be dim for other causes.
        is_clear = verdict.firm or (bool(verdict.units) and record.clock.seconds >= DAY)
        if verdict.kind == "units" and is_clear and quantity and quantity.unit is None:
            raise InputError(
                f"{readings[0].name}: It states no unit for {quantity.title}. {verdict.message} "
                "To read the values as they are, pass units='W/m2'."
            )
    gate.warn_of(found)
