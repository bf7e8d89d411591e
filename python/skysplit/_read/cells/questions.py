"""Errors that say what a file leaves open, rather than what is wrong with it."""

from __future__ import annotations

from typing import Any

from skysplit._errors import InputError


class OpenQuestionError(InputError):
    """Only the user can settle this.

    `trial` holds options that stand for one possible answer. Reading on with them shows what else
    is lacking, so that everything can be asked in one message.
    """

    def __init__(self, message: str, **trial: Any) -> None:
        super().__init__(message)
        self.trial = trial


class NoIrradianceError(OpenQuestionError):
    """The file may be something else than a table of irradiance, as an archive's notes are."""


class DateOrderError(OpenQuestionError):
    """The dates fit both orders of day and month; another file of the set may show which."""
