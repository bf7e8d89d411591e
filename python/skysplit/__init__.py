"""Split global solar irradiance into its diffuse and direct parts."""

from ._errors import DataWarning, FitWarning, InputError, ModelWarning, SkysplitWarning

__all__ = ["DataWarning", "FitWarning", "InputError", "ModelWarning", "SkysplitWarning"]
