"""Downloads of past observations from the Japan Meteorological Agency."""

from __future__ import annotations

from skysplit._errors import InputError
from skysplit._read.cells.table import Table, cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Column, Layout, utc_plus
from skysplit._read.formats.head import find_row

_RADIATION = r"(合計|平均)?(全天)?日射量\(mj/m2\)"
_MEAN_OF_DAILY_SUMS = "平均全天日射量(mj/m2)"


def layout(table: Table) -> Layout | None:
    header = find_row(table, "年(月(日時?)?)?", _RADIATION, within=4)
    if header is None:
        return None
    names = [fold(name) for name in table.head[header]]
    places = table.head[header - 1] if header and not cell(table.head[header - 1], 0) else []
    stations = {cell(places, i) for i, name in enumerate(names) if "日射量" in name}
    if len(stations) > 1:
        raise InputError(
            f"It holds {len(stations)} stations ({', '.join(sorted(stations))}). "
            "Download each station as its own file."
        )
    hourly = "年月日時" in names or "時" in names
    columns: dict[str, Column] = {}
    units = {"wind_direction": "deg"}
    if _MEAN_OF_DAILY_SUMS in names:
        columns["ghi"], units["ghi"] = names.index(_MEAN_OF_DAILY_SUMS), "MJ/m2/day"
    # The direction of the hours' wind is named on a second line, below the name of its speed.
    below = table.head[header + 1] if header + 1 < len(table.head) else []
    if hourly and "風向" in below:
        columns["wind_direction"] = below.index("風向")
    return Layout(
        "a JMA download",
        header=header,
        # A value comes before the marks of its quality, which have the same name.
        choose=lambda same: same[0],
        columns=columns,
        units=units,
        tz=utc_plus(9),
        label="end" if hourly else "start",
    )
