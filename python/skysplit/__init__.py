"""Split global solar irradiance into its diffuse and direct parts."""

import importlib as _importlib
import typing as _typing

from ._band import Band
from ._catalogue import model, models
from ._check import QualityReport, check
from ._clear_sky import clear_sky
from ._core import __version__
from ._correct import correct
from ._diagnose import Diagnosis, diagnose
from ._errors import DataWarning, FitWarning, InputError, ModelWarning, SkysplitWarning
from ._fitting import CrossValidation, Fit, cross_validate, estimates, evaluate, fit, pool, score
from ._flag import Flag
from ._model import Model, load
from ._predictors import predictors
from ._protocols import protocols
from ._radiance import sky_radiance
from ._separate import separate
from ._site import Site
from ._skyline import estimate_horizon
from ._station import Station

__all__ = [
    "Band",
    "CrossValidation",
    "DataWarning",
    "Diagnosis",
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
    "diagnose",
    "estimate_horizon",
    "estimates",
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

if _typing.TYPE_CHECKING:
    from . import datasets as datasets
    from . import plot as plot
    from ._read import read
else:

    def __getattr__(name):
        """These are imported on first use: they are slow to import, and matplotlib is optional."""
        if name in ("datasets", "plot"):
            return _importlib.import_module(f"{__name__}.{name}")
        if name == "read":
            return _importlib.import_module(f"{__name__}._read").read
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), "datasets", "read"})
