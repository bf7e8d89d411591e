"""The published models, and what their names mean."""

from __future__ import annotations

import functools
import math
import os
from collections.abc import Callable
from typing import Any

import pandas as pd

from skysplit import _core
from skysplit._base.display import Card
from skysplit._base.files import PathLike
from skysplit._errors import InputError, unknown
from skysplit._time.steps import MINUTE, step_text

from .model import Model, core_set, facts_of, load

ModelLike = str | Model | PathLike


@functools.cache
def published() -> dict[str, dict[str, Model]]:
    """Each model's sets by name."""
    families: dict[str, dict[str, Model]] = {}
    for entry in map(Model, _core.sets()):
        families.setdefault(facts_of(entry)["model"], {})[facts_of(entry)["name"]] = entry
    return families


class _BareName(Model):
    """A name whose set depends on the site's climate or on the data's step."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._sets = list(published()[name].values())
        self._by_climate = any(facts_of(entry)["climates"] for entry in self._sets)

    @property
    def _set(self) -> _core.Set:  # type: ignore[override]
        if self._by_climate:
            raise InputError(
                f"{self._name} has a set for each climate, and no site is at hand to choose by. "
                f"Name one: {', '.join(entry.name for entry in self._sets)}."
            )
        return core_set(self._sets[0])

    @functools.cached_property
    def _facts(self) -> _core.Facts:
        return facts_of(self._sets[0])

    @property
    def name(self) -> str:
        return self._name

    def settled(self, climate: Callable[[], str], step: float) -> Model:
        if self._by_climate:
            zone = climate()[0]
            return next(entry for entry in self._sets if zone in facts_of(entry)["climates"])
        step = max(step, MINUTE)
        return min(self._sets, key=lambda entry: abs(math.log(facts_of(entry)["step"] / step)))

    def __reduce__(self) -> tuple[Any, ...]:
        return model, (self._name,)

    def _card(self) -> Card:
        chosen_by = "the site's climate" if self._by_climate else "the data's step"
        sets = ", ".join(facts_of(entry)["name"] for entry in self._sets)
        return Card(f"Model {self._name}", {"sets": sets, "chosen by": chosen_by})


def model(name: ModelLike) -> Model:
    """A published model by `"name"` or `"name:set"`; `models()` lists them.

    A bare name means its `original` or default set. For `barni`, `starke2021` and `abreu` it means
    the set for the climate of the site where it is used, and for `engerer2` the set nearest the
    data's step (the one-minute set where there is no data).

    Parameters
    ----------
    name : str, path-like or Model
        The name, in upper or lower case. The path of a saved `.toml` file is loaded, and a `Model`
        is returned as it is.

    Returns
    -------
    Model
        Its `reference` names the source of its coefficients.

    Examples
    --------
    >>> import skysplit as sk
    >>> sk.model("brl:bolzano").predictors
    ['clearness_index', 'solar_time', 'elevation', 'daily_clearness', 'persistence']
    """
    if isinstance(name, Model):
        return name
    if isinstance(name, os.PathLike) or (isinstance(name, str) and name.lower().endswith(".toml")):
        return load(name)
    if not isinstance(name, str):
        hint = " Pass its .model." if hasattr(name, "model") else ""
        raise InputError(f"A model is a name or a Model, not {type(name).__name__}.{hint}")

    family, _, wanted = name.strip().partition(":")
    sets = published().get(family.lower())
    if sets is None:
        raise unknown("model", family, published())
    if wanted:
        for key, entry in sets.items():
            if wanted.lower() == key.lower() or wanted.upper() in facts_of(entry)["climates"]:
                return entry
        raise unknown("set", name, (entry.name for entry in sets.values()))

    for key, entry in sets.items():
        if key == "original" or facts_of(entry)["default"]:
            return entry
    first = facts_of(next(iter(sets.values())))
    if first["climates"] or any(
        facts_of(entry)["step"] != first["step"] for entry in sets.values()
    ):
        return _BareName(family.lower())
    names = ", ".join(entry.name for entry in sets.values())
    raise InputError(f"{family} has no default set. {first['note']} Choose from: {names}.")


def settle(name: ModelLike, climate: Callable[[], str], step: float) -> Model:
    """The one set that a name means for a step in seconds. The climate is asked for if needed."""
    found = model(name)
    return found.settled(climate, step) if isinstance(found, _BareName) else found


def models() -> pd.DataFrame:
    """The catalogue: a row for each model and set, indexed by `name:set`.

    Returns
    -------
    pandas.DataFrame
        With these columns:

        - `kind`: `separation` or `shadowband`.
        - `step`: the time step that the set was fitted on.
        - `predictors`: the names of its inputs.
        - `real_time`: true if no later row is needed.
        - `unconfirmed`: true if no source was found for the coefficients.
        - `region`, `reference` and `note`: where the set comes from, and what to know of it.
        - `equation`: the formula, in the names of the coefficients.

    Examples
    --------
    >>> import skysplit as sk
    >>> sk.models().loc["hollands:original", ["kind", "step"]].tolist()
    ['separation', '1h']
    """
    rows = {
        entry.name: {
            "kind": entry.kind,
            "step": step_text(facts_of(entry)["step"]),
            "predictors": tuple(entry.predictors),
            "real_time": facts_of(entry)["real_time"],
            "unconfirmed": facts_of(entry)["unconfirmed"],
            "region": facts_of(entry)["region"],
            "reference": entry.reference,
            "note": facts_of(entry)["note"],
            "equation": facts_of(entry)["equation"],
        }
        for sets in published().values()
        for entry in sets.values()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("name")
