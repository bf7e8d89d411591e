"""What `fit` and `cross_validate` share: their arguments, their warnings and their provenance."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .. import _core, _symptoms
from .._auto import clear_sky_used, model_for
from .._catalogue import ModelLike
from .._errors import DataWarning, FitWarning, InputError, choose, unknown, warn
from .._model import Model
from .._rows import Floats, Rows
from .._station import Station
from .._time import step_text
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

    stations: dict[str, Station]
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
        stations = by_name(station)
        listed = list(stations.values())
        start = named = model_for(model, listed[0])
        if target is None:
            # multiscale was trained on DHI, and a fit to the fraction would undo that.
            in_dhi = start.kind != "separation" or start._facts["model"] == "multiscale"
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
        if not start._facts["adapted"] and (adapt or start.coefficients.empty):
            start = Model(start._set.adapted())
        for name in held:
            if name not in start.coefficients.index:
                raise unknown(f"coefficient of {named.name}", name, start.coefficients.index)
        if values:
            start = start.with_coefficients({str(name): value for name, value in values.items()})

        steps = sorted({one._clock.time_scale for one in listed})
        if len(steps) > 1:
            warn(
                f"The stations have different time steps ({', '.join(map(step_text, steps))}), and "
                "a model's coefficients depend on the step. Resample them to one.",
                FitWarning,
            )
        per_station = [weights] if isinstance(station, Station) else _per_station(weights, stations)
        sources = [
            (measured_rows(one, [start]), _row_weights(one, given))
            for one, given in zip(listed, per_station, strict=True)
        ]
        return cls(stations, sources, start, named.name, target, {**options, "fixed": held})

    def notes(self, outcome: _core.Outcome) -> tuple[str, ...]:
        """What the data could not settle, in sentences, each of which is also a warning."""
        for station, symptoms in zip(self.stations.values(), outcome["symptoms"], strict=True):
            _symptoms.warn_of(symptoms, station._clock.time_scale)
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
        stations = list(self.stations.values())
        first = stations[0]
        provenance = {
            "started_from": self.start_name,
            "sites": [repr(station.site) for station in stations],
            **(
                {"bands": [repr(s.band) for s in stations]}
                if self.start.kind == "shadowband"
                else {}
            ),
            "period": [
                min(s._index.min() for s in stations if len(s._index)).isoformat(),
                max(s._index.max() for s in stations if len(s._index)).isoformat(),
            ],
            "rows": rows,
            "target": self.target,
            "loss": self.options["loss"],
            "unbiased": self.options["unbiased"],
            **({"fixed": self.options["fixed"]} if self.options["fixed"] else {}),
            **more,
        }
        sky = first._clear_sky or self.start._facts["clear_sky"]
        if self.start._facts["uses_clear_sky"]:
            provenance["clear_sky"] = clear_sky_used(self.start, first)
            sky = "ineichen" if provenance["clear_sky"] == "ineichen" else sky
        provenance["skysplit"] = _core.__version__
        step = first._clock.time_scale if first.label == "instant" else first._clock.core_step
        reference = f"A local fit, starting from {self.start_name}"
        return Model(fitted.described("fitted", reference, step, sky, provenance))


def _per_station(weights: Any, stations: Mapping[str, Station]) -> list[Any]:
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


def _row_weights(station: Station, weights: Any) -> Floats | None:
    given = None if weights is None else checked_weights(station._per_row(weights, "weights"))
    if station._visible is None:
        return given
    return np.where(station._clock.sort(station._visible), 1.0 if given is None else given, 0.0)
