"""Plots on matplotlib. Each takes `ax=`, or else makes a figure, and returns the axes."""

from skysplit._errors import import_extra

import_extra("matplotlib", "plot")

from ._agreement import distributions, estimated_vs_measured, residual_qq  # noqa: E402
from ._days import components, flags  # noqa: E402
from ._density import density  # noqa: E402
from ._fraction import diffuse_fraction  # noqa: E402
from ._horizon import horizon  # noqa: E402
from ._scores import scores  # noqa: E402

__all__ = [
    "components",
    "density",
    "diffuse_fraction",
    "distributions",
    "estimated_vs_measured",
    "flags",
    "horizon",
    "residual_qq",
    "scores",
]
