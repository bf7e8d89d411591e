"""A local fit of any model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from skysplit import _core
from skysplit._base.display import Card, Shown
from skysplit._model.catalogue import ModelLike
from skysplit._model.model import Model, core_set

from .job import Fixed, Job
from .stations import Stations, stacked

_STOP_REASONS = {
    "converged": "converged: a further step would gain next to nothing",
    "no_descent": "converged: no step lowers the error",
    "iteration_limit": "not converged: the limit of iterations was reached",
}


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """The result of `fit`.

    Attributes:
        model: The fitted `Model`, to pass to `separate` or `correct`, or to save.
        standard_errors: For each fitted coefficient; 0 if you fixed it, NaN if the data could not
            settle it. They take the rows as independent, so they are too small for minutes.
        weights: The robust weight of each row (1 under the linear loss), NaN for rows that were not
            used. On the station's index; for several stations, under a `station` level.
        scores: Those of `score`, for the fit's target, on the rows that were fitted.
        rows: How many rows were used.
        free_parameters: The coefficients that were free to vary, after constraints.
        aic: n·ln(RSS/n) + 2k, for the plain sum of squares in the fit's target.
        bic: n·ln(RSS/n) + k·ln(n).
        converged: False if the fit ran out of iterations.
        stop_reason: Why it stopped, in words.
        iterations: Steps of Levenberg–Marquardt, over all reweightings.
        notes: What the data could not settle, in the words of the warnings.
    """

    model: Model
    standard_errors: pd.Series[float]
    weights: pd.Series[float]
    scores: pd.Series[float]
    rows: int
    free_parameters: int
    aic: float
    bic: float
    converged: bool
    stop_reason: str
    iterations: int
    notes: tuple[str, ...]

    def _card(self) -> Card:
        how, scores = self.model.provenance, self.scores
        branches = ", ".join(
            f"{name} {rows:,}" for name, rows in how.get("branch_rows", {}).items()
        )
        facts = {
            "started from": how["started_from"],
            "objective": f"{how['loss']} loss on {how['target']}"
            + (", with zero DHI bias" if how["unbiased"] else ""),
            "rows": f"{self.rows:,}" + (f" ({branches})" if branches else ""),
            "stopped": f"{self.stop_reason} ({self.iterations} iterations)",
            "scores": f"rMBE {scores['rmbe']:+.2f}%, rRMSE {scores['rrmse']:.2f}% on the fitted "
            "rows",
            "criteria": f"AIC {self.aic:,.1f}, BIC {self.bic:,.1f}, for {self.free_parameters} "
            "free parameters",
        }
        values = self.model.coefficients[self.standard_errors.index]
        table = pd.DataFrame({"coefficient": values, "standard error": self.standard_errors})
        return Card(f"Fit {self.model.name}", facts, [table], self.notes)


def fit(
    station: Stations,
    model: ModelLike,
    *,
    loss: str = "linear",
    unbiased: bool = False,
    target: str | None = None,
    fixed: Fixed = None,
    weights: Any = None,
    seasonal: bool = True,
    adapt: bool = False,
) -> Fit:
    """Fit a model's coefficients to measurements, by Levenberg–Marquardt from its own values.

    The rows are those that `evaluate` would score. Piecewise models keep their constraints, and
    branches are fitted apart. A coefficient that the rows cannot settle keeps its starting value,
    with a `FitWarning`.

    Args:
        station: A `Station`, or a list or mapping of them, whose rows are fitted together.
        model: A name or a `Model` to start from.
        loss: `"linear"` for least squares; or `"logistic"` (as in Barni et al.), `"bisquare"`,
            `"huber"` or `"cauchy"`, which weigh outliers down.
        unbiased: Hold the mean bias of DHI at zero, as Laiti et al. (2018) do.
        target: The residuals to minimise: `"diffuse_fraction"` (the default for separation models)
            or `"dhi"` (the default for shadow-band models and `multiscale`).
        fixed: Names of coefficients that keep their values, or a mapping from names to values.
        weights: A weight for each row, as a Series or an array; 0 or NaN leaves the row out. For
            several stations, a list with a number, a Series or an array for each.
        seasonal: False gives the daily and monthly models one curve for the whole year.
        adapt: Keep the coefficients, and fit a line to the model's DHI (Rodríguez-Muñoz et al.,
            Eq. 32). Models without coefficients, such as `dirint`, are always fitted so.

    Raises:
        InputError: The rows are too few, or too alike, to settle any coefficient.
    """
    job = Job.of(
        station,
        model,
        loss=loss,
        unbiased=unbiased,
        target=target,
        fixed=fixed,
        weights=weights,
        seasonal=seasonal,
        adapt=adapt,
    )
    fitted, outcome, robust = _core.fit(job.sources, core_set(job.start), job.options)
    ((found, scores),) = outcome["repeats"]
    by_station = {
        name: record.table(values[None], ["weight"])
        for (name, record), values in zip(job.records.items(), robust, strict=True)
    }
    few_branches = (
        {"branch_rows": dict(found["branches"])} if 0 < len(found["branches"]) <= 8 else {}
    )
    return Fit(
        model=job.describe(fitted, found["rows"], **few_branches),
        standard_errors=pd.Series(
            found["standard_errors"], outcome["names"], name="standard_error"
        ),
        weights=stacked(station, by_station)["weight"],
        scores=pd.Series(scores, _core.SCORES, name=job.target),
        rows=found["rows"],
        free_parameters=found["free_parameters"],
        aic=found["aic"],
        bic=found["bic"],
        converged=found["stop"] != "iteration_limit",
        stop_reason=_STOP_REASONS[found["stop"]],
        iterations=found["iterations"],
        notes=job.notes(outcome),
    )
