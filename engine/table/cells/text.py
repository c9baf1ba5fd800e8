"""Tidying and comparing what people type, and the spellings of a gap."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import count
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Codes = NDArray[np.int32]
Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Counts = NDArray[np.int64]
Value = TypeVar("Value", bound=Hashable)

# Short texts lie inside the array itself, at a quarter of the size of Python strings.
TEXT = np.dtypes.StringDType()

# All in folded form. Only the first set counts in a column of categories, where `NA` may be a region.
CERTAIN_GAPS = frozenset({"", "#n/a", "#n/d", "#nv", "#n/b", "#null!", "<na>"})
STANDARD_GAPS = CERTAIN_GAPS | {"na", "n/a", "nan"}
USUAL_GAPS = STANDARD_GAPS | {
    *("n.a.", "n.a", "n. a.", "n\\a", "#na", "\\n", "null", "none", "missing", "no data", "not available"),
    *("not measured", "(blank)", "k.a.", "-", "--", "---", "–", "—", "−", ".", "..", "...", "?", "??", "*"),
}

_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
)
_DIGITS = re.compile(r"([0-9]{1,30})")


def trimmed(text: str) -> str:
    """Without outer spaces and invisible characters, and with accents stored one way."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ").strip()


def folded(text: str) -> str:
    """The form in which two texts are equal if they differ only in case, spacing or letter width."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def natural_key(text: str) -> tuple[list[str | int], str]:
    """Sorts `Day 2` before `Day 10`, and `é` beside `e`."""
    letters = "".join(c for c in unicodedata.normalize("NFD", folded(text)) if not unicodedata.combining(c))
    return [int(part) if odd % 2 else part for odd, part in enumerate(_DIGITS.split(letters))], text


def encode(values: Sequence[Value]) -> tuple[Codes, list[Value]]:
    """The distinct values in order of appearance, and the position of each value among them."""
    positions: defaultdict[Value, int] = defaultdict(count().__next__)
    codes = np.fromiter(map(positions.__getitem__, values), np.int32, len(values))
    return codes, list(positions)


def column_letter(index: int) -> str:
    """A spreadsheet's name for a 0-based column: A, B, ..., AA."""
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
