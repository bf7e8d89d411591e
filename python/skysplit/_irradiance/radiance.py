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
    """The sky's radiance in a direction, over DHI, per steradian. A uniform sky has 1/π.

    The numbers and arrays broadcast together, and NaN gives NaN.

    Args:
        model: `"drummond"` (uniform), `"muneer_zhang"`, `"vartiainen_brunger"` (Brunger and
            Hooper 1993) or `"vartiainen_perez"` (Perez, Seals and Michalsky 1993).
        zenith: The direction's angle from the zenith, up to 90°; negative on the far side.
        azimuth: Its azimuth from the sun's, in degrees.
        solar_zenith: The sun's angle from the zenith, from 0° to 90°.
        clearness_index: GHI over the extraterrestrial irradiance. Above 1 it counts as 1.
        diffuse_fraction: DHI over GHI, from 0 to 1.

    Examples:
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
