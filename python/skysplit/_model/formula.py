"""A model of the user's own, from the text of its formula."""

from __future__ import annotations

import math
from collections.abc import Mapping
from numbers import Real
from typing import Any

import pandas as pd

from skysplit import _core
from skysplit._errors import InputError, ModelWarning, choose, warn

from .model import Model, facts_of

KINDS = ("separation", "shadowband")


def formula(
    expression: str,
    start: Mapping[str, float] | pd.Series[float],
    *,
    name: str = "formula",
    kind: str = "separation",
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
) -> Model:
    """Make a model from a formula, to fit, score, apply and save like a published one.

    The text is parsed, and never executed. A name in it is a coefficient if it is a key of
    `start`. Otherwise it is one of the `predictors`, or else a column of the station. By day, a
    row in which such a column is NaN gets NaN and `Flag.MISSING`, and fits leave it out.

    Parameters
    ----------
    expression : str
        The formula, written as in Python. It may use ``+ - * / **``, comparisons, ``and``, ``or``,
        ``not``, ``pi``, and the functions ``where``, ``min``, ``max``, ``clip``, ``abs``, ``exp``,
        ``log``, ``log10``, ``sqrt``, ``tanh``, ``sin``, ``cos``, ``tan``, ``arcsin``, ``arccos``,
        ``arctan``, ``radians`` and ``degrees``. Functions take angles in radians, while predictors
        such as `elevation` are in degrees. Definitions may come first, as in
        ``"kt = clearness_index; a + b*kt + c*kt**2"``. A column's name that holds spaces or signs
        goes between backticks.
    start : mapping of str to float
        Each coefficient's name and its value, from which a fit starts.
    name : str, default "formula"
        The model's name in tables, plots and files.
    kind : {"separation", "shadowband"}, default "separation"
        A separation formula gives the diffuse fraction, which is then held from 0 to 1. A
        shadow-band formula gives the factor by which `dhi_band` is multiplied.
    bounds : mapping of str to (float or None, float or None), optional
        The least and the greatest value that a fit may give a coefficient. None leaves an end open.

    Returns
    -------
    Model
        The formula with its starting values. `fit` gives one with fitted values.

    Raises
    ------
    InputError
        For a mistake in the text, with its position and the nearest known name. A misspelt
        predictor could be a column, so it is reported when the model first meets a station.

    See Also
    --------
    fit : Fit the coefficients to a station's measurements.
    predictors : Compute the predictors that a formula may name.

    Examples
    --------
    >>> import skysplit as sk
    >>> text = "1 / (1 + exp(a + b*clearness_index + c*relative_humidity))"
    >>> mine = sk.formula(text, {"a": -5, "b": 8, "c": -0.01}, name="humid")
    >>> mine.predictors
    ['clearness_index', 'relative_humidity']
    >>> mine.predict({"clearness_index": 0.7, "relative_humidity": [20, 60]}).round(3).tolist()
    [0.401, 0.5]
    """
    core = _core.Set.from_formula(
        _text("name", name),
        choose("kind of model", kind, KINDS),
        _text("The formula", expression),
        [(key, _start_value(key, value)) for key, value in _by_name("start", start)],
        [(key, *_ends(key, ends)) for key, ends in _by_name("bounds", bounds)],
    )
    model, coefficients = Model(core), dict(core.coefficients())
    for predictor, *_ in _core.glossary():
        if predictor in coefficients:
            raise InputError(
                f"{predictor!r} is a predictor, and a coefficient of that name would hide it. "
                "Rename the coefficient, or take it out of start."
            )
    if answers := sorted({"dhi", "dni"}.intersection(facts_of(model)["columns"])):
        warn(
            f"{name} uses the measured {' and '.join(answers)}, which it is meant to estimate. Its "
            "scores will flatter it, and it cannot run where they are not measured.",
            ModelWarning,
        )
    return model


def _text(what: str, given: object) -> str:
    if not isinstance(given, str):
        raise InputError(f"{what} must be text, not {type(given).__name__}. Put it in quotes.")
    # Half of a surrogate pair cannot be passed to the core.
    return given.encode(errors="replace").decode()


def _by_name(argument: str, given: object) -> list[tuple[str, Any]]:
    if given is None:
        return []
    if not isinstance(given, Mapping | pd.Series):
        example = "(0, None)" if argument == "bounds" else "-5"
        raise InputError(
            f"{argument} must be a mapping from the names of coefficients, such as "
            f"{{'a': {example}}}, not {type(given).__name__}."
        )
    return [(_text(f"Each key of {argument}", key), value) for key, value in given.items()]


def _as_float(value: object) -> float:
    """NaN for what is no number."""
    try:
        return float(value) if isinstance(value, Real) else math.nan
    except OverflowError:
        return math.nan


def _start_value(name: str, value: object) -> float:
    if not math.isfinite(number := _as_float(value)):
        raise InputError(f"The start of {name!r} must be a finite number, not {value!r}.")
    return number


def _ends(name: str, ends: Any) -> tuple[float, float]:
    try:
        low, high = ends
    except (TypeError, ValueError):
        raise InputError(
            f"The bounds of {name!r} must be a pair such as (0, 1) or (0, None), not {ends!r}."
        ) from None
    return -math.inf if low is None else _as_float(low), math.inf if high is None else _as_float(
        high
    )
