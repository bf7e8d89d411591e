"""The quality protocols as data: finding them, changing them and showing their thresholds."""

from __future__ import annotations

import functools
import math
import numbers
from collections.abc import Iterable, Mapping

import pandas as pd

from skysplit import _core
from skysplit._errors import InputError, choose, unknown

Thresholds = Mapping[str, Mapping[str, float | None]]

_RANGES = {
    "linke_turbidity": (1.0, 15.0),
    "aod700": (0.0, 0.45),
    "precipitable_water": (0.2, 10.0),
    "sigmas": (0.0, 100.0),
    "exponent": (0.0, 10.0),
}


@functools.cache
def published() -> dict[str, _core.Protocol]:
    return {protocol["name"]: protocol for protocol in _core.protocols()}


def protocols() -> pd.DataFrame:
    """List every threshold of every quality protocol.

    Returns
    -------
    pandas.DataFrame
        Indexed by `protocol`, `test` and `threshold`, with the `value`, whether it is `unconfirmed`
        by any source, and a `note` that says why. `check` can change any of them.

    Examples
    --------
    >>> import skysplit as sk
    >>> sk.protocols().loc["abal"].loc["F2", "value"].to_dict()
    {'factor': 1.0, 'linke_turbidity': 2.0}
    """
    tables = {name: threshold_table(protocol) for name, protocol in published().items()}
    return pd.concat(tables, names=["protocol"])


def threshold_table(protocol: _core.Protocol) -> pd.DataFrame:
    rows = [
        (test["name"], name, float(value), doubted, test["note"] if doubted else "")
        for test in protocol["tests"]
        for name, value in test["thresholds"].items()
        for doubted in [name in test["unconfirmed"]]
    ]
    table = pd.DataFrame(rows, columns=["test", "threshold", "value", "unconfirmed", "note"])
    return table.set_index(["test", "threshold"])


def tailored(
    name: str, tests: str | Iterable[str] | None, thresholds: Thresholds | None
) -> _core.Protocol:
    """A published protocol with only the chosen tests, and with the user's thresholds."""
    protocol = published()[choose("protocol", name, published())].copy()
    by_name = {test["name"]: test for test in protocol["tests"]}
    what = f"test of {name}"

    changes = {} if thresholds is None else thresholds
    if not isinstance(changes, Mapping) or not all(
        isinstance(change, Mapping) for change in changes.values()
    ):
        raise InputError(
            "thresholds= must map each test to its new thresholds, as in "
            "{'F2': {'linke_turbidity': 2.5}}. sk.protocols() lists them."
        )
    for test, change in changes.items():
        by_name[test] = _changed(by_name[choose(what, test, by_name)], change)

    if tests is not None:
        given = tests if isinstance(tests, Iterable) and not isinstance(tests, str) else [tests]
        chosen = {choose(what, test, by_name) for test in given}
        if not chosen:
            raise InputError(f"tests= names no test. Choose from: {', '.join(by_name)}.")
        by_name = {key: test for key, test in by_name.items() if key in chosen}
    protocol["tests"] = list(by_name.values())
    return protocol


def _changed(test: _core.Test, change: Mapping[str, float | None]) -> _core.Test:
    values, bounds = dict(test["thresholds"]), _core.bound_names()
    for name, value in change.items():
        if name not in test["thresholds"] and name not in bounds:
            raise unknown(f"threshold of {test['name']}", name, test["thresholds"])
        low, high = _RANGES.get(name, (-math.inf, math.inf))
        if value is None and name in bounds:
            values.pop(name, None)
        elif isinstance(value, numbers.Real) and math.isfinite(value) and low <= value <= high:
            values[name] = float(value)
        else:
            wanted = f"from {low:g} to {high:g}" if name in _RANGES else "a finite number"
            raise InputError(
                f"The threshold {name} of {test['name']} must be {wanted}, not {value!r}."
                + (" None lifts the bound." if name in bounds else "")
            )
    changed = test.copy()
    changed["thresholds"] = values
    changed["unconfirmed"] = [name for name in test["unconfirmed"] if name not in change]
    return changed
