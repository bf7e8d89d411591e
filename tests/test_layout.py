"""The package stays small in each folder, and open to editors and to Jupyter's `??`."""

import ast
import inspect
import subprocess
import sys
from pathlib import Path

import pytest

import skysplit as sk

PACKAGE = Path(sk.__file__).parent


def test_no_folder_has_too_many_modules():
    for marker in PACKAGE.rglob("__init__.py"):
        most = 8 if marker.parent == PACKAGE else 16
        modules = [path for path in marker.parent.glob("*.py") if path != marker]
        assert len(modules) <= most, marker.parent


@pytest.mark.parametrize("name", sorted(set(sk.__all__) - {"__version__"}))
def test_the_source_of_a_public_name_can_be_shown(name):
    assert f" {name}" in inspect.getsource(getattr(sk, name))


def test_the_overloads_of_separate_spell_out_its_keywords():
    tree = ast.parse(inspect.getsource(inspect.getmodule(sk.separate)))
    versions = [node for node in tree.body if getattr(node, "name", None) == "separate"]
    assert len(versions) > 2
    for version in versions:
        names = [argument.arg for argument in version.args.args + version.args.kwonlyargs]
        is_for_grids = ast.unparse(version.returns) == "xr.Dataset"
        assert names + ["plane"] * is_for_grids == list(inspect.signature(sk.separate).parameters)


def test_the_stubs_name_what_the_compiled_core_has():
    declared = set()
    for node in ast.parse((PACKAGE / "_core.pyi").read_text(encoding="utf-8")).body:
        if isinstance(node, ast.AnnAssign):
            declared.add(node.target.id)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            is_real = "type_check_only" not in map(ast.unparse, node.decorator_list)
            declared.update([node.name] if is_real else [])
    assert declared == set(sk._core.__all__)


def test_looking_up_a_climate_leaves_the_hosts_limit_on_images_alone():
    script = (
        "from PIL import Image\n"
        "import skysplit as sk\n"
        "Image.MAX_IMAGE_PIXELS = 1000\n"
        "assert sk.Site(22.8, 5.5).climate == 'B'\n"
        "assert Image.MAX_IMAGE_PIXELS == 1000"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
