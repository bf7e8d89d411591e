"""A model with its coefficients: published, fitted or loaded."""

from __future__ import annotations

import copy
import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from skysplit import _core
from skysplit._base.arrays import Floats, as_floats
from skysplit._base.display import Card, Shown
from skysplit._base.files import PathLike, replacing
from skysplit._errors import InputError, ModelWarning, unknown, warn
from skysplit._time.steps import step_text

_LARGEST_FILE = 16_000_000


class Model(Shown):
    """A model with one set of coefficients. It cannot be changed, and it pickles.

    Get one from `model`, `formula`, `load`, `fit`, `cross_validate` or `pool`, and pass it
    wherever a call takes a model's name.

    Examples
    --------
    >>> import skysplit as sk
    >>> brl = sk.model("brl")
    >>> brl.name, brl.kind, float(brl.coefficients["kt"])
    ('brl:original', 'separation', 6.63)
    """

    def __init__(self, core: _core.Set) -> None:
        if not isinstance(core, _core.Set):
            raise InputError("Get a Model from sk.model(name), sk.formula(...) or sk.load(path).")
        self._set = core

    @functools.cached_property
    def _facts(self) -> _core.Facts:
        return self._set.facts()

    @property
    def name(self) -> str:
        """The model and its set, such as `"brl:bolzano"`. A new formula has only its own name."""
        return ":".join(filter(None, (self._facts["model"], self._facts["name"])))

    @property
    def kind(self) -> str:
        """`"separation"` or `"shadowband"`."""
        return self._facts["kind"]

    @property
    def coefficients(self) -> pd.Series[float]:
        """The coefficients, named for what they multiply. Table models have none."""
        return pd.Series(dict(self._set.coefficients()), dtype=float, name=self.name)

    @property
    def predictors(self) -> list[str]:
        """The names of the columns that `predict` takes."""
        return list(self._facts["predictors"])

    @property
    def reference(self) -> str:
        """Where the coefficients come from."""
        return self._facts["reference"]

    @property
    def provenance(self) -> dict[str, Any]:
        """For a fitted model: its site, period, rows, loss and clear sky. Else empty."""
        return copy.deepcopy(self._facts["provenance"])

    def predict(self, predictors: pd.DataFrame | Mapping[str, Any]) -> pd.Series[float] | Floats:
        """The diffuse fraction (from 0 to 1), or a shadow band's factor, from the predictors alone.

        The rules for night and low sun belong to `separate`, and are not applied here.

        Parameters
        ----------
        predictors : pandas.DataFrame or mapping
            Columns, or arrays and numbers that broadcast together, with the names in
            `Model.predictors`. NaN gives NaN, except in the inputs that DIRINT can do without.

        Returns
        -------
        pandas.Series or numpy.ndarray
            A Series on the same index for a DataFrame, else an array. The values have no unit.

        Examples
        --------
        >>> import skysplit as sk
        >>> sk.model("erbs").predict({"clearness_index": [0.2, 0.5]}).round(3).tolist()
        [0.982, 0.659]
        """
        if not isinstance(predictors, pd.DataFrame | Mapping):
            raise InputError(f"predict takes a DataFrame or a mapping with {self.predictors}.")
        optional = self._facts["optional_predictors"]
        if lacking := [n for n in self.predictors if n not in predictors and n not in optional]:
            raise InputError(
                f"{self.name} needs the predictors {', '.join(lacking)}. "
                "sk.predictors(station, model=...) computes them."
            )
        given = [as_floats(predictors.get(name, np.nan), name) for name in self.predictors]
        try:
            columns = np.broadcast_arrays(*given)
        except ValueError:
            shapes = ", ".join(
                f"{n} {c.shape}" for n, c in zip(self.predictors, given, strict=True)
            )
            raise InputError(f"The predictors must be of one length, not: {shapes}.") from None
        warn_if_unconfirmed(self)
        values = self._set.predict([np.ravel(column) for column in columns])
        if isinstance(predictors, pd.DataFrame):
            name = "diffuse_fraction" if self.kind == "separation" else "factor"
            return pd.Series(values, index=predictors.index, name=name)
        return values.reshape(columns[0].shape or (1,))

    def with_coefficients(self, coefficients: Mapping[str, float] | pd.Series[float]) -> Model:
        """The same model with some coefficients replaced, such as a set from another paper.

        Parameters
        ----------
        coefficients : mapping or pandas.Series
            New values by name. The other coefficients keep theirs.

        Returns
        -------
        Model
            A new model, whose set is named `custom`.

        Raises
        ------
        InputError
            For an unknown name, or a value that is not finite or lies outside a formula's bounds.

        Examples
        --------
        >>> import skysplit as sk
        >>> sk.model("boland").with_coefficients({"kt": 9}).name
        'boland:custom'
        """
        values = dict(self._set.coefficients())
        for name, value in coefficients.items():
            if name not in values:
                raise unknown(f"coefficient of {self.name}", name, values)
            values[str(name)] = float(as_floats(value, str(name)))
        changed = Model(self._set.with_coefficients(list(values.values())))
        return described(changed, "custom", f"The user's coefficients, on {self.name}", {})

    def save(self, path: PathLike) -> None:
        """Write the model as readable TOML, from which `load` restores it bit for bit.

        An existing file is replaced only once the new one is complete. A model of the catalogue is
        written in format version 1, and a `formula` in version 2.

        Parameters
        ----------
        path : str or path-like
            The file to write. End it in `.toml`, so that it can stand for a model's name.

        Examples
        --------
        >>> import tempfile, skysplit as sk
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sk.model("brl").save(f"{folder}/brl.toml")
        """
        text = self._set.to_toml()
        with replacing(path) as file:
            file.write(text)

    def __reduce__(self) -> tuple[Any, ...]:
        return from_toml, (self._set.to_toml(),)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self.name)

    def _card(self) -> Card:
        facts = self._facts
        shown = {
            "reference": self.reference,
            "region": facts["region"],
            "step": step_text(facts["step"]) if facts["step"] else "any",
            "predictors": ", ".join(self.predictors),
            "equation": facts["equation"],
            **facts["provenance"],
        }
        table = self.coefficients.to_frame("coefficient")
        if facts["bounds"]:
            table = table.join(
                pd.DataFrame(
                    facts["bounds"], table.index[: len(facts["bounds"])], ["least", "greatest"]
                )
            )
        note = ("Unconfirmed. " if facts["unconfirmed"] else "") + facts["note"]
        return Card(
            f"Model {self.name}", shown, [table] if len(table) else [], [note] if note else []
        )


