"""Which model a call gets, and whether it suits the data."""

from __future__ import annotations

from collections.abc import Callable

from skysplit._errors import InputError, ModelWarning, warn
from skysplit._station.record import Record
from skysplit._time.steps import DAY, HOUR, MINUTE, step_text

from .catalogue import ModelLike, settle
from .model import Model, facts_of, warn_if_unconfirmed

_FAR_FROM_STEP = 20
_LONGEST_MULTISCALE_STEP = 3 * HOUR


def automatic(climate: Callable[[], str], step: float, modelled: bool = False) -> str:
    """What "auto" means for a step in seconds. docs/explanation/choosing.md gives the evidence."""
    if step >= 15 * DAY:
        return "erbs_monthly"
    if step >= 23 * HOUR:
        return "erbs_daily:uruguay" if climate().startswith("C") else "erbs_daily"
    if step > _LONGEST_MULTISCALE_STEP:
        return "erbs"
    return "brl" if modelled else "multiscale"


def choose_model(
    name: ModelLike, climate: Callable[[], str], step: float, modelled: bool = False
) -> Model:
    """The one set that `name`, which may be "auto", means for a climate and a step in seconds."""
    return settle(automatic(climate, step, modelled) if is_auto(name) else name, climate, step)


def is_auto(name: ModelLike) -> bool:
    return isinstance(name, str) and name.lower() == "auto"


def model_for(name: ModelLike, record: Record, kind: str | None = None) -> Model:
    """`choose_model` for a station; with `kind`, the other kind of model is refused."""
    step, modelled = record.clock.time_scale, bool(record.modelled)
    chosen = choose_model(name, lambda: record.site.climate, step, modelled)
    if kind not in (None, chosen.kind):
        call = "sk.separate" if chosen.kind == "separation" else "sk.correct"
        raise InputError(f"{chosen.name} is a {chosen.kind} model: use it with {call}.")
    return chosen


def suits_step(model: Model, step: float) -> bool:
    """Whether a model was fitted on a step near this one, in seconds."""
    if not facts_of(model)["step"]:
        return True  # a formula that has not been fitted
    if facts_of(model)["model"] == "multiscale":
        return step <= _LONGEST_MULTISCALE_STEP
    fitted, step = max(facts_of(model)["step"], MINUTE), max(step, MINUTE)
    same_side_of_a_day = (fitted >= 23 * HOUR) == (step >= 23 * HOUR)
    return same_side_of_a_day and 1 / _FAR_FROM_STEP < step / fitted < _FAR_FROM_STEP


def warn_if_unsuited(
    model: Model, step: float, cure: str = "model='auto' picks one made for this step."
) -> None:
    if not suits_step(model, step):
        warn(
            f"{model.name} was fitted on a time step of {step_text(facts_of(model)['step'])}, and "
            f"the data's step is {step_text(step)}, so expect larger errors. {cure}",
            ModelWarning,
        )


def clear_sky_used(model: Model, record: Record) -> str:
    """Where a model's clear sky comes from at a station, in words."""
    columns = record.frame.columns
    if "ghi_clear" in columns:
        return "the ghi_clear column"
    sky = record.clear_sky or facts_of(model)["clear_sky"]
    has_atmosphere = "aod700" in columns and "precipitable_water" in columns
    if sky in ("solis", "solis_or_ineichen") and has_atmosphere:
        return "solis, from the aod700 and precipitable_water columns"
    return sky.removeprefix("solis_or_")


def warn_if_other_clear_sky(model: Model, record: Record) -> None:
    fitted_on, now = facts_of(model)["provenance"].get("clear_sky"), clear_sky_used(model, record)
    if fitted_on not in (None, now):
        warn(
            f"{model.name} was fitted with the clear sky of {fitted_on}, and now gets that of "
            f"{now}. Give it the same, or fit it again.",
            ModelWarning,
        )


def warn_of_choice(name: ModelLike, chosen: Model, record: Record) -> None:
    """Every doubt about splitting a station with the model that `name` came to."""
    warn_if_unconfirmed(chosen)
    warn_if_other_clear_sky(chosen, record)
    if not is_auto(name) and record.clock.step is not None:
        warn_if_unsuited(chosen, record.clock.time_scale)
