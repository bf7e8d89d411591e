"""The manual stays true: its examples run, its links hold, and its docstrings are whole."""

import doctest
import importlib
import inspect
import pkgutil
import re
import shlex
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
import xarray as xr
from examples.refresh_manual import EXAMPLE, printed_by

import skysplit as sk
from skysplit._cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
PAGES = [page for page in PAGES if "_build" not in page.parts]
FIRST_STEPS = [ROOT / "docs" / "tutorial.md", *(ROOT / "docs" / "guides").glob("*.md")]
NUMBER = re.compile(r"[-+]?\d+(?:\.(\d+))?")
matplotlib.use("Agg")


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.stem)


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def assert_same_output(printed, shown):
    """Processors differ in the last bits, which may move a number's last digit."""
    assert NUMBER.sub(" # ", printed).split() == NUMBER.sub(" # ", shown).split()
    for found, expected in zip(NUMBER.finditer(printed), NUMBER.finditer(shown), strict=True):
        last_digit = 10.0 ** -len(expected[1] or "")
        assert abs(float(found[0]) - float(expected[0])) < 1.5 * last_digit, printed


@each([page for page in PAGES if blocks(page, "python")])
def test_python_examples_run_and_print_what_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SKYSPLIT_DATA", raising=False)
    names = {"__name__": "__main__"}
    for example in EXAMPLE.finditer(page.read_text(encoding="utf-8")):
        printed = printed_by(example["code"], names)
        if example["shown"] is not None:
            assert_same_output(printed, example["shown"])
        elif page in FIRST_STEPS:
            assert "Warning: " not in printed, "a newcomer would meet a warning that is not shown"
    plt.close("all")


def commands(page):
    lines = "".join(blocks(page, "(?:sh|bash|console)")).replace("\\\n", " ").splitlines()
    found = (re.search(r"(?:^|\| *|^\$ )skysplit ([^|<>]*)", line) for line in lines)
    return [shlex.split(match[1], comments=True) for match in found if match]


def write_input(name, words):
    """A synthetic file of the kind that a command reads, at 46.5°N 11.3°E."""
    frame = sk.datasets.synthetic(sk.Site(46.5, 11.3, climate="C"), days=120).frame
    if name == "bare.csv":
        frame[["dhi", "ghi"]].to_csv(name, header=False, date_format="%d/%m/%Y %H:%M")
    elif name.endswith(".csv"):
        frame.rename_axis("time").to_csv(name)
    elif name.endswith(".nc"):
        joules = 3600 * frame["ghi"].iloc[: 10 * 24].tz_convert(None).rename_axis("time")
        if "--accumulated" in words:
            joules = joules.groupby(joules.index.date).cumsum()
        grid = xr.DataArray(joules.shift(freq="1h"), name="ssrd", attrs={"units": "J m**-2"})
        grid.expand_dims(latitude=[46.5, 46.25], longitude=[11.25, 11.5]).to_netcdf(name)


@each([page for page in PAGES if commands(page)])
def test_commands_run_on_a_synthetic_file(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for command in commands(page):
        words = [word.replace("*", "01") if word.endswith(".nc") else word for word in command]
        if len(words) > 1 and not Path(words[1]).exists():
            write_input(words[1], words)
        assert main(words) == 0, f"{shlex.join(words)}: {capsys.readouterr().err}"


def test_docstring_examples_give_what_they_show(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = pkgutil.walk_packages(sk.__path__, "skysplit.")
    modules = [importlib.import_module(m.name) for m in found if not m.name.endswith("__main__")]
    results = [doctest.testmod(module) for module in modules]
    plt.close("all")
    assert sum(result.attempted for result in results) > 5
    assert not any(result.failed for result in results)


@each(PAGES)
def test_links_lead_to_files_that_exist(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    paths = [page.relative_to(ROOT).as_posix() for page in PAGES[1:] if page.name != "index.md"]
    assert [path for path in paths if f"({path})" not in readme] == []


def test_the_tutorial_and_the_guides_stay_short():
    assert sum(len(page.read_text(encoding="utf-8").split()) for page in FIRST_STEPS) < 8000


def test_the_catalogue_page_has_a_section_for_every_model():
    page = (ROOT / "docs" / "reference" / "catalogue.md").read_text(encoding="utf-8")
    models = {name.split(":")[0] for name in sk.models().index}
    assert sorted(re.findall(r"(?m)^### (.*)", page)) == sorted(models)


def public_names():
    for prefix, module in {"": sk, "plot.": sk.plot, "datasets.": sk.datasets}.items():
        for name in module.__all__:
            if not name.startswith("_"):
                yield prefix + name, getattr(module, name)


def public_calls():
    for name, thing in public_names():
        if inspect.isfunction(thing) or thing in (sk.Band, sk.Plane, sk.Site, sk.Station):
            yield name, thing
        if inspect.isclass(thing) and thing is not sk.Flag:
            for member, value in vars(thing).items():
                is_method = inspect.isfunction(value) or isinstance(value, classmethod)
                if is_method and not member.startswith("_"):
                    yield f"{name}.{member}", getattr(thing, member)


def test_the_api_reference_lists_every_public_name():
    page = (ROOT / "docs" / "reference" / "api.rst").read_text(encoding="utf-8")
    assert set(re.findall(r"(?m)^   ([\w.]+)$", page)) == set(dict(public_names()))


def test_every_public_class_and_property_is_described():
    classes = [thing for _, thing in public_names() if inspect.isclass(thing)]
    members = [member for one in classes for member in vars(one).items()]
    properties = [one for name, one in members if isinstance(one, property) and name[0] != "_"]
    assert [one for one in classes + properties if not one.__doc__] == []


@pytest.mark.parametrize("call", [pytest.param(call, id=name) for name, call in public_calls()])
def test_a_public_call_has_a_whole_numpydoc_docstring(call):
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(call))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    signature = inspect.signature(call)

    heads = re.findall(r"(?m)^(\S.*?)(?: :.*)?$", sections.get("Parameters", ""))
    described = {name.strip(" *\\") for head in heads for name in head.split(",")}
    assert described == set(signature.parameters) - {"self"}
    if not inspect.isclass(call) and signature.return_annotation not in (None, "None"):
        assert "Returns" in sections
    assert ">>> " in sections.get("Examples", "")
