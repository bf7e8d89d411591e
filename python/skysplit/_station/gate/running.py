"""Sums and means that run on from a restart, though nobody said so."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._time.accumulation import Differences
from skysplit._time.steps import DAY, MINUTE, step_text

from .subject import Subject
from .verdict import Verdict


def judge(subject: Subject) -> tuple[Verdict, Subject] | None:
    """The verdict, and the rows with each interval's own value."""
    # Without nights in the data, a few days of clearing weather would look the same.
    found = _core.gate_running(subject.rows) if subject.step <= DAY / 4 else None
    if found is None:
        return None
    kind, period, start = "mean" if found["is_mean"] else "sum", found["period"], found["start"]
    when, cure = _restart(period, start, subject)
    text = (
        f"{subject.name} looks accumulated: it is a running {kind} {when}, and not the value of "
        f"each interval. Pass accumulated={kind!r}{cure}"
        f"{', with the unit of the sums in units=' * (kind == 'sum' and not subject.record.unit)}."
    )
    step, rows = subject.step, subject.rows
    lean = {"start": 1.0, "center": 0.5}.get(rows.label, 0.0)
    elapsed = rows.ticks / rows.ticks_per_second + lean * step - start
    if math.isfinite(period):
        elapsed = (elapsed - step / 2) % period + step / 2
    differences = Differences.of_runs(kind, elapsed, step)
    own = {name: np.maximum(differences.apply(values), 0.0) for name, values in rows.inputs}
    return Verdict("running", text, True, subject.column), subject.holding(own)


def _restart(period: float, start: float, subject: Subject) -> tuple[str, str]:
    """When the values restart, in words and as arguments."""
    moment = pd.Timestamp(round(start / MINUTE) * MINUTE, unit="s", tz="UTC")
    if not math.isfinite(period):
        cure = f" and restart=pandas.Timestamp('{moment:%Y-%m-%d %H:%M}Z')"
        return "from the start of the series, as in a forecast", cure
    every = step_text(period)
    if moment.timestamp() % period == 0:
        if period == DAY:
            return "that restarts after 00 UTC, as ERA5-Land's does", ""
        return f"that restarts every {every} from 00 UTC", f" and restart={every!r}"
    when = f"that restarts every {every} from {moment:%H:%M} UTC"
    if period != DAY:
        return when, f" and restart={every!r}, if the stamps are in the right zone"
    return when, " and restart='midnight', with the stamps in the zone whose midnight that is"
