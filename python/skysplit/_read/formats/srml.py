"""Archive files of the University of Oregon's Solar Radiation Monitoring Laboratory."""

from __future__ import annotations

import re

from skysplit._read.cells.table import Table
from skysplit._read.descriptions.layout import Column, Layout, utc_plus

# The first three digits of an element's code; the fourth tells instruments apart.
_ELEMENTS = {"100": "ghi", "201": "dni", "300": "dhi", "931": "temp_dew"}


def layout(table: Table) -> Layout | None:
    first = table.head[0]
    if not re.fullmatch(r"\d{5} (19|20)\d\d( \d{4} 0)+", " ".join(first).strip(), re.ASCII):
        return None
    columns: dict[str, Column] = {"doy": 0, "time": 1}
    notes = []
    for position in range(2, len(first), 2):
        quantity = _ELEMENTS.get(first[position][:3])
        if quantity is not None and columns.setdefault(quantity, position) != position:
            notes.append(f"Element {first[position]} is a second {quantity}, and was left out.")
    return Layout(
        "an SRML archive file",
        header=0,
        start=1,
        columns=columns,
        usual_names=False,
        units={"ghi": "W/m2", "dni": "W/m2", "dhi": "W/m2"},
        bad_flag=99,
        year=int(first[1]),
        packed_clock=True,
        tz=utc_plus(-8),
        label="end",
        notes=notes,
    )
