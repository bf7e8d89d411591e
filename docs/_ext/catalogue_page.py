"""Adds each model's coefficients and sets, and every predictor, to the catalogue's page."""

import re
from collections.abc import Iterator

import numpy as np

import skysplit as sk

PAGE = "docs/reference/catalogue"
_MODEL_SECTION = re.compile(r"(?ms)^### (\w+)\n.*?(?=^##|\Z)")
_MOST_COEFFICIENTS_SHOWN = 16


def row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"


def table(*header: str) -> Iterator[str]:
    yield from ("", row(*header), row(*["---"] * len(header)))


def digits(value: float) -> str:
    return np.format_float_positional(value, trim="-")


def model_facts(model: str) -> Iterator[str]:
    sets = sk.models().filter(regex=f"^{model}:", axis=0)
    predictors = ", ".join(f"`{name}`" for name in sets["predictors"].iloc[0])
    yield from ("", f"**Predictors:** {predictors}.", "")
    coefficients = sk.model(sets.index[0]).coefficients
    if 0 < len(coefficients) <= _MOST_COEFFICIENTS_SHOWN:
        terms = enumerate(coefficients.items())
        listed = ", ".join(
            f"$c_{{{i}}} = {digits(value)}$ (`{name}`)" for i, (name, value) in terms
        )
        yield f"**Coefficients of `{sets.index[0]}`:** {listed}."
    yield from table("Set", "Step", "Real time", "Fitted in", "Source")
    for name, entry in sets.iterrows():
        note = f"**Unconfirmed.** {entry['note']}" if entry["unconfirmed"] else entry["note"]
        source = f"{entry['reference'].rstrip('.')}. {note}".strip()
        real_time = "yes" if entry["real_time"] else "no"
        yield row(f"`{name}`", entry["step"], real_time, entry["region"], source)
    yield from ("", "")


def predictor_table() -> Iterator[str]:
    yield from ("## Predictors", "", "`sk.predictors(station, names)` computes any of these.")
    yield from table("Name", "Meaning")
    yield from (row(f"`{name}`", about) for name, about, _ in sk._core.glossary())


def _extend(app, name, source):
    if name == PAGE:
        page = _MODEL_SECTION.sub(lambda one: one[0] + "\n".join(model_facts(one[1])), source[0])
        source[0] = page + "\n".join(predictor_table()) + "\n"


def setup(app):
    app.connect("source-read", _extend)
    # Sphinx cannot see that the package has changed, so the page is always read again.
    app.connect("env-get-outdated", lambda *_: [PAGE])
    return {"parallel_read_safe": True}
