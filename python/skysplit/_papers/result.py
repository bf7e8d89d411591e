"""What `replicate` returns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import pandas as pd

from skysplit._base.display import Card, Shown
from skysplit._base.files import PathLike, made_folder, replacing, replacing_path
from skysplit._write.tables import as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Item = TypeVar("Item")


def title(kind: str, number: str) -> str:
    """Such as "Table 12", or "Table of section 3.2" for numbers that a paper has in its text."""
    is_part_of_the_paper = number.startswith(("section ", "figure "))
    return f"{kind} of {number}" if is_part_of_the_paper else f"{kind} {number}"


class Numbered(Mapping[int | str, Item]):
    """Tables or figures by their numbers, each made on first use. 12 and "12" are the same."""

    def __init__(
        self, kind: str, makers: Mapping[str, Callable[[], Item]], left_out: Mapping[str, str]
    ) -> None:
        self._kind, self._left_out = kind, left_out
        self._makers = dict(makers)
        self._made: dict[str, Item] = {}

    def __getitem__(self, number: int | str) -> Item:
        key = str(number)
        if key in self._makers:
            if key not in self._made:
                self._made[key] = self._makers[key]()
            return self._made[key]
        name = title(self._kind, key)
        if name in self._left_out:
            raise KeyError(f"{name} was left out. {self._left_out[name]}")
        raise KeyError(f"There is no {name}. Choose from: {', '.join(self._makers)}.")

    def __contains__(self, number: object) -> bool:
        return str(number) in self._makers

    def __iter__(self) -> Iterator[int | str]:
        return (int(number) if number.isdecimal() else number for number in self._makers)

    def __len__(self) -> int:
        return len(self._makers)

    def __repr__(self) -> str:
        return f"<{self._kind}s: {', '.join(self._makers)}>"


@dataclass(frozen=True, repr=False, eq=False)
class Replication(Shown):
    """A paper's tables and figures, made from your stations by `replicate`.

    Attributes
    ----------
    paper : str
        The paper's authors.
    stations : tuple of str
        The names of the stations.
    tables : mapping of DataFrame
        By the paper's numbers, such as `12` or `"A.6"`. Results that the paper gives in its text or
        in a figure have keys such as `"section 3.2"` and `"figure 4"`.
    figures : mapping of matplotlib.figure.Figure
        By the paper's numbers. Each is drawn on first use, which needs matplotlib.
    printed : mapping of DataFrame
        The paper's own tables, under the same keys.
    key : pandas.Series
        skysplit's name for each of the paper's model codes.
    left_out : dict
        The tables, parts of tables and figures that the data did not allow, each with the reason.
    notes : tuple of str
        What the checks and the fits warned of. Read them before you trust the tables.
    """

    paper: str
    stations: tuple[str, ...]
    tables: Mapping[int | str, pd.DataFrame]
    figures: Mapping[int | str, Figure]
    printed: Mapping[int | str, pd.DataFrame]
    key: pd.Series[str]
    left_out: dict[str, str]
    notes: tuple[str, ...]

    def compare(self, number: int | str) -> pd.DataFrame:
        """One table beside the paper's.

        Parameters
        ----------
        number : int or str
            A key of both `tables` and `printed`.

        Returns
        -------
        pandas.DataFrame
            The columns of both, under `here` and `printed`. If the two have no row in common, as
            in a list of stations, their rows stand under those two words instead.

        Examples
        --------
        >>> import skysplit as sk
        >>> result = sk.replicate("abal_poster", sk.datasets.synthetic(days=60), tables=[5])
        >>> float(result.compare(5).loc["M2", ("printed", "rrmse")])
        27.6
        """
        here, printed = self.tables[number], self.printed[number]
        both = {"here": here, "printed": printed}
        if here.index.intersection(printed.index).drop("All", errors="ignore").empty:
            return pd.concat(both, sort=False)
        return pd.concat(both, axis=1, sort=False)

    def save(self, folder: PathLike, *, figures: bool = True) -> None:
        """Write each table as CSV, each figure as PNG, and the notes as text.

        The files are named such as `table_12.csv`, `printed_table_12.csv`, `figure_2.png` and
        `summary.txt`. Files of the same names are replaced, and all others are left alone.

        Parameters
        ----------
        folder : path
            It is made if it does not exist.
        figures : bool, default True
            Whether to draw the figures, which needs matplotlib.

        Examples
        --------
        >>> import pathlib, tempfile, skysplit as sk
        >>> result = sk.replicate("abal_poster", sk.datasets.synthetic(days=60), tables=[4])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     result.save(folder)
        ...     sorted(path.name for path in pathlib.Path(folder).iterdir())
        ['printed_table_4.csv', 'summary.txt', 'table_4.csv']
        """
        root = made_folder(folder)
        for number, table in self.tables.items():
            _write_csv(table, root / f"{_file_name('Table', number)}.csv")
            if number in self.printed:
                name = f"printed_{_file_name('Table', number)}.csv"
                _write_csv(self.printed[number], root / name)
        with replacing(root / "summary.txt") as file:
            file.write(f"{self!r}\n\n{self.key.to_string()}\n")
        for number in self.figures if figures else ():
            with replacing_path(root / f"{_file_name('Figure', number)}.png") as draft:
                self.figures[number].savefig(draft, format="png", dpi=150)

    def _card(self) -> Card:
        facts = {
            "stations": ", ".join(self.stations),
            "tables": ", ".join(map(str, self.tables)),
            "figures": ", ".join(map(str, self.figures)),
        }
        by_reason: dict[str, list[str]] = {}
        for name, reason in self.left_out.items():
            by_reason.setdefault(reason, []).append(name)
        missing = [f"Left out: {'; '.join(names)}. {why}" for why, names in by_reason.items()]
        return Card(f"The protocol of {self.paper}", facts, notes=[*missing, *self.notes])


def _file_name(kind: str, number: int | str) -> str:
    return f"{kind} {number}".lower().replace(" ", "_")


def _write_csv(table: pd.DataFrame, path: Path) -> None:
    with replacing(path) as file:
        table.map(as_text).rename(index=as_text, columns=as_text).to_csv(file, lineterminator="\n")
