"""What `fit` and `cross_validate` share: their arguments, their warnings and their provenance."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import FitWarning, InputError, unknown, warn
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import clear_sky_used, model_for
from skysplit._model.model import Model, core_set, facts_of
from skysplit._station.record import Record
from skysplit._station.rows import Rows
from skysplit._station.station import Station, record_of
from skysplit._time.steps import step_text

from .notes import notes_on, warn_of_implausible, warn_of_impossible
from .options import FitOptions
from .score import checked_weights
from .stations import Stations, by_name, measured_record, measured_rows


@dataclass(frozen=True)
class Job:
    """A checked request for a fit."""

    records: dict[str, Record]
    sources: list[tuple[Rows, Floats | None]]
    start: Model
    start_name: str
    options: dict[str, Any]
    """As the core takes them."""

    @classmethod
    def of(cls, station: Stations, model: ModelLike, given: FitOptions) -> Job:
        stations = by_name(station)
        start = named = model_for(model, record_of(next(iter(stations.values()))))
        options = given.for_core(start)
        if not facts_of(start)["adapted"] and (given.adapt or start.coefficients.empty):
            start = Model(core_set(start).adapted())
        for name in options["fixed"]:
            if name not in start.coefficients.index:
                raise unknown(f"coefficient of {named.name}", name, start.coefficients.index)
        if values := given.fixed_values():
            start = start.with_coefficients(values)

        records = {name: measured_record(one, [start]) for name, one in stations.items()}
        listed = list(records.values())
        steps = sorted({one.clock.time_scale for one in listed})
        if len(steps) > 1:
            warn(
                f"The stations have different time steps ({', '.join(map(step_text, steps))}), and "
                "a model's coefficients depend on the step. Resample them to one.",
                FitWarning,
            )
        weights = [given.weights]
        if not isinstance(station, Station):
            weights = _per_station(given.weights, records)
        sources = [
            (measured_rows(record, [start]), _row_weights(record, own))
            for record, own in zip(listed, weights, strict=True)
        ]
        return cls(records, sources, start, named.name, options)

    @property
    def target(self) -> str:
        return "dhi" if self.options["in_irradiance"] else "diffuse_fraction"

    def notes(self, outcome: _core.Outcome) -> tuple[str, ...]:
        """What the data could not settle, in sentences. Warns of that, and of doubtful rows."""
        warn_of_impossible(outcome["impossible_rows"], self._where())
        if self.options["loss"] == "linear":
            warn_of_implausible(outcome)
        return notes_on(outcome, self.start_name)

    def _where(self) -> str:
        if len(self.records) > 1:
            return "the stations"
        return next(iter(self.records.values())).site.name or "the station"

    def describe(self, fitted: _core.Set, outcome: _core.Outcome, **more: Any) -> Model:
        """The fitted numbers as a model that records how it came about."""
        records = list(self.records.values())
        first, indexes = records[0], [record.index for record in records if len(record.index)]
        provenance: dict[str, Any] = {
            "started_from": self.start_name,
            "sites": [repr(record.site) for record in records],
        }
        if self.start.kind == "shadowband":
            provenance["bands"] = [repr(record.band) for record in records]
        provenance |= {
            "period": [
                min(index.min() for index in indexes).isoformat(),
                max(index.max() for index in indexes).isoformat(),
            ],
            "rows": outcome["rows"],
            "days": outcome["evidence"]["days"],
            "months": outcome["evidence"]["months"],
            "target": self.target,
            "loss": self.options["loss"],
            "unbiased": self.options["unbiased"],
        }
        if self.options["shrink"]:
            provenance["shrinkage"] = outcome["shrinkage"]
        if self.options["fixed"]:
            provenance["fixed"] = self.options["fixed"]
        provenance |= more
        sky = first.clear_sky or facts_of(self.start)["clear_sky"]
        if facts_of(self.start)["uses_clear_sky"]:
            provenance["clear_sky"] = clear_sky_used(self.start, first)
            if provenance["clear_sky"] == "ineichen":
                sky = "ineichen"
        provenance["skysplit"] = _core.__version__
        step = first.clock.time_scale if first.clock.label == "instant" else first.clock.core_step
        reference = f"A local fit, starting from {self.start_name}"
        return Model(fitted.described("fitted", reference, step, sky, provenance))


def facts_in_words(model: Model) -> dict[str, object]:
    """What a card says of any fitted model. Models of earlier releases record less."""
    how = model.provenance
    objective = f"{how['loss']} loss on {how['target']}"
    if how["unbiased"]:
        objective += ", with zero DHI bias"
    rows = f"{how['rows']:,}"
    if "branch_rows" in how:
        rows += f" ({', '.join(f'{name} {n:,}' for name, n in how['branch_rows'].items())})"
    if "days" in how:
        rows += f", on {how['days']:,} days in {how['months']} of the 12 months"
    facts = {"started from": how["started_from"], "objective": objective, "rows": rows}
    if "shrinkage" in how:
        facts["shrunk"] = f"{how['shrinkage']:.0%} of the way back to the start"
    return facts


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
