"""Split global solar irradiance into its diffuse and direct parts."""

from ._band import Band
from ._catalogue import model, models
from ._check import QualityReport, check
from ._clear_sky import clear_sky
from ._core import __version__
from ._correct import correct
from ._errors import DataWarning, FitWarning, InputError, ModelWarning, SkysplitWarning
from ._fitting import CrossValidation, Fit, cross_validate, evaluate, fit, pool, score
from ._flag import Flag
from ._model import Model, load
from ._predictors import predictors
from ._protocols import protocols
from ._radiance import sky_radiance
from ._read import read
from ._separate import separate
from ._site import Site
from ._station import Station

__all__ = [
    "Band",
    "CrossValidation",
    "DataWarning",
    "Fit",
    "FitWarning",
    "Flag",
    "InputError",
    "Model",
    "ModelWarning",
    "QualityReport",
    "Site",
    "SkysplitWarning",
    "Station",
    "__version__",
    "check",
    "clear_sky",
    "correct",
    "cross_validate",
    "evaluate",
    "fit",
    "load",
    "model",
    "models",
    "pool",
    "predictors",
    "protocols",
    "read",
    "score",
    "separate",
    "sky_radiance",
]
