"""The distributions of radiance over the sky on which four shadow-band corrections rest."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from skysplit import _core
from skysplit._base.arrays import Floats, as_floats
from skysplit._errors import InputError, choose

_MODELS = ("drummond", "muneer_zhang", "vartiainen_brunger", "vartiainen_perez")


def sky_radiance(
    model: str,
    zenith: ArrayLike,
    azimuth: ArrayLike = 0.0,
    *,
    solar_zenith: ArrayLike,
    clearness_index: ArrayLike,
    diffuse_fraction: ArrayLike,
) -> Floats:
    """Give the sky's radiance in a direction, as a shadow-band correction assumes it.

    The numbers and arrays broadcast together, and NaN gives NaN.

    Parameters
    ----------
    model : {"drummond", "muneer_zhang", "vartiainen_brunger", "vartiainen_perez"}
        The correction whose sky is wanted. Drummond's is uniform. The last two are the skies of
        Brunger and Hooper, and of Perez et al.
    zenith : float or array
        The direction's angle from the zenith, up to 90°. It is negative on the far side.
    azimuth : float or array, default 0
        The direction's azimuth from the sun's, in degrees.
    solar_zenith : float or array
        The sun's angle from the zenith, from 0° to 90°.
    clearness_index : float or array
        GHI over the extraterrestrial irradiance. Above 1 it counts as 1.
    diffuse_fraction : float or array
        DHI over GHI, from 0 to 1.

    Returns
    -------
    numpy.ndarray
        The radiance over DHI, per steradian. A uniform sky has 1/π.

    References
    ----------
    Brunger and Hooper (1993), Solar Energy 51, 53. doi:10.1016/0038-092X(93)90042-M

    Perez, Seals and Michalsky (1993), Solar Energy 50, 235. doi:10.1016/0038-092X(93)90017-I

    Rodríguez-Muñoz, Monetta, Alonso-Suárez, Bove and Abal, Correction methods for shadow-band
    diffuse irradiance measurements.

    Examples
    --------
    >>> import skysplit as sk
    >>> sky = {"solar_zenith": 45, "clearness_index": 0.65, "diffuse_fraction": 0.25}
    >>> sk.sky_radiance("vartiainen_brunger", [0, 45], **sky).round(3).tolist()
    [0.165, 3.203]
    """
    model = choose("radiance distribution", model, _MODELS)
    given = [
        _within("zenith", zenith, -90, 90),
        _within("azimuth", azimuth, -360, 360),
        _within("solar_zenith", solar_zenith, 0, 90),
        _within("clearness_index", clearness_index, 0, 2),
        _within("diffuse_fraction", diffuse_fraction, 0, 1),
    ]
    try:
        columns = np.broadcast_arrays(*given)
    except ValueError:
        shapes = ", ".join(str(values.shape) for values in given)
        raise InputError(f"The arguments must broadcast together, and {shapes} do not.") from None
    radiance = _core.sky_radiance(model, [np.ravel(column) for column in columns])
    return radiance.reshape(columns[0].shape)


def _within(name: str, given: ArrayLike, low: float, high: float) -> Floats:
    values = as_floats(given, name)
    outside = (values < low) | (values > high)
    if outside.any():
        raise InputError(f"{name} must be from {low} to {high}, not {values[outside][0]:g}.")
    return values
