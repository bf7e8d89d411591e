"""Adds every model, set and predictor to the catalogue's page while the site is built."""

from collections.abc import Iterator

import skysplit as sk

PAGE = "docs/reference/catalogue"


def row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"


def table(*header: str) -> Iterator[str]:
    yield from ("", row(*header), row(*["---"] * len(header)))


def sections() -> Iterator[str]:
    yield from ("", "## Predictors", "", "`sk.predictors(station, names)` computes any of these.")
    yield from table("Name", "Meaning")
    yield from (row(f"`{name}`", about) for name, about, _ in sk._core.glossary())
    sets = sk.models()
    for name, family in sets.groupby(sets.index.str.split(":").str[0], sort=False):
        first = family.iloc[0]
        equation = first["equation"].replace("*", r"\*")
        predictors = ", ".join(f"`{predictor}`" for predictor in first["predictors"])
        yield from ("", f"## {name}", "", f"{equation}.", "", f"Predictors: {predictors}.")
        yield from table("Set", "Step", "Real time", "Fitted in", "Source")
        for full_name, entry in family.iterrows():
            note = f"**Unconfirmed.** {entry['note']}" if entry["unconfirmed"] else entry["note"]
            source = f"{entry['reference'].rstrip('.')}. {note}".strip()
            real_time = "yes" if entry["real_time"] else "no"
            yield row(f"`{full_name}`", entry["step"], real_time, entry["region"], source)


def _extend(app, name, source):
    if name == PAGE:
        source[0] += "\n".join(sections()) + "\n"


def setup(app):
    app.connect("source-read", _extend)
    # Sphinx cannot see that the package has changed, so the page is always read again.
    app.connect("env-get-outdated", lambda *_: [PAGE])
    return {"parallel_read_safe": True}
