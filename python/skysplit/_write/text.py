"""Cells of text files, in which a user's words stay words."""

from __future__ import annotations

import re
from collections.abc import Iterable

import pandas as pd

_BREAKS_A_ROW = re.compile(r"[,;\"\x00-\x1f\x7f-\x9f\u2028\u2029]+")
STARTS_A_FORMULA = "=+-@\t\r"


def field(words: str | None) -> str:
    """Words for a header that knows no quoting. A spreadsheet will not run them as a formula."""
    plain = " ".join(_BREAKS_A_ROW.sub(" ", words or "").split()).lstrip(STARTS_A_FORMULA + " ")
    return plain[:100].encode(errors="replace").decode() or "Unnamed"


def numbers(values: pd.Series[float], decimals: int, missing: str = "") -> list[str]:
    # Adding 0.0 turns −0.0 into 0.0.
    return [f"{v:.{decimals}f}" if v == v else missing for v in values.round(decimals) + 0.0]


def lines(rows: Iterable[Iterable[object]], end: str = "\n") -> str:
    return "".join(",".join(map(str, row)) + end for row in rows)
