"""The report's tables, as text that the template escapes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from skysplit._model.catalogue import models

from .analysis import NAMES, Analysis
from .verdict import percent

BEST_MODELS = 10
_NOTHING = "–"


@dataclass(frozen=True)
class Table:
    """The first `text_columns` hold words, and the others numbers."""

    headings: list[str]
    rows: list[list[str]]
    text_columns: int = 1


def availability(analysis: Analysis) -> tuple[list[str], list[tuple[str, list[tuple[str, float]]]]]:
    """The headings; and for each month, its name and its shares as words and as numbers."""
    table = analysis.availability
    months = [
        (name, [(percent(share), share) for share in shares])
        for name, shares in _months(table, table.max(axis="columns") == 0)
    ]
    return [NAMES.get(name, "Sound") for name in table.columns], months


def protocol(analysis: Analysis) -> Table:
    rows = [
        [
            str(test).replace("_", " ") + (" *" if line["unconfirmed"] and test != "all" else ""),
            line["condition"],
            f"{line['input']:,}",
            f"{line['input'] - line['output']:,}",
            _number(line["discarded_percent"], ".2f"),
        ]
        for test, line in analysis.quality.summary.iterrows()
        if line["input"]
    ]
    return Table(["Test", "Condition", "Rows", "Failed", "%"], rows, 2)


def totals(sums: pd.DataFrame) -> Table:
    def cell(month: pd.Series[float], name: str) -> str:
        text, low, high = _number(month[name], ",.1f"), month[f"{name}_low"], month[f"{name}_high"]
        return f"{text} ({low:,.0f}–{high:,.0f})" if high - low >= 1 else text

    months = sums.iloc[:-1]
    lines = list(_months(months, months["coverage"] == 0))
    if len(lines) > 1:
        lines.append(("All", sums.iloc[-1]))
    rows = [
        [name, *(cell(line, n) for n in ("ghi", "dhi", "dni")), percent(line["coverage"])]
        for name, line in lines
    ]
    return Table(["Month", "GHI", "DHI", "DNI", "Coverage"], rows)


def changes(analysis: Analysis) -> Table:
    rows = [
        [
            line["action"],
            NAMES.get(line["column"], line["column"]),
            str(line["reason"]).replace("_", " ").replace("bsrn", "BSRN tests"),
            line["detail"],
            f"{line['rows']:,}",
        ]
        for _, line in analysis.mended.changes.fillna({"column": "", "detail": ""}).iterrows()
    ]
    return Table(["Action", "Column", "Reason", "Detail", "Rows"], rows, 4)


def ranking(scores: pd.DataFrame) -> Table:
    unconfirmed = models()["unconfirmed"]
    rows = [
        [
            f"{name}{' *' if unconfirmed.get(name, False) else ''}",
            *(_number(line[score], ".1f") for score in ("rmse", "rrmse")),
            _number(line["rmbe"], "+.1f"),
        ]
        for name, line in scores.head(BEST_MODELS).iterrows()
    ]
    return Table(["Model", "RMSE (W/m²)", "RMSE (%)", "Bias (%)"], rows)


def _months(
    table: pd.DataFrame, is_empty: pd.Series[bool]
) -> Iterator[tuple[str, pd.Series[float]]]:
    """Each month's name and line. A run of empty months shares one."""
    starts_a_run = ~(is_empty & is_empty.shift(fill_value=False))
    for _, run in table.groupby(starts_a_run.cumsum().to_numpy()):
        ends = dict.fromkeys(f"{month:%b %Y}" for month in run.index[[0, -1]])
        yield " to ".join(ends), run.iloc[0]


def _number(value: float, form: str) -> str:
    return _NOTHING if pd.isna(value) else format(value, form)
