"""The errors and warnings that users see."""

from __future__ import annotations

import difflib
import importlib
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path
from types import FrameType, ModuleType

_PACKAGE = str(Path(__file__).parent)


class InputError(ValueError):
    """A mistake that the caller can mend. The message names the cause and the cure."""


class SkysplitWarning(UserWarning):
    """The base of every warning from skysplit."""


class DataWarning(SkysplitWarning):
    """The data looks wrong: its clock, its units or some of its values."""


class ModelWarning(SkysplitWarning):
    """A model is used where it may not hold, or rests on unconfirmed coefficients."""


class FitWarning(SkysplitWarning):
    """A fit did not converge, or the data could not settle some of its coefficients."""


def warn(message: str, category: type[SkysplitWarning]) -> None:
    """Warn at the user's own line, however deep in the package the cause was found."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def unknown(what: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one."""
    names = list(known)
    by_lower = {name.lower(): name for name in names}
    nearest = difflib.get_close_matches(str(given).lower(), by_lower, n=1, cutoff=0.5)
    hint = f" Did you mean {by_lower[nearest[0]]!r}?" if nearest else ""
    return InputError(f"Unknown {what} {given!r}.{hint} Choose from: {', '.join(names)}.")


def choose(what: str, given: object, known: Iterable[str]) -> str:
    """`given`, if it is one of the `known` names."""
    names = list(known)
    if isinstance(given, str) and given in names:
        return given
    raise unknown(what, given, names)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it. A broken one keeps its error."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(
            f"This needs {module.split('.')[0]}, which comes with skysplit's {extra!r} extra "
            f"(skysplit[{extra}]): run `pip install '.[{extra}]'` in skysplit's source folder."
        ) from error
