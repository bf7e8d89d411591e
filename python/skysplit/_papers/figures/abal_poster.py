"""The figures of the poster of Abal, Aicardi and Alonso Suárez."""

from __future__ import annotations

from collections.abc import Callable

from matplotlib.figure import Figure

from skysplit._model.catalogue import ModelLike
from skysplit._papers.abal_poster import AbalPoster

from .layout import distances, over_the_data, passed_and_discarded


def _some(study: AbalPoster, *codes: str) -> dict[str, ModelLike]:
    return {code: study.models[code] for code in codes}


DRAWINGS: dict[str, Callable[[AbalPoster], Figure]] = {
    "filters": lambda study: passed_and_discarded(study.clean),
    "curves": lambda study: over_the_data(
        study.clean, [_some(study, "M1", "M2", "M3", "M5", "G0")]
    ),
    "clouds": lambda study: over_the_data(
        study.clean, [_some(study, code) for code in ("M4", "G1", "G2", "G0L", "G1L", "G2L")], 3
    ),
    "distributions": lambda study: distances(
        study.clean, _some(study, "M2", "G0", "G2", "G1L", "G2L")
    ),
}
