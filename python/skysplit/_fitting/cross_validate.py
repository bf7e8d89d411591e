"""Repeated fits on part of the rows, each scored on the rest."""

from __future__ import annotations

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
from .job import Fixed, Job
from .pool import drift_notes, mean_coefficients
from .stations import Stations

SPLITS = ("rows", "days", "stations")
_SAMPLED_FITS = 20


@dataclass(frozen=True, eq=False, repr=False)
class CrossValidation(Shown):
    """The result of `cross_validate`.

    Attributes:
        model: The `Model` with the mean of the coefficients.
        coefficients: A row for each repeat, or for each station that was left out.
        scores: Likewise: the scores, for the fit's target, on the rows that the repeat did not see.
        notes: What the data could not settle, in the words of the warnings.
    """

    model: Model
    coefficients: pd.DataFrame
    scores: pd.DataFrame
    notes: tuple[str, ...]

    def _card(self) -> Card:
        how = self.model.provenance
        facts = {
            "started from": how["started_from"],
            "objective": f"{how['loss']} loss on {how['target']}",
            "splits": how["resampling"],
            "rows": f"{how['rows']:,}",
        }
        shown = self.scores[["n", "rmbe", "rrmse", "ksi", "cpi"]]
        tables = [table.agg(["mean", "std"]).T for table in (self.coefficients, shown)]
        return Card(f"Cross-validation of {self.model.name}", facts, tables, self.notes)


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
) -> CrossValidation:
    """Fit a model again and again on a random part of the rows, and score it on the others.

    A seed gives the same splits for every model, and the same bits on any number of threads. The
    arguments from `loss` on are those of `fit`.

    Args:
        station: A `Station`, or a list or mapping of them.
        model: A name or a `Model` to start from.
        repeats: How many splits.
        train: The part of each station's rows that is fitted.
        seed: A whole number from 0.
        split: `"rows"`, as the papers do. Neighbouring rows are near copies of each other, so that
            flatters a model, minute models above all: `"days"` keeps each day on one side, and
            tells the error to expect at this station. `"stations"` leaves out each station in turn,
            and tells the error to expect elsewhere; it takes no `repeats` or `train`.
        stratify: Edges of the clearness index, such as `[0.3, 0.6]`. Each class is split alone.
        balance: Fit on the same number of rows from every station: `train` of the smallest's.
        progress: Show a bar on standard error if the work takes over two seconds.
    """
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
    index: pd.Index[Any] = pd.RangeIndex(repeats, name="repeat")
    words = f"{repeats} × {float(train):.0%} of the {split}, seed {seed}"
    if split == "stations":
        if len(job.records) < 2:
            raise InputError("split='stations' needs a list of at least two stations.")
        index, words = (
            pd.Index(list(job.records), name="left_out"),
            "each station left out in turn",
        )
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
        first, outcome = _core.cross_validate(
            job.sources, core_set(job.start), job.options, resampling, strata, report
        )
    fits, scores = zip(*outcome["repeats"], strict=True)
    coefficients = pd.DataFrame([fit["coefficients"] for fit in fits], index, outcome["names"])
    mean = Model(first).with_coefficients(mean_coefficients(coefficients))
    sampled = coefficients.iloc[:: max(len(index) // _SAMPLED_FITS, 1)]
    members = (mean.with_coefficients(row) for _, row in sampled.iterrows())
    return CrossValidation(
        model=job.describe(core_set(mean), outcome["rows"], resampling=words),
        coefficients=coefficients,
        scores=pd.DataFrame(list(scores), index, _core.SCORES).astype({"n": int}),
        notes=job.notes(outcome) + drift_notes(mean, members),
    )
