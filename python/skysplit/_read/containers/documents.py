"""JSON, whose longest list is the table and whose single values are the titles."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from skysplit._errors import InputError
from skysplit._read.cells import limits
from skysplit._read.cells.questions import NoIrradianceError
from skysplit._read.cells.table import FrameTable, Row, Table, cell_text

_DEEPEST = 6


def parse_document(text: bytes) -> Any:
    limits.check_document(len(text))
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The JSON is damaged or cut short ({error}). Fetch it again.") from error


def document_table(document: Any, names_irradiance: Callable[[str], bool]) -> Table:
    """The longest table that names an irradiance, or else the longest."""
    tables = list(_tables(document, {}, 0))
    if not tables:
        raise NoIrradianceError("It is JSON without a list of rows. Save the data as CSV.")
    with_irradiance = [found for found in tables if any(map(names_irradiance, found[0].columns))]
    if isinstance(document, list) and len(with_irradiance) > 1:
        raise InputError(
            f"It holds {len(with_irradiance)} places. Save or download each as its own file."
        )
    frame, parent = max(with_irradiance or tables, key=lambda found: len(found[0]))
    return FrameTable(frame, titles=single_values(parent or document))


def single_values(node: Any, depth: int = 0) -> list[Row]:
    """Each key that has one number or text, with that value."""
    if not isinstance(node, dict) or depth > _DEEPEST:
        return []
    rows: list[Row] = []
    for key, value in list(node.items())[: limits.HEAD_LINES]:
        if isinstance(value, str | int | float):
            rows.append([key, cell_text(value)])
        elif not key.endswith("units"):
            rows += single_values(value, depth + 1)
    return rows[: limits.HEAD_LINES]


def _tables(node: Any, top: Any, depth: int) -> Iterator[tuple[pd.DataFrame, Any]]:
    """Each table, with the outermost object that holds it."""
    if depth > _DEEPEST:
        return
    if isinstance(node, list) and node and all(isinstance(row, dict) for row in node):
        if any(isinstance(value, dict) for value in node[0].values()) and len(node) < 100:
            inner = [found for row in node for found in _tables(row, top, depth + 1)]
            if inner:
                yield from inner
                return
        limits.check_shape(len(node), len({key for row in node for key in row}))
        yield _flat(pd.DataFrame(node)), top
    elif isinstance(node, dict):
        top = top or node
        for key, value in node.items():
            for frame, parent in _tables(value, top, depth + 1):
                yield _with_units(frame, node.get(f"{key}_units") or node.get("units")), parent
        lists = {key: value for key, value in node.items() if _is_column(value)}
        if len(lists) > 1 and len({*map(len, lists.values())}) == 1:
            yield _flat(pd.DataFrame(lists)), top


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not isinstance(value[0], dict | list)


def _flat(frame: pd.DataFrame) -> pd.DataFrame:
    """Without the columns whose cells are lists or objects."""
    return frame[[name for name in frame if not isinstance(frame[name].iloc[0], dict | list)]]


def _with_units(frame: pd.DataFrame, units: Any) -> pd.DataFrame:
    if not isinstance(units, dict):
        return frame
    return frame.rename(columns={name: f"{name} ({unit})" for name, unit in units.items()})
