"""Asking for everything that a file leaves open in one message."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from skysplit._errors import InputError
from skysplit._read.cells.questions import OpenQuestionError
from skysplit._read.descriptions.options import Options
from skysplit._read.parsing.rows import Reading
from skysplit._time.clock import infer_step

from .context import Given

_MOST_QUESTIONS = 6
_NEEDS_NO_LABEL = pd.Timedelta(minutes=5)
_ABOUT_A_DAY = pd.Timedelta(hours=23)


def lacking(reading: Reading, given: Given, has_site: bool) -> str | None:
    """Sentences that ask for the site, the zone and the label, as far as nobody has given them."""
    layout = reading.layout
    wanted = {}
    if given.site is None and not has_site:
        wanted["where the station is"] = "site=Site(latitude, longitude, altitude=...)"
    if given.tz is None and layout.tz is None and reading.index.tz is None:
        wanted["the time zone of its stamps"] = (
            "tz= ('UTC', 'UTC+1' for a clock that stays on winter time, or a name such as "
            "'Europe/Rome' for one that changes)"
        )
    has_label = given.label or layout.label or layout.usual_label or given.accumulated
    if has_label and not wanted:
        return None
    step = given.step or layout.step or infer_step(reading.index)
    within_days = isinstance(step, pd.Timedelta) and step < _ABOUT_A_DAY
    if not has_label and isinstance(step, pd.Timedelta) and _NEEDS_NO_LABEL < step < _ABOUT_A_DAY:
        wanted["what a stamp marks"] = "label= ('start', 'center', 'end' or 'instant')"
    if not wanted:
        return None
    question = f"It does not say {' or '.join(wanted)}. Pass {' and '.join(wanted.values())}."
    main = next(iter(reading.quantities.values()))
    if main.unit is None and step is not None and not within_days:
        question += f" {main.title} has no unit: unless it is a mean in W/m², pass units= too."
    return question


def with_all_that_is_lacking(
    error: OpenQuestionError, read: Callable[[Options], Reading], options: Options, given: Given
) -> InputError:
    """The error, with the questions that would come up next once it was answered."""
    questions, last = [str(error)], error
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of answers that are only being tried
        while last.trial and len(questions) < _MOST_QUESTIONS:
            options = _answered(options, last.trial)
            try:
                reading = read(options)
            except OpenQuestionError as question:
                if not question.trial or str(question) in questions:
                    break
                questions.append(str(last := question))
            except InputError:
                break
            else:
                questions.append(lacking(reading, given, reading.layout.site is not None) or "")
                break
    error.args = (" Also: ".join(filter(None, questions)),)
    return error


def _answered(options: Options, trial: dict[str, Any]) -> Options:
    merged: dict[str, Any] = {
        name: {**getattr(options, name), **value} if isinstance(value, dict) else value
        for name, value in trial.items()
    }
    return replace(options, **merged)
