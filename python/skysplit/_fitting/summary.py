"""A fit's coefficients with their confidence intervals."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from skysplit._base.display import Card, Shown
from skysplit._errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Summary(Shown):
    """The result of `Fit.summary`, which prints as text and shows as a table in a notebook.

    Attributes
    ----------
    title : str
        Names the model.
    facts : dict
        How the fit was made, in words.
    table : pandas.DataFrame
        A row for each coefficient, with the columns `coefficient`, `standard_error`, `t`,
        `p_value`, `low` and `high`.
    notes : tuple of str
        What the data could not settle.
    """

    title: str
    facts: Mapping[str, object]
    table: pd.DataFrame
    notes: tuple[str, ...]

    def _card(self) -> Card:
        table = self.table.assign(
            t=self.table["t"].round(2), p_value=self.table["p_value"].round(3)
        )
        return Card(self.title, self.facts, [table], self.notes)


def coefficient_table(
    values: pd.Series[float], errors: pd.Series[float], freedom: int, alpha: float
) -> pd.DataFrame:
    """By Student's distribution with `freedom` degrees of freedom."""
    from scipy.special import stdtr, stdtrit

    if not (isinstance(alpha, numbers.Real) and 0 < float(alpha) <= 0.5):
        raise InputError(
            f"alpha must lie above 0 and at most at 0.5, such as 0.05 for 95%, not {alpha!r}."
        )
    margin = errors * stdtrit(freedom, 1 - alpha / 2)
    t = values / errors.where(errors > 0)
    return pd.DataFrame(
        {
            "coefficient": values,
            "standard_error": errors,
            "t": t,
            "p_value": 2 * stdtr(freedom, -np.abs(t)),
            "low": values - margin,
            "high": values + margin,
        }
    )
