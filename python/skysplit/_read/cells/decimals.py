"""Plain decimal numbers, for a whole column at once.

pandas splits every cell of a file to read a few of its columns. Working through the characters of
only those columns takes a fraction of that time.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from skysplit._base.arrays import Floats

from .table import Mask

WIDEST = 15
"""A float holds this many digits exactly, so that one division gives the nearest float."""

_POWERS_OF_TEN = 10.0 ** np.arange(WIDEST + 1)


def plain_decimals(characters: NDArray[np.uint8], mark: str) -> tuple[Floats, Mask]:
    """The numbers such as -12.5, and which rows hold one. The other rows get NaN.

    Each row has the characters of one cell, filled up with zeros. Spaces may come before a number.
    """
    count, width = characters.shape
    whole: NDArray[np.unsignedinteger[Any]]
    whole = np.zeros(count, np.uint32 if width < 10 else np.uint64)
    decimals = np.zeros(count, np.uint8)
    begun, has_digit, has_mark, negative, odd = np.zeros((5, count), np.bool_)
    for character in np.ascontiguousarray(characters.T):
        digit = character - np.uint8(ord("0"))
        is_digit = digit < 10
        whole *= np.uint8(1) + np.uint8(9) * is_digit
        whole += digit * is_digit
        decimals += is_digit & has_mark
        is_mark = (character == ord(mark)) & ~has_mark
        is_sign = (character == ord("-")) & ~begun
        is_padding = (character == 0) | ((character == ord(" ")) & ~begun)
        odd |= ~(is_digit | is_mark | is_sign | is_padding)
        begun |= ~is_padding
        has_digit |= is_digit
        has_mark |= is_mark
        negative |= is_sign
    values = whole / _POWERS_OF_TEN.take(decimals)
    np.negative(values, out=values, where=negative)
    is_plain = has_digit & ~odd
    values[~is_plain] = np.nan
    return values, is_plain
