"""Run the examples of some pages, and renew their outputs and figures: refresh_manual.py PAGE...

An output is a `text` block straight after a `python` block. A figure is a PNG file that an example
saves, and that the page shows from docs/images.
"""

import contextlib
import io
import os
import re
import shutil
import sys
import tempfile
import textwrap
import warnings
from pathlib import Path

import matplotlib

import skysplit as sk

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
EXAMPLE = re.compile(r"(?ms)^```python\n(?P<code>.*?)^```\n(?:\n```text\n(?P<shown>.*?)^```\n)?")


def printed_by(code: str, names: dict) -> str:
    """What an example prints, after the warnings that skysplit gives for it."""
    with (
        contextlib.redirect_stdout(io.StringIO()) as output,
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", sk.SkysplitWarning)
        exec(code, names)
    ours = [one for one in caught if issubclass(one.category, sk.SkysplitWarning)]
    lines = [textwrap.fill(f"{one.category.__name__}: {one.message}", 80) for one in ours]
    return "".join(line.rstrip() + "\n" for line in lines + output.getvalue().splitlines())


def refresh(page: Path) -> None:
    names = {"__name__": "__main__"}

    def renewed(example: re.Match) -> str:
        printed = printed_by(example["code"], names)
        if example["shown"] is None:
            return example[0]
        return f"```python\n{example['code']}```\n\n```text\n{printed}```\n"

    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        text = EXAMPLE.sub(renewed, page.read_text(encoding="utf-8"))
        os.chdir(page.parent)
        for figure in Path(folder).glob("*.png"):
            if f"images/{figure.name})" in text:
                shutil.copy(figure, IMAGES)
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    matplotlib.use("Agg")
    matplotlib.rcParams.update({"savefig.dpi": 110, "savefig.bbox": "tight"})
    for path in [Path(name).resolve() for name in sys.argv[1:]]:
        refresh(path)
