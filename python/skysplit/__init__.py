"""Split global solar irradiance into its diffuse and direct parts."""

import importlib as _importlib
import typing as _typing

from ._band import Band
from ._catalogue import model, models
from ._clear_sky import clear_sky
from ._core import __version__
from ._correct import correct
from ._errors import DataWarning, FitWarning, InputError, ModelWarning, SkysplitWarning
from ._flag import Flag
from ._model import Model, load
from ._predictors import predictors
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
    from ._check import QualityReport, check
    from ._diagnose import Diagnosis, diagnose
    from ._fitting.cross_validate import CrossValidation, cross_validate
    from ._fitting.evaluate import estimates, evaluate
    from ._fitting.fit import Fit, fit
    from ._fitting.pool import pool
    from ._fitting.score import score
    from ._protocols import protocols
    from ._read import read
else:
    _ON_FIRST_USE = {
        "_check": "QualityReport check",
        "_diagnose": "Diagnosis diagnose",
        "_fitting": "CrossValidation Fit cross_validate estimates evaluate fit pool score",
        "_protocols": "protocols",
        "_read": "read",
    }

    def __getattr__(name):
        """What a split does not need is imported on first use; and matplotlib is optional."""
        if name in ("datasets", "plot"):
            return _importlib.import_module(f"{__name__}.{name}")
        for module, names in _ON_FIRST_USE.items():
            if name in names.split():
                return getattr(_importlib.import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__, "datasets"})
