"""The warnings of a protocol's many calls, gathered so that each is said once."""

from __future__ import annotations

import contextlib
import re
import warnings
from collections.abc import Iterator

from skysplit._errors import DataWarning, InputError, SkysplitWarning

# A protocol sets the options of its fits, so the caller cannot follow advice on them.
_ADVICE_ON_OPTIONS = re.compile(r" [A-Z][^.]*\b(?:fixed|train|unbiased)=[^.]*\.$")


def without_advice(message: str) -> str:
    return _ADVICE_ON_OPTIONS.sub("", message)


class Notes:
    def __init__(self) -> None:
        self._subjects: dict[str, list[str]] = {}

    def add(self, message: str, subject: str = "") -> None:
        subjects = self._subjects.setdefault(message, [])
        if subject and subject not in subjects:
            subjects.append(subject)

    def lines(self) -> tuple[str, ...]:
        return tuple(
            f"{', '.join(subjects)}: {message}" if subjects else message
            for message, subjects in self._subjects.items()
        )

    @contextlib.contextmanager
    def about(self, station: str = "", code: str = "") -> Iterator[None]:
        """Turns our warnings into notes on a station or a model, and names those in an error."""
        subject = " at ".join(filter(None, [code, station]))
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", SkysplitWarning)
                yield
        except InputError as error:
            cause = without_advice(str(error))
            raise InputError(f"{subject}: {cause}" if subject else cause) from None
        finally:
            for one in caught:
                if issubclass(one.category, DataWarning):
                    self.add(str(one.message), station)
                elif issubclass(one.category, SkysplitWarning):
                    self.add(without_advice(str(one.message)), subject)
                else:
                    warnings.warn_explicit(one.message, one.category, one.filename, one.lineno)
