"""Users' numbers and arrays, checked and made fit for the core."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from skysplit._errors import InputError

Floats = NDArray[np.float64]


def as_floats(values: Any, name: str) -> Floats:
    """Numbers of any dtype as contiguous float64, with NaN for what is missing.

    The result may share memory with `values`, and must not be written to.
    """
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "kind", "") in ("c", "m", "M"):
        raise InputError(f"{name} must hold real numbers, not {dtype}.")
    try:
        if isinstance(values, pd.Series | pd.Index) and dtype != np.float64:
            values = values.to_numpy(dtype=np.float64, na_value=np.nan)
        elif np.ma.isMaskedArray(values):
            values = np.ma.filled(values.astype(np.float64), np.nan)
        floats = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must hold numbers ({error}). Convert it with "
            "pandas.to_numeric(..., errors='coerce')."
        ) from None
    return np.require(floats, requirements=["C", "A"])


def as_share(interval: object) -> float | None:
    """`interval=` as the core takes it; the core checks its range."""
    if interval is None:
        return None
    if isinstance(interval, bool) or not isinstance(interval, Real):
        raise InputError(f"interval must be a number such as 0.8 for 80%, not {interval!r}.")
    return float(interval)


def as_number(name: str, value: Any, low: float, high: float, unit: str) -> float:
    """`value` as a float, if it is a number from `low` to `high`."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = float("nan")
    if not low <= number <= high:
        raise InputError(f"{name} must be a number from {low} to {high} ({unit}), not {value}.")
    return number
