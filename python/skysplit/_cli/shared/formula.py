"""The flags that give `skysplit fit` a formula in place of a model's name."""

from __future__ import annotations

import argparse

from skysplit._errors import InputError
from skysplit._model.catalogue import ModelLike
from skysplit._model.formula import KINDS, formula

_EXAMPLES = {"start": "a=-5,b=8", "bounds": "a=-9:0,b=0:"}


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("a model of your own").add_argument
    add(
        "--formula",
        metavar="TEXT",
        help="over coefficients, predictors and the file's columns, such as "
        "'1 / (1 + exp(a + b*clearness_index))'",
    )
    add(
        "--start",
        metavar="NAME=VALUE,...",
        action="append",
        help=f"the coefficients and their starting values, as in {_EXAMPLES['start']}",
    )
    add(
        "--bounds",
        metavar="NAME=LOW:HIGH,...",
        action="append",
        help=f"limits of coefficients, as in {_EXAMPLES['bounds']} (an end left out is open)",
    )
    add("--kind", choices=KINDS, help="what the formula gives (default: separation)")
    add("--name", help="the model's name (default: formula)")


def model_of(arguments: argparse.Namespace) -> ModelLike:
    """The formula if there is one, else `--model`."""
    if arguments.formula is None:
        for flag in ("start", "bounds", "kind", "name"):
            if getattr(arguments, flag) is not None:
                raise InputError(f"--{flag} goes with --formula. Give that too, or leave it out.")
        return "auto" if arguments.model is None else str(arguments.model)
    if arguments.model is not None:
        raise InputError("Give --formula or --model, not both.")
    if arguments.start is None:
        raise InputError(f"--formula needs its coefficients, as in --start {_EXAMPLES['start']}.")
    start, bounds = _pairs("start", arguments.start), _pairs("bounds", arguments.bounds or [])
    return formula(
        arguments.formula,
        {name: _number("start", text) for name, text in start.items()},
        name=arguments.name or "formula",
        kind=arguments.kind or "separation",
        bounds={name: _ends(text) for name, text in bounds.items()},
    )


def _pairs(flag: str, texts: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for pair in (pair for text in texts for pair in text.split(",")):
        name, sign, value = (part.strip() for part in pair.partition("="))
        if not sign:
            raise _mistake(flag, pair)
        if name in pairs:
            raise InputError(f"--{flag} gives {name!r} twice. Keep one.")
        pairs[name] = value
    return pairs


def _ends(text: str) -> tuple[float | None, float | None]:
    if text.count(":") != 1:
        raise _mistake("bounds", text)
    low, high = (_number("bounds", end) if end.strip() else None for end in text.split(":"))
    return low, high


def _number(flag: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise _mistake(flag, text) from None


def _mistake(flag: str, text: str) -> InputError:
    return InputError(f"--{flag} takes pairs such as {_EXAMPLES[flag]}, and {text!r} does not fit.")
