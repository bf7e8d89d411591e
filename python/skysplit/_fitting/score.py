"""The scores of one column against another."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from skysplit import _core
from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import InputError, choose

TARGETS = ("dhi", "dni", "diffuse_fraction", "beam_transmittance")


def score(
    observed: pd.Series[Any] | ArrayLike,
    estimated: pd.Series[Any] | ArrayLike,
    *,
    weights: pd.Series[Any] | ArrayLike | None = None,
    target: str = "dhi",
) -> pd.Series[float]:
    """How far estimates are from observations. Bias is the estimate minus the observation.

    Series are matched by their index. Rows with a missing value are left out; `n` counts the rest.

    Parameters
    ----------
    observed : pandas.Series or array-like
        The measurements.
    estimated : pandas.Series or array-like
        A model's values for the same rows, in the same unit.
    weights : pandas.Series or array-like, optional
        Each residual is multiplied by the root of its weight (Barni et al., Eqs. 4–6). This changes
        `mbe`, `mae`, `rmse`, their relative forms and `cpi`.
    target : {"dhi", "dni", "diffuse_fraction", "beam_transmittance"}, default "dhi"
        What the values are. It sets the form of `cpi`: that of Rodríguez-Muñoz et al. (Eq. 34) for
        an irradiance, and that of Abal et al. (2017, Eq. 12) for a fraction.

    Returns
    -------
    pandas.Series
        `n`, and the observed `mean`. `mbe`, `mae` and `rmse` in the unit of the values, and `rmbe`,
        `rmae` and `rrmse` in % of the mean. The correlation `r`. `efficiency`, and `fvu` in %
        (Laiti et al. 2018, Eqs. 1 and 2). `ksi`, the exact area between the two distributions, and
        `rksi` in % of the mean. `ksi_percent` and `over_percent`, in % of 1.63/√n times the range
        of all values. `cpi` in %. A score that is not defined, such as `r` for a constant, is NaN.

    References
    ----------
    Abal, G., Aicardi, D., Alonso Suárez, R. and Laguarda, A. (2017). Performance of empirical
    models for diffuse fraction in Uruguay. Solar Energy 141, 166–181.
    doi:10.1016/j.solener.2016.11.030

    Examples
    --------
    >>> import skysplit as sk
    >>> sk.score([100, 200, 300], [110, 190, 330])[["n", "mbe", "rmbe"]].tolist()
    [3.0, 10.0, 5.0]
    """
    target = choose("target", target, TARGETS)
    index = next((v.index for v in (observed, estimated) if isinstance(v, pd.Series)), None)
    truth = matched(index, observed, "observed")
    others = [matched(index, estimated, "estimated")]
    if weights is not None:
        others.append(checked_weights(matched(index, weights, "weights")))
    if any(values.shape != truth.shape for values in others):
        lengths = " and ".join(str(values.size) for values in (truth, *others))
        raise InputError(f"The columns must have the same length, not {lengths}.")
    weighed = None if weights is None else others[1].ravel()
    scores = _core.score(truth.ravel(), others[0].ravel(), weighed, target)
    if scores[0] == 0:
        raise InputError(
            "No row has both an observed and an estimated value. Check that they share their index."
        )
    return pd.Series(scores, index=_core.SCORES, name=target)


def checked_weights(weights: Floats) -> Floats:
    if ((weights < 0) | np.isinf(weights)).any():
        raise InputError("weights must be finite and not negative; 0 or NaN leaves a row out.")
    return weights


def matched(index: pd.Index[Any] | None, values: pd.Series[Any] | ArrayLike, name: str) -> Floats:
    if isinstance(values, pd.Series) and index is not None and not values.index.equals(index):
        try:
            values = values.reindex(index)
        except (ValueError, TypeError) as error:
            raise InputError(
                f"{name} cannot be matched by its index ({error}). Give the Series the same index."
            ) from None
    return as_floats(values, name)
