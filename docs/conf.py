"""The manual's site. `make docs` builds it into docs/_build/html.

Its source is the whole repository, so that a link between the README, a page and a notebook is the
same relative path on the site as in a clone.
"""

import shutil
import sys
from pathlib import Path

import skysplit

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS / "_ext"))

project = "skysplit"
release = skysplit.__version__
html_title = "skysplit"

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "myst_nb",
    "numpydoc",
    "sphinx_copybutton",
    "sphinx-mathjax-offline",
    "api_links",
    "catalogue_page",
]

root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/**", "notebooks/*.ipynb"]
exclude_patterns = [".*", "target", "docs/_*"]
templates_path = [str(DOCS / "_templates")]

myst_enable_extensions = ["deflist", "dollarmath"]
myst_heading_anchors = 4
# The notebooks' stored outputs come from measured stations, which a build does not have.
nb_execution_mode = "off"
nb_merge_streams = True
# Quotes stay straight, since a reader may copy "auto" into code.
smartquotes = False

default_role = "code"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
# `model` and `Model` would share one file where names ignore case.
autosummary_filename_map = {
    "skysplit.Model": "skysplit.Model-class",
    "skysplit.Fit": "skysplit.Fit-class",
}
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_theme_options = {
    "navbar_align": "left",
    "header_links_before_dropdown": 6,
    "footer_start": ["sphinx-version"],
    "secondary_sidebar_items": ["page-toc"],
}
html_sidebars = {"README": [], "CONTRIBUTING": [], "docs/tutorial": []}
html_static_path = ["_static"]
html_css_files = ["skysplit.css"]
html_copy_source = False
html_show_copyright = False
copybutton_selector = "div:not(.highlight-text, .output) > div.highlight > pre"
copybutton_exclude = ".gp, .go"  # prompts, and the output of a docstring's example

_PARTS = """
```{toctree}
:hidden:

Tutorial <docs/tutorial>
docs/guides/index
docs/explanation/index
docs/reference/index
docs/notebooks
CONTRIBUTING
```
"""


def _add_parts(app, name, source):
    """The README is the home page, but GitHub and PyPI would show a toctree in it as code."""
    if name == root_doc:
        source[0] += _PARTS


def _copy_home_page(app, error):
    if error is None and app.builder.format == "html":
        shutil.copy(app.outdir / "README.html", app.outdir / "index.html")


def setup(app):
    app.connect("source-read", _add_parts)
    app.connect("build-finished", _copy_home_page)
