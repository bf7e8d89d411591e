"""Writes the two pages that come from the package itself. Run: python docs/generate.py"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import skysplit as sk

HERE = Path(__file__).parent
STAMP = "<!-- Written by docs/generate.py from {}. Edit those, and run it again. -->"
SECTIONS = ("Args", "Attributes", "Returns", "Raises", "Warns", "Examples")


def row(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"


def table(*header: str) -> Iterator[str]:
    yield from ("", row(*header), row(*["---"] * len(header)))


def catalogue() -> Iterator[str]:
    yield from (STAMP.format("the coefficient sets"), "", "# Catalogue", "")
    yield (
        "Every model and set, as `sk.models()` gives them; "
        "[Choosing a model](../explanation/choosing.md) says "
        "which to take. A separation model gives the diffuse fraction, held within 0 to 1, and a "
        "shadow-band model the factor on the band's reading. Coefficients are named for what they "
        "multiply, so in `kt·kt` the first is a coefficient and the second the clearness index. "
        '`sk.model("name:set").coefficients` gives their values.'
    )
    sets = sk.models()
    for name, family in sets.groupby(sets.index.str.split(":").str[0], sort=False):
        first = family.iloc[0]
        predictors = ", ".join(f"`{predictor}`" for predictor in first["predictors"])
        yield from ("", f"## {name}", "", f"{first['equation']}.", "", f"Predictors: {predictors}.")
        yield from table("Set", "Step", "Real time", "Fitted in", "Source")
        for full_name, entry in family.iterrows():
            note = f"**Unconfirmed.** {entry['note']}" if entry["unconfirmed"] else entry["note"]
            source = f"{entry['reference'].rstrip('.')}. {note}".strip()
            real_time = "yes" if entry["real_time"] else "no"
            yield row(f"`{full_name}`", entry["step"], real_time, entry["region"], source)
    yield from ("", "## Predictors", "", "`sk.predictors(station, names)` computes any of these.")
    yield from table("Name", "Meaning")
    yield from (row(f"`{name}`", about) for name, about, _ in sk._core.glossary())


def markdown(docstring: str) -> str:
    """A docstring in Google's layout, with its sections as lists."""
    parts = re.split(rf"(?m)^({'|'.join(SECTIONS)}):\n", docstring)
    blocks = [parts[0].strip()]
    for title, body in zip(parts[1::2], parts[2::2], strict=True):
        body = textwrap.dedent(body).strip()
        if title == "Examples":
            blocks.append(f"```pycon\n{body}\n```")
        elif title == "Returns":
            blocks.append(f"Returns: {body}")
        else:
            items = re.sub(r"(?m)^(\*{0,2}\w+): ", r"- `\1`: ", body).replace("\n    ", "\n  ")
            blocks.append(items if title == "Args" else f"{title}:\n\n{items}")
    return "\n\n".join(blocks)


def call(name: str, function: object) -> str:
    signature = inspect.signature(function)
    shown = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    return f"{name}{signature.replace(parameters=shown, return_annotation=signature.empty)}"


def entry(name: str, thing: object) -> Iterator[str]:
    is_made_by_users = thing in (sk.Site, sk.Station, sk.Band)
    head = call(name, thing) if inspect.isfunction(thing) or is_made_by_users else name
    yield from ("", f"### {name}", "", f"`sk.{head}`", "", markdown(inspect.getdoc(thing)))
    members = vars(thing).items() if inspect.isclass(thing) else ()
    for member, value in members:
        is_method = inspect.isfunction(value) or isinstance(value, classmethod)
        if not member.startswith("_") and (is_method or isinstance(value, property)):
            bound = getattr(thing, member)
            head = call(member, bound) if is_method else member
            yield from ("", f"**`.{head}`** {markdown(inspect.getdoc(bound))}")


def public(module: ModuleType) -> dict[str, object]:
    return {name: getattr(module, name) for name in module.__all__ if not name.startswith("_")}


def reference() -> Iterator[str]:
    yield from (STAMP.format("the docstrings"), "", "# API reference", "")
    yield "Everything public, after `import skysplit as sk`. Other names may change at any time."
    for title, prefix, things in [
        ("Functions", "", {k: v for k, v in public(sk).items() if not inspect.isclass(v)}),
        ("Classes", "", {k: v for k, v in public(sk).items() if inspect.isclass(v)}),
        ("Plots", "plot.", public(sk.plot)),
        ("Data sets", "datasets.", public(sk.datasets)),
    ]:
        yield from ("", f"## {title}")
        for name, thing in things.items():
            yield from entry(prefix + name, thing)


def pages() -> dict[Path, str]:
    lines = {"reference/catalogue.md": catalogue(), "api.md": reference()}
    return {HERE / name: "\n".join(page) + "\n" for name, page in lines.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
