"""Which models and outside estimates a comparison holds, and under which labels."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from skysplit._errors import InputError
from skysplit._irradiance.correct import lacking_input
from skysplit._model.catalogue import ModelLike, published
from skysplit._model.choice import suits_step
from skysplit._model.model import Model, facts_of
from skysplit._station.record import Record
from skysplit._time.steps import HOUR

from .outside import Outside, is_outside, label_of

KINDS = ("separation", "shadowband")
Candidate: TypeAlias = "ModelLike | Outside"
Models: TypeAlias = "Candidate | Iterable[Candidate] | Mapping[str, Candidate]"


def labelled_models(models: Models) -> dict[str, Candidate]:
    labelled: dict[str, Candidate] = {}
    if isinstance(models, Mapping):
        labelled = {str(label): model for label, model in models.items()}
    else:
        listed: list[Any] = [models]
        if isinstance(models, Iterable) and not isinstance(models, str) and not is_outside(models):
            listed = list(models)
        for place, model in enumerate(listed, start=1):
            label = _label(model)
            labelled[f"{label} ({place})" if label in labelled else label] = model
    if not labelled:
        raise InputError("No model was given. Leave models out to score all that suit the data.")
    return labelled


def _label(model: object) -> str:
    if isinstance(model, Model):
        return model.name
    return label_of(model) if is_outside(model) else str(model)


def from_catalogue(
    records: Sequence[Record], kinds: Sequence[str]
) -> tuple[list[dict[str, Candidate]], list[str]]:
    """The sets of each kind that suit all these stations, and the names of the others."""
    suitable: dict[str, dict[str, Candidate]] = {kind: {} for kind in kinds}
    left_out = []
    for sets in published().values():
        for model in sets.values():
            if model.kind in kinds and all(_suits(model, record) for record in records):
                suitable[model.kind][model.name] = model
            else:
                left_out.append(model.name)
    if not any(suitable.values()):
        if list(kinds) == ["shadowband"]:
            raise InputError(
                "Shadow-band models need stations with a band and a 'dhi_band' column."
            )
        raise InputError(
            "No model suits the time step and the columns of all these stations. Name the models."
        )
    return [models for models in suitable.values() if models], left_out


def _suits(model: Model, record: Record) -> bool:
    columns, step = record.frame.columns, record.clock.time_scale
    if any(name not in columns for name in facts_of(model).get("columns", ())):
        return False
    if model.kind == "shadowband":
        return lacking_input(record, model) is None
    # Hourly models are in everyday use on minutes, and are the ones that a user wants to beat.
    return "ghi" in columns and (suits_step(model, step) or suits_step(model, max(step, HOUR)))
