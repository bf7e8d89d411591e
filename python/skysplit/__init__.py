"""Split global solar irradiance into its diffuse and direct parts."""

import importlib as _importlib
import typing as _typing

from ._base.flag import Flag
from ._core import __version__
from ._errors import DataWarning, FitWarning, InputError, ModelWarning, SkysplitWarning
from ._irradiance.clear_sky import clear_sky
from ._irradiance.complete import complete
from ._irradiance.correct import correct
from ._irradiance.predictors import predictors
from ._irradiance.radiance import sky_radiance
from ._irradiance.separate import separate
from ._irradiance.transpose import transpose
from ._model.catalogue import model, models
from ._model.formula import formula
from ._model.model import Model, load
from ._site.band import Band
from ._site.plane import Plane
from ._site.site import Site
from ._station.station import Station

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
    "Plane",
    "QualityReport",
    "Replication",
    "Site",
    "SkysplitWarning",
    "Station",
    "__version__",
    "check",
    "clear_sky",
    "complete",
    "correct",
    "cross_validate",
    "diagnose",
    "estimate_horizon",
    "estimates",
    "evaluate",
    "fit",
    "formula",
    "load",
    "mend",
    "model",
    "models",
    "pool",
    "predictors",
    "protocols",
    "read",
    "replicate",
    "report",
    "score",
    "separate",
    "sky_radiance",
    "to_pvlib",
    "totals",
    "transpose",
    "write",
]

if _typing.TYPE_CHECKING:
    from . import datasets as datasets
    from . import plot as plot
    from ._fitting.cross_validate import CrossValidation, cross_validate
    from ._fitting.evaluate import estimates, evaluate
    from ._fitting.fit import Fit, fit
    from ._fitting.pool import pool
    from ._fitting.score import score
    from ._irradiance.totals import totals
    from ._papers import Replication, replicate
    from ._quality.check import QualityReport, check
    from ._quality.diagnose import Diagnosis, diagnose
    from ._quality.mend import mend
    from ._quality.protocols import protocols
    from ._quality.skyline import estimate_horizon
    from ._read import read
    from ._report import report
    from ._write import to_pvlib, write
else:
    _ON_FIRST_USE = {
        "CrossValidation": "_fitting",
        "Diagnosis": "_quality.diagnose",
        "Fit": "_fitting",
        "QualityReport": "_quality.check",
        "Replication": "_papers",
        "check": "_quality.check",
        "cross_validate": "_fitting",
        "diagnose": "_quality.diagnose",
        "estimate_horizon": "_quality.skyline",
        "estimates": "_fitting",
        "evaluate": "_fitting",
        "fit": "_fitting",
        "mend": "_quality.mend",
        "pool": "_fitting",
        "protocols": "_quality.protocols",
        "read": "_read",
        "replicate": "_papers",
        "report": "_report",
        "score": "_fitting",
        "to_pvlib": "_write",
        "totals": "_irradiance.totals",
        "write": "_write",
    }

    def __getattr__(name):
        """What a split does not need is imported on first use; and matplotlib is optional."""
        if name in ("datasets", "plot"):
            return _importlib.import_module(f"{__name__}.{name}")
        if name in _ON_FIRST_USE:
            return getattr(_importlib.import_module(f"{__name__}.{_ON_FIRST_USE[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__, "datasets"})
