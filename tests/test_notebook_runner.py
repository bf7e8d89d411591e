import subprocess
import sys
from pathlib import Path

import pytest

nbformat = pytest.importorskip("nbformat")
pytest.importorskip("nbclient")
RUNNER = Path(__file__).parents[1] / "notebooks" / "run.py"


def test_only_a_sound_notebook_is_written_and_without_this_machine(tmp_path):
    sources = {
        "sound": "import sys\nsys.stderr.write('\\r50%\\r')\nprint('mind this')",
        "wrong": "assert 1 == 2",
        "warned": "import warnings\nwarnings.warn('odd rows')",
        "leaky": "import sys\nprint(sys.prefix + '/lib')",
    }
    paths = {name: tmp_path / f"{name}.ipynb" for name in sources}
    for name, source in sources.items():
        cells = [nbformat.v4.new_code_cell(source)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), paths[name])
    done = subprocess.run([sys.executable, RUNNER, *paths.values()], capture_output=True, text=True)
    assert done.returncode == 1
    assert "AssertionError" in done.stdout
    assert "a path of this machine" in done.stdout
    assert "a raw warning" in done.stdout
    cells = {name: nbformat.read(path, 4).cells[0] for name, path in paths.items()}
    assert [output.text for output in cells["sound"].outputs] == ["mind this\n"]
    assert cells["sound"].metadata == {}
    assert cells["wrong"].outputs == cells["warned"].outputs == cells["leaky"].outputs == []
