"""Frames of polars and Arrow, which have a column of stamps where pandas has an index."""

from __future__ import annotations

from typing import Any, Protocol

import pandas as pd

from skysplit._errors import InputError, import_extra

_TIME_NAMES = ("time", "valid_time", "timestamp", "datetime", "date")


class ArrowFrame(Protocol):
    """A frame of polars or Arrow."""

    def __arrow_c_stream__(self) -> object: ...


def as_pandas(data: Any) -> Any:
    """A pandas frame on the stamps, for another library's frame. Anything else stays as it is."""
    if isinstance(data, pd.Series | pd.DataFrame):
        return data
    import narwhals as nw

    frame = nw.from_native(data, pass_through=True)
    if isinstance(frame, nw.LazyFrame):
        frame = frame.collect()
    elif not isinstance(frame, nw.DataFrame):
        if not hasattr(data, "__arrow_c_stream__") or not hasattr(data, "schema"):
            return data
        frame = nw.from_native(import_extra("pyarrow", "files").table(data))

    kinds = dict(frame.schema)
    time = _time_column([name for name in kinds if kinds[name] in (nw.Datetime, nw.Date)], kinds)
    ticks = frame[time].cast(nw.Datetime("us")) if kinds[time] == nw.Date else frame[time]
    zone = getattr(kinds[time], "time_zone", None)
    if zone is not None:
        ticks = ticks.dt.convert_time_zone("UTC").dt.replace_time_zone(None)
    index = pd.DatetimeIndex(ticks.to_numpy(), name=time)

    def values(name: str) -> Any:
        column = frame[name]
        is_whole = kinds[name].is_integer() and not column.null_count()
        needs_floats = kinds[name].is_numeric() and not is_whole
        return (column.cast(nw.Float64) if needs_floats else column).to_numpy()

    columns = {name: values(name) for name in kinds if name != time}
    return pd.DataFrame(
        columns, index if zone is None else index.tz_localize("UTC").tz_convert(zone)
    )


def _time_column(dated: list[str], kinds: dict[str, Any]) -> str:
    by_name = {name.lower(): name for name in dated}
    named = [by_name[name] for name in _TIME_NAMES if name in by_name]
    if named or len(dated) == 1:
        return (named or dated)[0]
    if dated:
        raise InputError(
            f"The frame has several columns of stamps ({', '.join(dated)}). Rename the one that "
            "the values belong to as 'time'."
        )
    found = ", ".join(f"{name} ({kind})" for name, kind in list(kinds.items())[:12]) or "none"
    raise InputError(
        f"The frame needs a column of time stamps (it has: {found}). Parse text first, as with "
        "polars.col('time').str.to_datetime()."
    )
