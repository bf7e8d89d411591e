"""Repeated fits on part of the rows, each scored on the rest."""

from __future__ import annotations

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from skysplit import _core
from skysplit._base.display import Card, Shown
from skysplit._base.progress import progress_bar
from skysplit._errors import InputError, choose
from skysplit._model.catalogue import ModelLike
from skysplit._model.model import Model, core_set

from .groups import clearness_edges
from .job import Job, facts_in_words
from .options import FitOptions, Fixed
from .pool import drift_notes, mean_coefficients
from .stations import Stations

SPLITS = ("rows", "days", "stations")
_SAMPLED_FITS = 20


@dataclass(frozen=True, eq=False, repr=False)
class CrossValidation(Shown):
    """The result of `cross_validate`.

    Attributes
    ----------
    model : Model
        The model with the mean of the coefficients.
    coefficients : pandas.DataFrame
        A row for each repeat, or for each station that was left out. The repeats share most of
        their rows, so their scatter is not the uncertainty of a coefficient.
    scores : pandas.DataFrame
        A row for each repeat: its scores, for the fit's target, on the rows that it did not see.
    notes : tuple of str
        What the data could not settle, in the words of the warnings.
    standard_errors : pandas.Series or None
        That scatter, scaled to the standard error of a fit on all the data. It is None for splits
        by rows, whose scatter understates the uncertainty however it is scaled.

    Examples
    --------
    >>> import skysplit as sk
    >>> result = sk.cross_validate(sk.datasets.synthetic(days=60), "boland", repeats=10)
    >>> len(result.scores), result.standard_errors is None
    (10, True)
    """

    model: Model
    coefficients: pd.DataFrame
    scores: pd.DataFrame
    notes: tuple[str, ...]
    standard_errors: pd.Series[float] | None = None

    def _card(self) -> Card:
        facts = {**facts_in_words(self.model), "splits": self.model.provenance["resampling"]}
        coefficients = self.coefficients.mean().to_frame("mean")
        if self.standard_errors is not None:
            coefficients["standard error"] = self.standard_errors
        scores = self.scores[["n", "rmbe", "rrmse", "ksi", "cpi"]].agg(["mean", "std"]).T
        title = f"Cross-validation of {self.model.name}"
        return Card(title, facts, [coefficients, scores], self.notes)


