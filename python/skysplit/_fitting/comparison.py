"""One station's measurements beside each candidate's estimates, on the rows that all answer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import NDArray

from skysplit import _core
from skysplit._base.arrays import Floats
from skysplit._errors import InputError
from skysplit._model.catalogue import ModelLike
from skysplit._model.choice import model_for
from skysplit._model.model import core_set, warn_if_unconfirmed
from skysplit._station.station import Station, record_of

from .candidates import Candidate
from .notes import warn_of_impossible
from .outside import dhi_of, is_outside
from .stations import measured_record, measured_rows


@dataclass(frozen=True)
class Comparison:
    scored: NDArray[np.bool_]
    """Which of the station's rows, in time order, the columns hold."""
    observed: Floats
    estimated: dict[str, Floats]

    @classmethod
    def of(
        cls,
        station: Station,
        candidates: Mapping[str, Candidate],
        target: str,
        *,
        name: str | None,
        warn_of_models: bool = True,
        warn_of_rows: bool = True,
    ) -> Comparison:
        """`name` is the station's, if it is one of several."""
        where = name or station.site.name or "the station"
        models = {
            label: model_for(cast(ModelLike, candidate), record_of(station))
            for label, candidate in candidates.items()
            if not is_outside(candidate)
        }
        record = measured_record(station, models.values(), warn=warn_of_rows)
        rows = measured_rows(record, list(models.values()))
        observed = _core.target_values(rows, None, target)
        if (visible := record.visible_rows()) is not None:
            observed[~visible] = np.nan
        if warn_of_rows:
            warn_of_impossible(int(np.isinf(observed).sum()), where)
        scored = np.isfinite(observed)
        if not scored.any():
            raise InputError(
                f"No row of {where} can be scored: none is visible, with the sun above 3°, a "
                f"positive GHI and a measured {target}. Check the mask of where()."
            )

        estimated, answered = {}, np.ones(scored.sum(), bool)
        for label, candidate in candidates.items():
            if label in models:
                if warn_of_models:
                    warn_if_unconfirmed(models[label])
                values = _core.target_values(rows, core_set(models[label]), target)
            else:
                dhi = dhi_of(candidate, label, station, name)
                values = _core.target_values(rows, None, target, dhi)
            estimated[label] = values[scored]
            answered &= np.isfinite(estimated[label])
            if not answered.any():
                raise InputError(
                    f"No row of {where} can be scored: {label!r} has no estimate for any measured "
                    "row that those before it answer. All are scored on the same rows."
                )
        if not answered.all():
            estimated = {label: values[answered] for label, values in estimated.items()}
            scored[scored] = answered
        return cls(scored, observed[scored], estimated)
