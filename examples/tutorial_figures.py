"""Redraw the tutorial's figures in docs/images, by running the tutorial's own code."""

import os
import re
import shutil
import tempfile
from pathlib import Path

import matplotlib

DOCS = Path(__file__).resolve().parents[1] / "docs"

matplotlib.use("Agg")
matplotlib.rcParams.update({"savefig.dpi": 120, "savefig.bbox": "tight"})
page = (DOCS / "tutorial.md").read_text(encoding="utf-8")
code = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", page))

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    exec(code, {})
    os.chdir(DOCS)
    for figure in Path(folder).glob("*.png"):
        shutil.copy(figure, DOCS / "images")