def cross_validate(
    station: Stations,
    model: ModelLike,
    *,
    repeats: int = 100,
    train: float = 0.8,
    seed: int = 0,
    split: str = "rows",
    stratify: Sequence[float] | None = None,
    balance: bool = False,
    progress: bool = True,
    loss: str = "linear",
    unbiased: bool = False,
    target: str | None = None,
    fixed: Fixed = None,
    weights: Any = None,
    seasonal: bool = True,
    adapt: bool = False,
    shrink: bool | None = None,
) -> CrossValidation:
    """Fit a model again and again on a random part of the rows, and score it on the others.

    Every repeat starts from the model as it was given, so its test rows have no influence on it.
    A seed gives the same splits for every model, and the same bits on any number of threads.

    Parameters
    ----------
    station : Station, or a list or mapping of them
        The measurements.
    model : str or Model
        The model, whose coefficients are the start of every repeat.
    repeats : int, default 100
        How many splits are made.
    train : float, default 0.8
        The part of each station's rows that is fitted, between 0 and 1.
    seed : int, default 0
        A whole number from 0, which sets the splits.
    split : {"rows", "days", "stations"}, default "rows"
        What stays on one side of a split. The papers split by `"rows"`. That flatters a model,
        because neighbouring rows are near copies of each other. `"days"` tells the error to expect
        at this station. `"stations"` leaves out each station in turn, and tells the error to expect
        elsewhere; `repeats` and `train` do not apply to it.
    stratify : list of float, optional
        Edges of the clearness index, such as `[0.3, 0.6]`. Each class is split alone.
    balance : bool, default False
        Fit on the same number of rows from every station: `train` of the smallest station's.
    progress : bool, default True
        Show a bar on standard error if the work takes over two seconds.
    loss, unbiased, target, fixed, weights, seasonal, adapt, shrink
        As for `fit`.

    Returns
    -------
    CrossValidation
        The `.scores` and `.coefficients` of each repeat, and the mean `.model`.

    References
    ----------
    Abal, G., Aicardi, D., Alonso Suárez, R. and Laguarda, A. (2017). Performance of empirical
    models for diffuse fraction in Uruguay. Solar Energy 141, 166–181.
    doi:10.1016/j.solener.2016.11.030

    Examples
    --------
    >>> import skysplit as sk
    >>> station = sk.datasets.synthetic(step="1h", days=120)
    >>> result = sk.cross_validate(station, "boland", repeats=50, split="days")
    >>> result.coefficients.shape
    (50, 2)
    """
    options = FitOptions.among(locals())
    split = choose("split", split, SPLITS)
    strata = [] if stratify is None else clearness_edges(stratify, "stratify")
    if not (isinstance(repeats, numbers.Integral) and 1 <= repeats <= 10**7):
        raise InputError(f"repeats must be a whole number from 1 to ten million, not {repeats!r}.")
    if not (isinstance(train, numbers.Real) and 0 < float(train) < 1):
        raise InputError(f"train must lie between 0 and 1, such as 0.8, not {train!r}.")
    if not (isinstance(seed, numbers.Integral) and 0 <= seed < 2**63):
        raise InputError(f"seed must be a whole number from 0 to 2**63 - 1, not {seed!r}.")
    if strata and split != "rows":
        raise InputError(f"stratify= sorts single rows, and cannot go with split={split!r}.")
    job = Job.of(station, model, options)
    index: pd.Index[Any] = pd.RangeIndex(repeats, name="repeat")
    words = f"{repeats} × {float(train):.0%} of the {split}, seed {seed}"
    if split == "stations":
        if len(job.records) < 2:
            raise InputError("split='stations' needs a list of at least two stations.")
        index = pd.Index(list(job.records), name="left_out")
        words = "each station left out in turn"
    if strata:
        words += f", stratified at {strata}"
    if balance:
        words += ", equal rows per station"

    resampling = {
        "unit": split,
        "repeats": len(index),
        "train": float(train),
        "balance": bool(balance),
        "seed": int(seed),
    }
    with progress_bar(len(index), "split", job.start_name, show=progress) as report:
        first, outcome, values, scores = _core.cross_validate(
            job.sources, core_set(job.start), job.options, resampling, strata, report
        )
    coefficients = pd.DataFrame(values.reshape(len(index), -1), index, outcome["names"])
    mean = Model(first).with_coefficients(mean_coefficients(coefficients))
    sampled = coefficients.to_numpy()[:: max(len(index) // _SAMPLED_FITS, 1)]
    members = (
        mean.with_coefficients(dict(zip(outcome["names"], row, strict=True))) for row in sampled
    )
    table = pd.DataFrame(scores.reshape(len(index), -1), index, _core.SCORES)
    table["n"] = table["n"].astype(int)
    return CrossValidation(
        model=job.describe(core_set(mean), outcome, resampling=words),
        coefficients=coefficients,
        scores=table,
        notes=job.notes(outcome) + drift_notes(mean, members),
        standard_errors=_standard_errors(coefficients, split, outcome),
    )


def _standard_errors(
    coefficients: pd.DataFrame, split: str, outcome: _core.Outcome
) -> pd.Series[float] | None:
    """By the jackknife that leaves out several days at once, or one station."""
    if split == "rows":
        return None
    if split == "stations":
        errors = coefficients.std(ddof=0) * math.sqrt(len(coefficients) - 1)
    else:
        fitted = outcome["fitted_rows"]
        errors = coefficients.std() * math.sqrt(fitted / (outcome["rows"] - fitted))
    return errors.rename("standard_error")