def core_set(model: Model) -> _core.Set:
    """The model as the core takes it."""
    return model._set


def facts_of(model: Model) -> _core.Facts:
    """What the model and its set declare about themselves."""
    return model._facts


def described(model: Model, name: str, reference: str, provenance: Mapping[str, Any]) -> Model:
    """The same numbers under another name and source."""
    facts = facts_of(model)
    step = None if step_text(facts["step"]) == "1MS" else facts["step"]
    return Model(core_set(model).described(name, reference, step, facts["clear_sky"], provenance))


def warn_if_unconfirmed(model: Model) -> None:
    facts = facts_of(model)
    if facts["unconfirmed"]:
        warn(f"{model.name} rests on unconfirmed coefficients. {facts['note']}", ModelWarning)


def from_toml(text: str) -> Model:
    return Model(_core.Set.from_toml(text))


def load(path: PathLike) -> Model:
    """Read a model that `Model.save` wrote. Nothing in the file is executed.

    Parameters
    ----------
    path : str or path-like
        A TOML file from this release or an earlier one.

    Returns
    -------
    Model
        Equal to the one that was saved, bit for bit.

    Raises
    ------
    InputError
        If the file is missing, damaged, or of a newer format than this release reads.

    Examples
    --------
    >>> import tempfile, skysplit as sk
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     sk.model("brl").save(f"{folder}/brl.toml")
    ...     sk.load(f"{folder}/brl.toml") == sk.model("brl")
    True
    """
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(
            f"Cannot read the model {path}: {error.strerror}. Check the path."
        ) from error
    try:
        if len(content) > _LARGEST_FILE:
            raise InputError("it is far too large to be a model")
        is_wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        return from_toml(content.decode("utf-16" if is_wide else "utf-8-sig"))
    except (InputError, UnicodeDecodeError) as error:
        cause = error if isinstance(error, InputError) else "it is not UTF-8 text"
        raise InputError(
            f"Cannot load {path}: {cause}. Model files are those that Model.save writes."
        ) from None
