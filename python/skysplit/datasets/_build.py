"""Making a folder of measured stations from downloaded files."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from skysplit._base.files import PathLike, made_folder, replacing, replacing_path
from skysplit._errors import DataWarning, InputError, import_extra, warn
from skysplit._read import read
from skysplit._station.station import Station, record_of
from skysplit._time.steps import MINUTE, step_text
from skysplit._write.tables import as_text

from . import _measured

Download = Station | PathLike | Iterable[PathLike]
_CODE = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}")
# Hours of solar time are 59 to 61 minutes long.
_STEP_WOBBLE = 0.02


def build(
    downloads: PathLike | Mapping[str, Download], folder: PathLike | None = None
) -> pd.DataFrame:
    """Make a folder for `SKYSPLIT_DATA` from files that you have downloaded, or add to one.

    A code in `sources` brings its site, zone and label. Its rows are averaged to the step of the
    record that we used, and cut to its period and columns, so that the notebooks can be run
    again. Any other code is a station of your own, and is stored whole. A code that the folder
    already has is replaced. Nothing is downloaded.

    Parameters
    ----------
    downloads : path, or mapping from code to files or Station
        A folder with a subfolder of files for each code, such as `downloads/POT/`. Or a mapping to
        what `read` takes: a path, a pattern or a list. Where the files need more arguments, call
        `read` yourself and give its `Station`, which keeps its own site and label.
    folder : path, optional
        Where to write. It is made if it does not exist. By default, the one that `SKYSPLIT_DATA`
        names.

    Returns
    -------
    pandas.DataFrame
        A row for each code, with the `start`, `end` and number of `rows` that were stored. For a
        code in `sources`, `rows_in_ours` is the length of the record that we used.

    See Also
    --------
    sources : Where to download each station.
    measured : Open a station of the folder.

    Examples
    --------
    >>> import tempfile, skysplit as sk
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     stored = sk.datasets.build({"TEST": sk.datasets.synthetic(days=2)}, folder)
    >>> int(stored.loc["TEST", "rows"])
    48
    """
    import_extra("pyarrow", "files")
    given = dict(downloads) if isinstance(downloads, Mapping) else _by_subfolder(downloads)
    if not given:
        raise InputError("No station was given. Map each code to its files.")
    for code in given:
        if not (isinstance(code, str) and _CODE.fullmatch(code)):
            raise InputError(
                f"{code!r} cannot be a station's code. Use up to 40 letters, digits, - and _."
            )
    folder = _measured.folder() if folder is None else folder
    if folder is None:
        raise InputError("Name the folder to write: pass folder=, or set SKYSPLIT_DATA.")
    path = Path(folder).expanduser() / _measured.LISTING
    listed = _measured.read_listing(path).to_dict("index") if path.exists() else {}
    known, stored = _measured.sources().to_dict("index"), {}
    for code, download in given.items():
        source = known.get(code, {})
        try:
            station = _station(code, download, source)
            frame = _frame(station, source)
        except InputError as error:
            raise InputError(f"{code}: {error}") from None
        _warn_of_what_is_not_stored(code, station)
        listed[code] = row = _row(code, station, frame, source)
        # The list is written after each station, so that an error keeps the work before it.
        with replacing_path(made_folder(path.parent / "stations") / f"{code}.parquet") as draft:
            frame.reset_index().to_parquet(draft)
        with replacing(path) as file:
            table = pd.DataFrame.from_dict(listed, orient="index").rename_axis("code")
            table.to_csv(file, lineterminator="\n")
        stored[code] = [row["start"], row["end"], row["rows"], source.get("rows")]
    columns = ["start", "end", "rows", "rows_in_ours"]
    summary = pd.DataFrame.from_dict(stored, orient="index", columns=columns)
    return summary.astype({"rows_in_ours": "Int64"}).rename_axis("code")


def _by_subfolder(downloads: object) -> dict[str, Download]:
    advice = "Give a folder with a subfolder of files for each code, or map each code to its files."
    if not (isinstance(downloads, str | os.PathLike) and Path(downloads).expanduser().is_dir()):
        what = downloads if isinstance(downloads, str | os.PathLike) else type(downloads).__name__
        raise InputError(f"{what} is not a folder. {advice}")
    entries = _unhidden(Path(downloads).expanduser().iterdir())
    if loose := [entry.name for entry in entries if not entry.is_dir()]:
        raise InputError(f"It is not known which station {loose[0]} belongs to. {advice}")
    return {
        entry.name: [path for path in _unhidden(entry.rglob("*")) if path.is_file()]
        for entry in entries
    }


def _unhidden(paths: Iterable[Path]) -> list[Path]:
    return sorted(path for path in paths if not path.name.startswith("."))


def _station(code: str, download: Download, source: dict[Any, Any]) -> Station:
    """The download as a station, at the step of our record if it is one of ours."""
    station = download if isinstance(download, Station) else _read(code, download, source)
    if not source:
        return station
    seconds, ours = record_of(station).clock.seconds, source["step_minutes"] * MINUTE
    if seconds > ours * (1 + _STEP_WOBBLE):
        raise InputError(
            f"These rows are of {step_text(seconds)}, and ours of {step_text(ours)}. Download "
            "finer data, or store it under a code of your own."
        )
    return station.resample(step_text(ours)) if seconds < ours * (1 - _STEP_WOBBLE) else station


def _read(code: str, files: PathLike | Iterable[PathLike], source: dict[Any, Any]) -> Station:
    known = {}
    if source:
        tz = None if pd.isna(source["tz"]) else source["tz"]
        known = {"site": _measured.site_of(code, source), "tz": tz, "label": source["label"]}
    try:
        return read(files, **known)
    except InputError as error:
        raise InputError(
            f"{error} (To pass arguments, call sk.read yourself and give build its Station.)"
        ) from None


def _frame(station: Station, source: dict[Any, Any]) -> pd.DataFrame:
    record = record_of(station)
    stamps = (record.index + pd.Timedelta(seconds=record.clock.lag)).tz_convert("UTC")
    frame = record.frame.set_axis(stamps.rename("time")).rename(columns=str).sort_index()
    if not source:
        return frame
    frame = frame.loc[pd.Timestamp(source["start"]) : pd.Timestamp(source["end"])]
    # Further columns would move the results: `dirint`, for one, uses a dew point if it finds one.
    frame = frame.filter(source["columns"].split())
    if frame.index.empty:
        raise InputError(
            f"No row lies in the period that we used, {source['start']} to {source['end']}. "
            "Download that period, or store these rows under a code of your own."
        )
    return frame


def _row(
    code: str, station: Station, frame: pd.DataFrame, source: dict[Any, Any]
) -> dict[Any, Any]:
    site = station.site
    return {
        "name": source.get("name") or as_text(site.name or code),
        "latitude": site.latitude,
        "longitude": site.longitude,
        "altitude": site.altitude,
        "climate": site.climate,
        "step_minutes": record_of(station).clock.seconds / MINUTE,
        "label": station.label,
        "start": f"{frame.index[0]:%Y-%m-%dT%H:%MZ}",
        "end": f"{frame.index[-1]:%Y-%m-%dT%H:%MZ}",
        "rows": len(frame),
        "provider": source.get("provider", "not stated"),
        "group": source.get("group", code),
    }


def _warn_of_what_is_not_stored(code: str, station: Station) -> None:
    """A band or a plane needs no warning: a call that lacks one asks for it."""
    lost = {
        "its horizon": station.site.horizon is not None,
        "which rows are hidden": not station.visible.all(),
        "that its GHI is modelled": station.modelled,
    }
    if any(lost.values()):
        warn(
            f"{code}: the folder does not store {', or '.join(k for k in lost if lost[k])}. "
            "Declare that again when you open the station.",
            DataWarning,
        )
