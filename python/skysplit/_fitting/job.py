"""What `fit` and `cross_validate` share: their arguments, their warnings and their provenance."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import DataWarning, FitWarning, InputError, choose, unknown, warn
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import clear_sky_used, model_for
from skysplit._model.model import Model, core_set, facts_of
from skysplit._station import symptoms
from skysplit._station.record import Record
from skysplit._station.rows import Rows
from skysplit._station.station import Station, record_of
from skysplit._time.steps import step_text

from .score import checked_weights
from .stations import Stations, by_name, measured_rows

LOSSES = ("linear", "logistic", "bisquare", "huber", "cauchy")
FIT_TARGETS = ("diffuse_fraction", "dhi")
_DOUBTS = {
    "few_rows": "Too few rows fall in the branch or piece of {}: kept at the starting value.",
    "empty": "No row falls in the cell of {}: set to the mean isotropic factor.",
    "redundant": "The predictor of {} is constant, or follows from the others, in these rows: kept "
    "at the starting value.",
    "runaway": "The rows do not bound {}, which ran away: kept at the starting value.",
    "uncertain": "The rows hardly settle {}: it moved far, but by less than two standard errors.",
}
_MOST_NAMES_SHOWN = 8

Fixed = str | Iterable[str] | Mapping[str, float] | None


@dataclass(frozen=True)
class Job:
    """A checked request for a fit."""

    records: dict[str, Record]
    sources: list[tuple[Rows, Floats | None]]
    start: Model
    start_name: str
    target: str
    options: dict[str, Any]

    @classmethod
    def of(
        cls,
        station: Stations,
        model: ModelLike,
        *,
        loss: str,
        unbiased: bool,
        target: str | None,
        fixed: Fixed,
        weights: Any,
        seasonal: bool,
        adapt: bool,
    ) -> Job:
        records = {name: record_of(one) for name, one in by_name(station).items()}
        listed = list(records.values())
        start = named = model_for(model, listed[0])
        if target is None:
            # multiscale was trained on DHI, and a fit to the fraction would undo that.
            in_dhi = start.kind != "separation" or facts_of(start)["model"] == "multiscale"
            target = "dhi" if in_dhi else "diffuse_fraction"
        target = choose("target for a fit", target, FIT_TARGETS)
        options = {
            "loss": choose("loss", loss, LOSSES),
            "in_irradiance": target == "dhi",
            "unbiased": bool(unbiased),
            "adapt": bool(adapt),
            "without_seasons": not seasonal,
        }
        values = dict(fixed.items()) if isinstance(fixed, Mapping | pd.Series) else {}
        names = [] if fixed is None else [fixed] if isinstance(fixed, str) else fixed
        held = [str(name) for name in values or names]
        if not facts_of(start)["adapted"] and (adapt or start.coefficients.empty):
            start = Model(core_set(start).adapted())
        for name in held:
            if name not in start.coefficients.index:
                raise unknown(f"coefficient of {named.name}", name, start.coefficients.index)
        if values:
            start = start.with_coefficients({str(name): value for name, value in values.items()})

        steps = sorted({one.clock.time_scale for one in listed})
        if len(steps) > 1:
            warn(
                f"The stations have different time steps ({', '.join(map(step_text, steps))}), and "
                "a model's coefficients depend on the step. Resample them to one.",
                FitWarning,
            )
        per_station = [weights] if isinstance(station, Station) else _per_station(weights, records)
        sources = [
            (measured_rows(one, [start]), _row_weights(one, given))
            for one, given in zip(listed, per_station, strict=True)
        ]
        return cls(records, sources, start, named.name, target, {**options, "fixed": held})

    def notes(self, outcome: _core.Outcome) -> tuple[str, ...]:
        """What the data could not settle, in sentences, each of which is also a warning."""
        for record, tallies in zip(self.records.values(), outcome["symptoms"], strict=True):
            symptoms.warn_of(tallies, record.clock.time_scale)
        if (
            outcome["implausible_rows"] > 0.001 * outcome["rows"]
            and self.options["loss"] == "linear"
        ):
            warn(
                f"In {outcome['implausible_rows']:,} of {outcome['rows']:,} rows the measured "
                "diffuse is not plausible beside the other readings, and such rows sway least "
                "squares. Hide them with station.where(sk.check(station).passed), or pass "
                "loss='logistic'.",
                DataWarning,
            )
        fits = [fit for fit, _ in outcome["repeats"]]

        def how_often(count: int) -> str:
            return f" (In {count} of {len(fits)} splits.)" if len(fits) > 1 else ""

        notes = []
        for doubt, sentence in _DOUBTS.items():
            found = [[i for i, why in fit["doubts"] if why == doubt] for fit in fits]
            names = [outcome["names"][i] for i in sorted({i for some in found for i in some})]
            if len(names) > _MOST_NAMES_SHOWN:
                names[_MOST_NAMES_SHOWN:] = [f"and {len(names) - _MOST_NAMES_SHOWN} more"]
            if names:
                notes.append(sentence.format(", ".join(names)) + how_often(sum(map(bool, found))))
        if unfinished := sum(fit["stop"] == "iteration_limit" for fit in fits):
            notes.append(
                "The fit did not converge within its limit of iterations." + how_often(unfinished)
            )
        for note in notes:
            warn(f"{self.start_name}: {note} Give more varied data, or use fixed=.", FitWarning)
        return tuple(notes)

    def describe(self, fitted: _core.Set, rows: int, **more: Any) -> Model:
        """The fitted numbers as a model that records how it came about."""
        records = list(self.records.values())
        first = records[0]
        provenance = {
            "started_from": self.start_name,
            "sites": [repr(record.site) for record in records],
            **(
                {"bands": [repr(s.band) for s in records]}
                if self.start.kind == "shadowband"
                else {}
            ),
            "period": [
                min(s.index.min() for s in records if len(s.index)).isoformat(),
                max(s.index.max() for s in records if len(s.index)).isoformat(),
            ],
            "rows": rows,
            "target": self.target,
            "loss": self.options["loss"],
            "unbiased": self.options["unbiased"],
            **({"fixed": self.options["fixed"]} if self.options["fixed"] else {}),
            **more,
        }
        sky = first.clear_sky or facts_of(self.start)["clear_sky"]
        if facts_of(self.start)["uses_clear_sky"]:
            provenance["clear_sky"] = clear_sky_used(self.start, first)
            sky = "ineichen" if provenance["clear_sky"] == "ineichen" else sky
        provenance["skysplit"] = _core.__version__
        step = first.clock.time_scale if first.clock.label == "instant" else first.clock.core_step
        reference = f"A local fit, starting from {self.start_name}"
        return Model(fitted.described("fitted", reference, step, sky, provenance))


def _per_station(weights: Any, stations: Mapping[str, Record]) -> list[Any]:
    if weights is None:
        return [None] * len(stations)
    if isinstance(weights, Mapping) and set(map(str, weights)) == set(stations):
        by_text = {str(name): value for name, value in weights.items()}
        return [by_text[name] for name in stations]
    if isinstance(weights, list | tuple) and len(weights) == len(stations):
        return list(weights)
    raise InputError(
        f"With {len(stations)} stations, weights must be a list with a number, a Series or an "
        "array for each."
    )


def _row_weights(record: Record, weights: Any) -> Floats | None:
    given = None if weights is None else checked_weights(record.per_row(weights, "weights"))
    visible = record.visible_rows()
    if visible is None:
        return given
    return np.where(visible, 1.0 if given is None else given, 0.0)
