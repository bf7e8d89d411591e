"""Execute the notebooks, two at a time, and fail if any cell does.

python notebooks/run.py                  # all of them, with their outputs written in place
python notebooks/run.py barni laiti      # some
python notebooks/run.py --check          # without changing any file
"""

from __future__ import annotations

import argparse
import base64
import io
import os
import re
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from PIL import Image
from traitlets.config import Config

from skysplit._base.files import replacing

FOLDER = Path(__file__).resolve().parent
LARGEST = 750_000
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
WARNING = re.compile(r"^.*?:\d+: (\w*Warning: .*\n)(?:  .*\n)?", re.MULTILINE)
OUR_WARNING = re.compile(r"\b(?:Data|Fit|Model)Warning: .*")
ANY_WARNING = re.compile(r"\b\w*Warning: .*")
PROGRESS = re.compile(r"\r[^\n]*\r")
PICTURE = re.compile(r'"image/\w+": "[^"]*"')
COLOUR = re.compile(r"\x1b\[[\d;]*m")


def execute(path: Path, *, write: bool) -> str | None:
    """Run one notebook, and say what went wrong, if anything."""
    notebook = nbformat.read(path, as_version=4)
    try:
        run_cells(notebook, path.parent)
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        return COLOUR.sub("", str(error))
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    # A new release of some library should not fail a check, but its warnings must not be stored.
    unwanted = ANY_WARNING if write else OUR_WARNING
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = tidied(cell.outputs)
            for output in cell.outputs:
                if warning := unwanted.search(output.get("text", "")):
                    return f"It shows a raw warning. Mend its cause: {warning[0]}"
                if "image/png" in output.get("data", {}):
                    output.data["image/png"] = smaller(output.data["image/png"])
    text = nbformat.writes(notebook) + "\n"
    if len(text.encode()) > LARGEST:
        return f"It takes {len(text.encode()):,} bytes, over the limit of {LARGEST:,}."
    words = PICTURE.sub("", text)
    if leak := next((folder for folder in local_folders() if folder in words), None):
        return f"It shows a path of this machine: {leak}"
    if write:
        with replacing(path) as file:
            file.write(text)
    return None


def run_cells(notebook: nbformat.NotebookNode, folder: Path) -> None:
    # Another backend would leave the figures out of the notebook.
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    with tempfile.TemporaryDirectory() as sockets:
        # Sockets in a private folder: two kernels that start together may pick the same port.
        private = {"transport": "ipc", "ip": f"{sockets}/kernel"} if os.name == "posix" else {}
        config = Config({"KernelManager": private})
        client = NotebookClient(notebook, timeout=900, record_timing=False, config=config)
        client.execute(cwd=str(folder), env=environment)


def tidied(outputs: list[nbformat.NotebookNode]) -> list[nbformat.NotebookNode]:
    """Without what differs from run to run: breaks in streams, progress bars, warnings' paths."""
    joined: list[nbformat.NotebookNode] = []
    for output in outputs:
        if joined and "name" in output and joined[-1].get("name") == output.name:
            joined[-1].text += output.text
        else:
            joined.append(output)
    for output in joined:
        if output.get("name") == "stderr":
            output.text = PROGRESS.sub("", WARNING.sub(r"\1", output.text))
    return [output for output in joined if output.get("text", "kept").strip()]


def smaller(png: str) -> str:
    """A picture in base 64, reduced to 256 colours, which takes about a third of the bytes."""
    picture, written = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(written, "png", optimize=True)
    return base64.b64encode(written.getvalue()).decode()


def local_folders() -> list[str]:
    folders = [FOLDER.parent, Path.home(), sys.prefix, tempfile.gettempdir()]
    folders += filter(None, [os.environ.get("SKYSPLIT_DATA")])
    return [str(folder) for folder in folders if Path(folder).name]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="notebooks, by name or path; by default all")
    parser.add_argument("--check", action="store_true", help="leave the files as they are")
    options = parser.parse_args()
    paths = [Path(n) if n.endswith(".ipynb") else FOLDER / f"{n}.ipynb" for n in options.names]
    if missing := [path.name for path in paths if not path.is_file()]:
        parser.error(f"there is no {', '.join(missing)}")

    def report(path: Path) -> bool:
        start = time.perf_counter()
        fault = execute(path, write=not options.check)
        outcome = "ok" if fault is None else f"FAILED\n{fault}"
        print(f"{path.stem}: {time.perf_counter() - start:.0f} s, {outcome}", flush=True)
        return fault is None

    with ThreadPoolExecutor(2) as pool:
        passed = list(pool.map(report, paths or sorted(FOLDER.glob("*.ipynb"))))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
