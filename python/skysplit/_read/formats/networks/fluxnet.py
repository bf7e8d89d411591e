"""The flux towers of FLUXNET, AmeriFlux and ICOS, which share their names and units."""

from __future__ import annotations

from skysplit._read.cells.table import Row, Table
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Column, Layout
from skysplit._read.formats.head import find_row, first_named

_VARIABLES = {
    "ghi": ("sw_in", "W/m2"),
    "dhi": ("sw_dif", "W/m2"),
    "temp_air": ("ta", "degC"),
    "relative_humidity": ("rh", "%"),
    "pressure": ("pa", "kPa"),
    "wind_speed": ("ws", "m/s"),
    "wind_direction": ("wd", "deg"),
    "albedo": ("alb", "%"),
}
# Measured values come first, then those of a numbered sensor, and last those with filled gaps.
_MEASURED = (
    "",
    "_pi",
    "_1_1_1",
    "_pi_1_1_1",
    "_1",
    "_pi_1",
    "_1_2_1",
    "_2_1_1",
    "_1_1_2",
    "_1_3_1",
)
_FILLED = ("_f", "_f_mds", "_pi_f", "_pi_f_1_1_1", "_f_1_1_1", "_pi_f_1")


def layout(table: Table) -> Layout | None:
    header = find_row(table, "timestamp(_start|_end)?", r"sw_in(_f|_pi|_\d)\w*|sw_in", within=5)
    if header is None:
        return None
    names = [fold(name) for name in table.head[header]]
    within_days = "timestamp_start" in names or "timestamp_end" in names
    if not within_days and "sw_in_f" not in names:
        return None  # a logger's table may have these two names as well
    choices = {
        quantity: " ".join(name + ending for ending in (*_MEASURED, *_FILLED))
        for quantity, (name, _) in _VARIABLES.items()
    }
    columns = first_named(names, choices)
    # A site that has changed its sensors leaves the columns of the others empty.
    sensors = [names.index(name) for name in choices["ghi"].split() if name in names]
    found = None
    for position in reversed(sensors):
        found = _layout(header, names, columns | {"ghi": position}, within_days, found)
    return found or _layout(header, names, columns, within_days, None)


def _layout(
    header: int, names: Row, columns: dict[str, Column], within_days: bool, otherwise: Layout | None
) -> Layout:
    ghi = columns.get("ghi")
    name = names[ghi] if isinstance(ghi, int) else ""
    # For days and longer, the quality is the share of good values, and marks no single one.
    quality = f"{name}_qc" if within_days and f"{name}_qc" in names else None
    is_filled = name.removeprefix("sw_in") in _FILLED
    return Layout(
        "a FLUXNET or AmeriFlux file",
        header=header,
        columns=columns,
        units={quantity: unit for quantity, (_, unit) in _VARIABLES.items() if quantity in columns},
        filled_column=names.index(quality) if is_filled and quality else None,
        otherwise=otherwise,
        notes=[f"The gaps of {name.upper()} were filled by its provider."] if is_filled else [],
    )
