"""The options that `fit` and `cross_validate` share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from skysplit._errors import InputError, choose
from skysplit._model.model import Model, facts_of

LOSSES = ("linear", "logistic", "bisquare", "huber", "cauchy")
FIT_TARGETS = ("diffuse_fraction", "dhi")

Fixed = str | Iterable[str] | Mapping[str, float] | None


@dataclass(frozen=True)
class FitOptions:
    """As the user gave them. The docstring of `fit` says what each means."""

    loss: str
    unbiased: bool
    target: str | None
    fixed: Fixed
    weights: Any
    seasonal: bool
    adapt: bool
    shrink: bool | None

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> FitOptions:
        """From all the arguments of a public call, which `locals()` gives."""
        return cls(**{field.name: arguments[field.name] for field in fields(cls)})

    def fixed_values(self) -> dict[str, float]:
        if isinstance(self.fixed, Mapping | pd.Series):
            return {str(name): value for name, value in self.fixed.items()}
        return {}

    def for_core(self, start: Model) -> dict[str, Any]:
        """Checked, and with the defaults that depend on the model."""
        is_multiscale = facts_of(start)["model"] == "multiscale"
        target = self.target
        if target is None:
            # multiscale was trained on DHI, and a fit to the fraction would undo that.
            target = "dhi" if is_multiscale or start.kind != "separation" else "diffuse_fraction"
        if not isinstance(self.shrink, bool | np.bool_ | None):
            raise InputError(
                f"shrink must be True, False or None, not {self.shrink!r}. How far a fit is shrunk "
                "follows from the days and months that it sees."
            )
        return {
            "loss": choose("loss", self.loss, LOSSES),
            "in_irradiance": choose("target for a fit", target, FIT_TARGETS) == "dhi",
            "unbiased": bool(self.unbiased),
            "shrink": is_multiscale if self.shrink is None else bool(self.shrink),
            "adapt": bool(self.adapt),
            "without_seasons": not self.seasonal,
            "fixed": self._fixed_names(),
        }

    def _fixed_names(self) -> list[str]:
        if self.fixed is None:
            return []
        if isinstance(self.fixed, str):
            return [self.fixed]
        if not isinstance(self.fixed, Iterable):
            raise InputError(
                "fixed= takes names of coefficients, or a mapping from them to values."
            )
        return list(self.fixed_values()) or [str(name) for name in self.fixed]
