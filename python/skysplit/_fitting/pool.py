"""One set of coefficients from those of several sites."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import FitWarning, InputError, warn
from skysplit._model.catalogue import ModelLike, model
from skysplit._model.model import Model, core_set, described, facts_of
from skysplit._time.steps import step_text

_TYPICAL_ROWS = {
    "clearness_index": np.linspace(0.2, 0.8, 13),
    "elevation": np.full(13, 42.0),
    "airmass": np.full(13, 1.5),
    "sunset_angle": np.full(13, 90.0),
}
_LARGEST_DRIFT = 0.03
_STEP_WOBBLE = 0.02


def pool(
    models: Iterable[ModelLike] | Mapping[Any, ModelLike],
    *,
    weights: ArrayLike | None = None,
    uncertainties: ArrayLike | None = None,
) -> Model:
    """The weighted mean of several sets of one model, as in section 4 of Abal et al. (2017).

    Where coefficients trade against each other, as in `ruiz_arias2`, their mean can be unlike any
    of the sets. That gives a `FitWarning`; fit the stations together instead.

    Parameters
    ----------
    models : list or mapping of str or Model
        The sets. All must be of the same model and form, and made for the same time step.
    weights : array-like, optional
        One for each set. They are scaled to add up to 1, and by default they are equal.
    uncertainties : array-like, optional
        In place of weights, each site's uncertainty σ in any one unit. A set weighs as 1/σ².

    Returns
    -------
    Model
        The model with the mean coefficients.

    References
    ----------
    Abal, G., Aicardi, D., Alonso Suárez, R. and Laguarda, A. (2017). Performance of empirical
    models for diffuse fraction in Uruguay. Solar Energy 141, 166–181.
    doi:10.1016/j.solener.2016.11.030

    Examples
    --------
    >>> import skysplit as sk
    >>> pooled = sk.pool(["boland:uruguay_az", "boland:uruguay_sm"], uncertainties=[9, 6])
    >>> pooled.coefficients.round(2).tolist()
    [-4.87, 8.99]
    """
    if isinstance(models, str | Model):
        raise InputError("pool takes a list of models.")
    given = models.values() if isinstance(models, Mapping) else models
    members = [model(name) for name in given]
    if not members:
        raise InputError("pool needs at least one model.")
    first = members[0]
    for member in members[1:]:
        _require_same_form(first, member)
    shares = _shares(weights, uncertainties, len(members))
    table = pd.DataFrame([member.coefficients for member in members])
    provenance = {"pooled": [member.name for member in members], "weights": shares.tolist()}
    listed = [member.provenance.get("sites") for member in members]
    if sites := [site for some in listed if isinstance(some, list) for site in some]:
        provenance["sites"] = sites
    if "clear_sky" in first.provenance:
        provenance["clear_sky"] = first.provenance["clear_sky"]
    pooled = first.with_coefficients(mean_coefficients(table, shares))
    drift_notes(pooled, members, shares)
    return described(pooled, "pooled", f"The weighted mean of {len(members)} sets", provenance)


def mean_coefficients(table: pd.DataFrame, weights: Floats | None = None) -> pd.Series[float]:
    """Taken about the first row, so that a coefficient that never changes keeps its bits."""
    values = table.to_numpy(dtype=float)
    if values.size == 0:
        return pd.Series(index=table.columns, dtype=float)
    changes = np.average(values - values[0], axis=0, weights=weights)
    return pd.Series(values[0] + changes, index=table.columns, dtype=float)


def drift_notes(
    mean: Model, members: Iterable[Model], weights: Floats | None = None
) -> tuple[str, ...]:
    """Warn if the mean coefficients do not give the mean of the members' diffuse fractions."""
    if mean.kind != "separation" or not set(mean.predictors) <= set(_TYPICAL_ROWS):
        return ()
    rows = [_TYPICAL_ROWS[name] for name in mean.predictors]
    expected = np.average([core_set(one).predict(rows) for one in members], axis=0, weights=weights)
    drift = float(np.abs(core_set(mean).predict(rows) - expected).mean())
    if not drift > _LARGEST_DRIFT:
        return ()
    note = (
        "The coefficients trade against each other, so their mean is unlike the sets that it came "
        f"from: its diffuse fraction is off by {drift:.2f} on average."
    )
    warn(f"{facts_of(mean)['model']}: {note} Use one sk.fit on all the data instead.", FitWarning)
    return (note,)


def _require_same_form(first: Model, other: Model) -> None:
    refusal = f"{first.name} and {other.name} cannot be pooled: they differ in their"
    for aspect, value in _form(first).items():
        if _form(other)[aspect] != value:
            raise InputError(f"{refusal} {aspect}. Pool fits that started from the same set.")
    steps = [facts_of(member)["step"] for member in (first, other)]
    if not math.isclose(*steps, rel_tol=_STEP_WOBBLE):
        raise InputError(
            f"{refusal} time step ({' and '.join(map(step_text, steps))}), on which coefficients "
            "depend. Resample the stations to one step, and fit them again."
        )


def _form(member: Model) -> dict[str, object]:
    facts = facts_of(member)
    return {
        "model": facts["model"],
        "kind": facts["kind"],
        "formula": facts["equation"],
        "adaptation": facts["adapted"],
        "coefficients": set(member.coefficients.index),
        "constants": facts["constants"],
        "solar constant": facts["solar_constant"],
        "clear sky": facts["clear_sky"].removeprefix("solis_or_"),
    }


def _shares(weights: ArrayLike | None, uncertainties: ArrayLike | None, count: int) -> Floats:
    if weights is not None and uncertainties is not None:
        raise InputError("Give weights or uncertainties, not both.")
    if uncertainties is not None:
        sigmas = as_floats(uncertainties, "uncertainties")
        if sigmas.shape != (count,) or not ((sigmas > 0) & np.isfinite(sigmas)).all():
            raise InputError(f"uncertainties must be {count} positive numbers, one for each model.")
        weights = (sigmas.min() / sigmas) ** 2
    shares = np.ones(count) if weights is None else as_floats(weights, "weights")
    is_usable = (shares >= 0) & np.isfinite(shares)
    if shares.shape != (count,) or not is_usable.all() or not shares.any():
        raise InputError(f"weights must be {count} positive numbers, one for each model.")
    return np.asarray(shares / shares.sum())
