"""A local fit of any model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from skysplit import _core
from skysplit._base.display import Card, Shown
from skysplit._errors import choose
from skysplit._model.catalogue import ModelLike
from skysplit._model.model import Model, core_set

from .job import Job, facts_in_words
from .options import FitOptions, Fixed
from .stations import Stations, stacked
from .summary import Summary, coefficient_table

_STOP_REASONS = {
    "converged": "converged: a further step would gain next to nothing",
    "no_descent": "converged: no step lowers the error",
    "iteration_limit": "not converged: the limit of iterations was reached",
    "bias_remains": "not converged: the bias could not be brought to zero",
}
_ERRORS = {
    "days": "allow for the rows of a day being alike (a jackknife over days)",
    "rows": "take every row as independent",
}
_MOST_BRANCHES_RECORDED = 8


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Shown):
    """The result of `fit`.

    Attributes
    ----------
    model : Model
        The fitted model, to pass to `separate` or `correct`, or to save.
    standard_errors : pandas.Series
        One for each fitted coefficient. It is 0 if you fixed the coefficient. It is NaN if the data
        could not settle it, if it ended on a bound, or if it rests on a single day.
    weights : pandas.Series
        The robust weight of each row (1 under the linear loss), and NaN for rows that were not
        used. It is on the station's index; for several stations, under a `station` level.
    scores : pandas.Series
        Those of `score`, for the fit's target, on the rows that were fitted.
    rows : int
        How many rows were used.
    free_parameters : int
        How many coefficients were free to vary, after constraints.
    aic, bic : float
        n·ln(RSS/n) + 2k and n·ln(RSS/n) + k·ln(n), for the plain sum of squares in the target.
    converged : bool
        False if the fit ran out of iterations, or could not remove the bias.
    stop_reason : str
        Why it stopped, in words.
    iterations : int
        The steps of Levenberg–Marquardt, over all reweightings.
    notes : tuple of str
        What the data could not settle, in the words of the warnings.
    errors : str
        What the standard errors take as independent: `"days"` or `"rows"`.

    Examples
    --------
    >>> import skysplit as sk
    >>> fit = sk.fit(sk.datasets.synthetic(step="1h", days=60), "boland")
    >>> fit.model.name, fit.free_parameters
    ('boland:fitted', 2)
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
    errors: str = "rows"

    def summary(self, alpha: float = 0.05) -> Summary:
        """The fit's facts, and each coefficient with its test and its confidence interval.

        Parameters
        ----------
        alpha : float, default 0.05
            The chance that an interval misses the true value; 0.05 gives 95% intervals.

        Returns
        -------
        Summary
            It prints as text and shows as a table in a notebook. Its `.table` is a DataFrame with
            the columns `coefficient`, `standard_error`, `t`, `p_value` (of the coefficient being
            0), `low` and `high`.

        Examples
        --------
        >>> import skysplit as sk
        >>> fit = sk.fit(sk.datasets.synthetic(step="1h", days=60), "boland")
        >>> fit.summary().table.columns.tolist()
        ['coefficient', 'standard_error', 't', 'p_value', 'low', 'high']
        """
        table, facts = self._table(alpha), self._facts()
        facts["intervals"] = (
            f"{100 * (1 - alpha):g}%, from low to high, with {self._freedom():,} degrees of freedom"
        )
        return Summary(f"Fit {self.model.name}", facts, table, self.notes)

    def conf_int(self, alpha: float = 0.05) -> pd.DataFrame:
        """The confidence interval of each fitted coefficient.

        Parameters
        ----------
        alpha : float, default 0.05
            The chance that an interval misses the true value; 0.05 gives 95% intervals.

        Returns
        -------
        pandas.DataFrame
            The columns `low` and `high`, with a row for each coefficient.

        Examples
        --------
        >>> import skysplit as sk
        >>> fit = sk.fit(sk.datasets.synthetic(step="1h", days=60), "boland")
        >>> fit.conf_int().index.tolist()
        ['intercept', 'kt']
        """
        return self._table(alpha)[["low", "high"]]

    def _freedom(self) -> int:
        if self.errors == "days":
            return min(int(self.model.provenance["days"]), self.rows) - 1
        return self.rows - self.free_parameters

    def _table(self, alpha: float) -> pd.DataFrame:
        values = self.model.coefficients[self.standard_errors.index]
        return coefficient_table(values, self.standard_errors, self._freedom(), alpha)

    def _facts(self) -> dict[str, object]:
        scores = self.scores
        return {
            **facts_in_words(self.model),
            "stopped": f"{self.stop_reason} ({self.iterations} iterations)",
            "scores": f"rMBE {scores['rmbe']:+.2f}%, rRMSE {scores['rrmse']:.2f}% "
            f"({scores.name}, on the fitted rows)",
            "criteria": f"AIC {self.aic:,.1f}, BIC {self.bic:,.1f}, for {self.free_parameters} "
            "free parameters",
            "errors": _ERRORS[self.errors],
        }

    def _card(self) -> Card:
        values = self.model.coefficients[self.standard_errors.index]
        table = pd.DataFrame({"coefficient": values, "standard error": self.standard_errors})
        return Card(f"Fit {self.model.name}", self._facts(), [table], self.notes)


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
    shrink: bool | None = None,
    errors: str = "days",
) -> Fit:
    """Fit a model's coefficients to a station's measurements.

    The rows are those that `evaluate` would score. The starting values may be rough, or all zero.
    A coefficient that the rows cannot settle keeps its starting value, with a `FitWarning`.

    Parameters
    ----------
    station : Station, or a list or mapping of them
        The measurements. The rows of several stations are fitted together.
    model : str or Model
        The model, whose coefficients are the start: a name, a saved file, or a `formula`.
    loss : {"linear", "logistic", "bisquare", "huber", "cauchy"}, default "linear"
        `"linear"` is least squares. The others weigh outliers down.
    unbiased : bool, default False
        Hold the mean bias of DHI at zero, as Laiti et al. (2018) do.
    target : {"diffuse_fraction", "dhi"}, optional
        The quantity whose residuals are minimised. The default is `"dhi"`, in W/m², for shadow-band
        models and for `multiscale`, and the diffuse fraction for all others.
    fixed : str, list of str, or mapping, optional
        The names of coefficients that keep their values, or a mapping from names to values.
    weights : pandas.Series or array, optional
        A weight for each row; 0 or NaN leaves the row out. For several stations, a list with a
        number, a Series or an array for each.
    seasonal : bool, default True
        False gives the daily and monthly models one curve for the whole year.
    adapt : bool, default False
        Keep the coefficients, and fit a line to the model's DHI (Rodríguez-Muñoz et al., Eq. 32).
        Models without coefficients, such as `dirint`, are always fitted so.
    shrink : bool, optional
        Draw the fit toward the model that it starts from, so that a short record does no harm in
        the seasons that it has not seen. A month moves the model a fifth of the way to the plain
        fit, and a year 95% of it. By default, only `multiscale` is shrunk.
    errors : {"days", "rows"}, default "days"
        What the standard errors take as independent. `"rows"` gives the textbook ones, which are
        too small for measured irradiance, because the rows of a day are alike.

    Returns
    -------
    Fit
        The fitted `.model`, with its standard errors, its scores and a `.summary()`.

    Raises
    ------
    InputError
        If the rows are too few, or too alike, to settle any coefficient.

    See Also
    --------
    cross_validate : The error to expect on rows that the fit has not seen.

    References
    ----------
    Holland, P. W. and Welsch, R. E. (1977). Robust regression using iteratively reweighted
    least-squares. Communications in Statistics: Theory and Methods 6(9), 813–827.
    doi:10.1080/03610927708827533

    Laiti, L., Giovannini, L., Zardi, D., Belluardo, G. and Moser, D. (2018). Estimating hourly beam
    and diffuse solar radiation in an Alpine valley. Atmosphere 9(4), 117. doi:10.3390/atmos9040117

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=120)
    >>> fit = sk.fit(station, "brl", loss="logistic", unbiased=True)
    >>> fit.converged, fit.model.provenance["days"]
    (True, 120)
    >>> parts = sk.separate(station, model=fit.model)
    """
    options = FitOptions.among(locals())
    errors = choose("kind of standard errors", errors, _ERRORS)
    job = Job.of(station, model, options)
    fitted, outcome, found, scores, robust = _core.fit(
        job.sources, core_set(job.start), job.options, errors
    )
    by_station = {
        name: record.table(values[None], ["weight"])
        for (name, record), values in zip(job.records.items(), robust, strict=True)
    }
    more = {}
    if 0 < len(found["branches"]) <= _MOST_BRANCHES_RECORDED:
        more["branch_rows"] = dict(found["branches"])
    return Fit(
        model=job.describe(fitted, outcome, **more),
        standard_errors=pd.Series(
            found["standard_errors"], outcome["names"], name="standard_error"
        ),
        weights=stacked(station, by_station)["weight"],
        scores=pd.Series(scores, _core.SCORES, name=job.target),
        rows=found["rows"],
        free_parameters=found["free_parameters"],
        aic=found["aic"],
        bic=found["bic"],
        converged=not outcome["failures"],
        stop_reason=_STOP_REASONS[found["stop"]],
        iterations=found["iterations"],
        notes=job.notes(outcome),
        errors=errors,
    )
