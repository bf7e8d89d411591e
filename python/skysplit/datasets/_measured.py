"""A folder of measured stations, and the list of where ours came from."""

from __future__ import annotations

import importlib.resources
import os
from pathlib import Path
from typing import Any

import pandas as pd

from skysplit._errors import InputError, choose, import_extra
from skysplit._site.site import Site
from skysplit._station.station import Station

LISTING = "stations.csv"
_NEEDED = ["code", "name", "latitude", "longitude", "altitude", "climate", "label", "provider"]


def folder() -> Path | None:
    """The folder of measured stations that the environment variable `SKYSPLIT_DATA` names.

    The folder holds `stations.csv`, with the columns `code`, `name`, `latitude`, `longitude`,
    `altitude`, `climate`, `label` and `provider`. For each code it holds `stations/CODE.parquet`,
    with a `time` column in UTC and the columns of a `Station`. `build` makes such a folder.

    Returns
    -------
    pathlib.Path or None
        None if the variable is not set.

    Examples
    --------
    >>> import skysplit as sk
    >>> has_measurements = sk.datasets.folder() is not None
    """
    name = os.environ.get("SKYSPLIT_DATA")
    return Path(name).expanduser() if name else None


def listing() -> pd.DataFrame:
    """The measured stations in `folder`.

    Returns
    -------
    pandas.DataFrame
        The folder's `stations.csv`, indexed by code.

    Examples
    --------
    >>> import skysplit as sk
    >>> codes = list(sk.datasets.listing().index) if sk.datasets.folder() else []
    """
    return read_listing(_existing(LISTING))


def measured(code: str, **options: Any) -> Station:
    """A measured station from `folder`, uncleaned, with its code as the site's name.

    Parameters
    ----------
    code : str
        One of those in `listing`.
    **options
        For `Station`, such as `band="cm121"`.

    Returns
    -------
    Station
        On stamps in UTC, with irradiances in W/m².

    Examples
    --------
    >>> import skysplit as sk
    >>> if sk.datasets.folder():
    ...     station = sk.datasets.measured(sk.datasets.listing().index[0])
    """
    row = _described(code)
    import_extra("pyarrow", "files")
    frame = pd.read_parquet(_existing(f"stations/{code}.parquet")).set_index("time")
    return Station(frame, site_of(code, row), **{"label": row["label"], **options})


def credit(*codes: str) -> str:
    """Name the place of each measured station, and who measured it.

    Parameters
    ----------
    *codes : str
        Stations in `listing`.

    Returns
    -------
    str
        A line for each station.

    Examples
    --------
    >>> import skysplit as sk
    >>> if sk.datasets.folder():
    ...     lines = sk.datasets.credit(*sk.datasets.listing().index[:2])
    """
    rows = {code: _described(code) for code in codes}
    return "\n".join(f"{code}: {r['name']}. Data: {r['provider']}." for code, r in rows.items())


def sources() -> pd.DataFrame:
    """The stations behind the manual's figures and the notebooks, and where to download each.

    Returns
    -------
    pandas.DataFrame
        A row for each code. `name`, `latitude`, `longitude`, `altitude` and `climate` give the
        site. `step_minutes`, `label`, `start`, `end`, `rows` and `columns` describe the record that
        we used, and `tz` the clock of files that do not state theirs. Stations of one `group` share
        their weather. `provider` measured the data, and `archive` is its own site, where we know
        one. `copy` names the public repository and the files that we took.

    See Also
    --------
    build : Make a folder of stations from the downloaded files.

    Examples
    --------
    >>> import skysplit as sk
    >>> sk.datasets.sources().loc["GRT", ["name", "archive"]].tolist()
    ['Graaff-Reinet, South Africa', 'https://sauran.ac.za/']
    """
    with importlib.resources.as_file(
        importlib.resources.files(__package__) / "sources.csv"
    ) as path:
        return read_listing(path)


def read_listing(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, dtype={"code": str}, keep_default_na=False, na_values=[""])
    if lacking := [name for name in _NEEDED if name not in table]:
        raise InputError(f"{path} lacks the columns {', '.join(lacking)}. Add them.")
    return table.set_index("code")


def site_of(code: str, row: dict[Any, Any]) -> Site:
    climate = None if pd.isna(row["climate"]) else row["climate"]
    return Site(
        row["latitude"], row["longitude"], altitude=row["altitude"], climate=climate, name=code
    )


def _described(code: str) -> dict[Any, Any]:
    table = listing()
    if isinstance(code, str) and code not in table.index and code in sources().index:
        raise InputError(
            f"{code} is not in {folder()}. sk.datasets.sources() says where to download it, and "
            "sk.datasets.build adds it."
        )
    return table.loc[choose("station", code, table.index)].to_dict()


def _existing(name: str) -> Path:
    root = folder()
    if root is None:
        raise InputError(
            "No folder of measured stations is known. Set SKYSPLIT_DATA to one, or use "
            "sk.datasets.synthetic()."
        )
    if not (root / name).is_file():
        raise InputError(f"There is no {root / name}. Check the folder that SKYSPLIT_DATA names.")
    return root / name
