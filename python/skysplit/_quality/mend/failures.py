"""Which readings to remove for failing a quality protocol."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skysplit import _core
from skysplit._quality.diagnose.sensors import Sensors
from skysplit._quality.diagnose.spells import Spells
from skysplit._quality.diagnose.sweep import closes_with_sweep
from skysplit._quality.protocols import tailored
from skysplit._station.record import Record
from skysplit._time.steps import MINUTE

_COMPARISON = "comparison"
_SUBJECTS = {
    **dict.fromkeys(["ghi", "clearness_index", "overcast"], "ghi"),
    **dict.fromkeys(["esra_global", "esra_in_terrain", "solis_global"], "ghi"),
    **dict.fromkeys(["dhi", "esra_diffuse", "solis_diffuse", "page", "rayleigh"], "dhi"),
    "dni": "dni",
    **dict.fromkeys(["closure_ratio", "closure_error"], _COMPARISON),
    **dict.fromkeys(["diffuse_fraction", "clearness_less_beam"], _COMPARISON),
}
"""What a test judges, by its quantities and limits. The other tests choose rows for a study, as
those on the sun's height do, or reject sound skies, as those on steps and outliers do."""
_BOUND = re.compile(r"(?!where_)(\w+)_(min|above|max|below)")
_LOWEST_READING = -15.0
"""In W/m². Protocols draw the line at 0 or −4, which sound sensors pass every clear night."""
_LOWEST_COMPARED_SUN = 10.0
"""In degrees. Under a lower sun, sound sensors disagree through their cosine error."""
_LASTING = 10 * MINUTE
_LONG_ROW = 30 * MINUTE
_FAIL = _core.OUTCOMES.index("fail")

Mask = NDArray[np.bool_]


def failures(record: Record, protocol: str, sensors: Sensors) -> dict[str, Mask]:
    """By component and in time order, the readings that are at fault.

    `sensors` was searched on the same rows, and names the likeliest column to spoil each day.
    """
    judged, subjects, lowest_sun = _fault_tests(protocol)
    rows = record.rows(clear_sky=False)
    failed = _core.check(rows, judged, None)[0] == _FAIL
    (elevation,) = _core.predictors(rows, ["elevation"], None)

    def of(subject: str) -> Mask:
        chosen = [subject == own for own in subjects]
        return np.asarray(failed[chosen].any(axis=0) & (elevation >= lowest_sun))

    step = record.clock.seconds
    disagree = of(_COMPARISON) & (elevation > _LOWEST_COMPARED_SUN)
    if step >= _LONG_ROW:
        # No chance of clouds explains a miss that recurs day after day.
        disagree &= Spells.search(sensors).mask | ~closes_with_sweep(rows)
    # A bright cloud breaks a limit, and a passing one breaks closure, but neither does both.
    found = {
        name: _lasting(of(name), step) | (of(name) & disagree) for name in ("ghi", "dhi", "dni")
    }
    unexplained = _lasting(disagree, step) & ~(found["ghi"] | found["dhi"] | found["dni"])
    suspects = sensors.days["suspect"].astype("string").fillna("").to_numpy(str)[sensors.day_of_row]
    for name in found:
        found[name] |= unexplained & ((suspects == name) | ((suspects == "") & (name != "ghi")))
    return found


def _fault_tests(name: str) -> tuple[_core.Protocol, list[str], float]:
    """The protocol's tests for faults, what each judges, and the lowest sun that it accepts."""
    protocol = tailored(name, None, None)
    tests, subjects, lowest_sun = [], [], -90.0
    for test in protocol["tests"]:
        definition: dict[str, Any] = dict(test)
        thresholds, about = {}, [definition.get("of", ""), *definition.get("limits", ())]
        for key, value in test["thresholds"].items():
            bound = _BOUND.fullmatch(key)
            quantity = bound[1] if bound else ""
            about.append(quantity)
            if quantity == "elevation":
                lowest_sun = max(lowest_sun, value)
            elif bound and quantity in ("ghi", "dhi", "dni") and bound[2] in ("min", "above"):
                thresholds[key] = _LOWEST_READING
            else:
                thresholds[key] = value
        if own := {_SUBJECTS[one] for one in about if one in _SUBJECTS}:
            tests.append(test.copy())
            tests[-1]["thresholds"] = thresholds
            subjects.append(own.pop() if len(own) == 1 else _COMPARISON)
    protocol["tests"] = tests
    return protocol, subjects, lowest_sun


def _lasting(mask: Mask, step: float) -> Mask:
    """The runs of true rows that last ten minutes or more."""
    starts, ends = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2).T
    kept = np.zeros(len(mask), bool)
    kept[mask] = np.repeat((ends - starts) * step >= _LASTING, ends - starts)
    return kept
