"""A layout, completed with what the header states in words or fields."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from skysplit._read.cells.table import cell
from skysplit._read.cells.text import fold
from skysplit._read.descriptions.layout import Layout
from skysplit._read.descriptions.words import tokens

from .clock import label_in, stated_label, stated_zone, zone_in, zone_of_column
from .columns import Quantity
from .fields import missing_code_in, statements
from .header import Header
from .place import site_in, site_of_columns

# Above this, a code that the titles give for all columns could be a true temperature.
_LOWEST_WEATHER = -90


def with_what_is_stated(
    layout: Layout, header: Header, time: list[int], quantities: dict[str, Quantity]
) -> Layout:
    """What a format knows comes first, then the names of the time's columns, then the titles."""
    main = next(iter(quantities.values())).position
    lines = _without_other_legends(header, {*time, main})
    site = layout.site or site_in(header.titles) or site_of_columns(header)
    statistics = (layout.labels_of_statistics.get(fold(text)) for text in header.under(main))
    labels = (*statistics, layout.label, *(stated_label(header, position) for position in time))
    longitude = None if site is None else site.longitude
    return replace(
        layout,
        tz=layout.tz or _zone(header, time, lines, longitude),
        label=next(filter(None, labels), None) or label_in(lines),
        site=site,
        missing={**_missing_codes(header, lines, quantities), **layout.missing},
    )


def _zone(
    header: Header, time: list[int], lines: list[str], longitude: float | None
) -> dt.tzinfo | None:
    if own := stated_zone(header, time, longitude) or zone_of_column(header):
        return own
    zone = zone_in(lines, longitude)
    # Titles that speak of UTC do not speak of a column called "local time".
    is_local = any("local" in tokens(cell(header.names, position)) for position in time)
    return None if is_local and zone == dt.timezone.utc else zone


def _without_other_legends(header: Header, own: set[int]) -> list[str]:
    """What is said of the rain's column, such as "over the preceding hour", is not said of ours."""
    lines = statements(header.titles)
    if not lines:
        return lines
    others = {header.legend(p) for p in range(len(header.names)) if p not in own}
    others -= {"", *(header.legend(position) for position in own)}
    return [line for line in lines if not line.endswith(tuple(others))]


def _missing_codes(
    header: Header, lines: list[str], quantities: dict[str, Quantity]
) -> dict[str, float]:
    general = missing_code_in("\n".join(lines))
    codes = {}
    for key, quantity in quantities.items():
        code = missing_code_in(header.legend(quantity.position))
        if code is None and general is not None:
            could_be_true = key.startswith("temp") and _LOWEST_WEATHER < general < 0
            code = None if could_be_true else general
        if code is not None:
            codes[key] = code
    return codes
