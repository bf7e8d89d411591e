"""A station's rows, with whatever its models take from it."""

from __future__ import annotations

from collections.abc import Iterable

from skysplit._errors import unknown
from skysplit._station.record import Record
from skysplit._station.rows import Rows

from .model import Model, facts_of


def rows_for(record: Record, models: Iterable[Model], *, sky_view: bool = False) -> Rows:
    """`Record.rows`, with the clear sky and the columns of the station that these models need."""
    facts = [facts_of(model) for model in models]
    rows = record.rows(clear_sky=any(one["uses_clear_sky"] for one in facts), sky_view=sky_view)
    inputs = dict(rows.inputs)
    for name in (name for one in facts for name in one.get("columns", ())):
        if name not in record.frame.columns:
            raise unknown("column", name, map(str, record.frame.columns))
        if name not in inputs:
            inputs[name] = record.column(name)
    return rows._replace(inputs=list(inputs.items()))
