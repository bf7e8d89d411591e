"""Rows that cannot be read: an error that names the first, or a count of those left out."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from skysplit._errors import DataWarning, InputError, warn
from skysplit._read.cells.table import Integers, Mask

SKIP = "pass bad_rows='skip' to leave such rows out"


class Rejects:
    def __init__(self, lines: Integers, row_word: str, skip: bool) -> None:
        self.lines = lines
        self.row_word = row_word
        self.kept: Mask = np.ones(len(lines), np.bool_)
        self._skip = skip
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.lines[row]}"

    def reject(self, bad: Mask, cause: Callable[[int], str], cure: str = "Mend it") -> None:
        """`cause` words what is wrong with a row, to follow "Line 7"."""
        rows = np.flatnonzero(bad & self.kept)
        if not len(rows):
            return
        first = f"{self.place(rows[0]).capitalize()} {cause(int(rows[0]))}"
        if not self._skip:
            more = f", and {_rows(len(rows) - 1)} after it too" if len(rows) > 1 else ""
            raise InputError(f"{first}{more}. {cure}, or {SKIP}.")
        self.kept[rows] = False
        self.warnings.append(f"Left out {_rows(len(rows))} that could not be read. {first}.")

    def pass_over(self, mask: Mask, what: str | None, suspicious: bool = False) -> None:
        """Leave out rows that are not data, saying so unless they are blank."""
        rows = np.flatnonzero(mask & self.kept)
        self.kept[rows] = False
        if len(rows) and what:
            sentence = f"Left out {_rows(len(rows))} {what}, from {self.place(rows[0])}."
            (self.warnings if suspicious else self.notes).append(sentence)

    def report(self, name: str) -> list[str]:
        for sentence in self.warnings:
            warn(f"{name}: {sentence}", DataWarning)
        return self.notes + self.warnings


def _rows(count: int) -> str:
    return "1 row" if count == 1 else f"{count:,} rows"
