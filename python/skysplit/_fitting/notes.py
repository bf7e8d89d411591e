"""Words for the rows that were left out, and for what the data could not settle."""

from __future__ import annotations

from skysplit import _core
from skysplit._errors import DataWarning, FitWarning, warn

_DOUBTS = {
    "few_rows": "Too few rows fall in the branch or piece of {}: kept at the starting value.",
    "empty": "No row falls in the cell of {}: set to the mean isotropic factor.",
    "redundant": "The predictor of {} is constant, or follows from the others, in these rows: kept "
    "at the starting value.",
    "unidentified": "Other values of {} fit these rows equally well: kept where the fit stopped.",
    "runaway": "The rows do not bound {}, which ran away: kept at the starting value.",
    "uncertain": "The rows hardly settle {}: it moved far, on little evidence.",
}
_MORE_DATA = "Give more varied data, or use fixed=."
# The note on each way of not converging, and its cure.
_FAILURES = {
    "iteration_limit": ("The fit did not converge within its limit of iterations.", _MORE_DATA),
    "bias_remains": (
        "The fit could not bring the bias to zero.",
        "Widen the bounds, fix fewer coefficients, or leave out unbiased=True.",
    ),
}
_MOST_NAMES_SHOWN = 8
_TOLERATED_SHARE = 0.001


def warn_of_impossible(count: int, where: str) -> None:
    if count:
        rows = "1 row" if count == 1 else f"{count:,} rows"
        warn(
            f"Left out {rows} of {where} with an impossible measurement, such as a diffuse "
            "fraction below −0.2 or above 1.2. Others may be wrong too: hide them with "
            "station.where(sk.check(station).passed).",
            DataWarning,
        )


def warn_of_implausible(outcome: _core.Outcome) -> None:
    if outcome["implausible_rows"] > _TOLERATED_SHARE * outcome["rows"]:
        warn(
            f"In {outcome['implausible_rows']:,} of {outcome['rows']:,} rows the measured "
            "diffuse is not plausible beside the band's reading, and such rows sway least "
            "squares. Hide them with station.where(), or pass loss='logistic'.",
            DataWarning,
        )


def notes_on(outcome: _core.Outcome, model_name: str) -> tuple[str, ...]:
    """A sentence for each doubt. Each is also a warning, but for a bound that was reached."""
    warned = [(_note(outcome, doubt, text), _MORE_DATA) for doubt, text in _DOUBTS.items()]
    for stop, (sentence, cure) in _FAILURES.items():
        if count := outcome["failures"].count(stop):
            warned.append((sentence + _how_often(count, outcome), cure))
    for note, cure in warned:
        if note:
            warn(f"{model_name}: {note} {cure}", FitWarning)
    on_bound = _note(outcome, "on_bound", "The fit ended on a bound of {}.")
    return tuple(note for note in (*dict(warned), on_bound) if note)


def _note(outcome: _core.Outcome, doubt: str, sentence: str) -> str | None:
    found = [(fit, coefficient) for fit, coefficient, why in outcome["doubts"] if why == doubt]
    if not found:
        return None
    names = [outcome["names"][i] for i in sorted({coefficient for _, coefficient in found})]
    if len(names) > _MOST_NAMES_SHOWN:
        names[_MOST_NAMES_SHOWN:] = [f"and {len(names) - _MOST_NAMES_SHOWN} more"]
    return sentence.format(", ".join(names)) + _how_often(len({fit for fit, _ in found}), outcome)


def _how_often(count: int, outcome: _core.Outcome) -> str:
    return f" (In {count} of {outcome['fits']} splits.)" if outcome["fits"] > 1 else ""
