"""What the user can tell the reader, and the questions that the reader can ask back."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.common.messages import InputError
from engine.table.cells.text import column_letter

DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space"}
_MARKS = {name: mark for mark, name in DELIMITERS.items()} | {
    "\\t": "\t",
    "pipe": "|",
    "point": ".",
    "dot": ".",
}


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is left unset is detected."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None  # one character, or a name such as "tab"
    decimal: str | None = None  # "." or ",", or "point" or "comma"
    header_row: int | None = None  # a line or sheet row, from 1; 0 when there is no header
    last_row: int | None = None
    columns: str | None = None  # such as "B:F"
    date_order: str | None = None  # "dmy" or "mdy"
    gap_texts: tuple[str, ...] = ()


class Ambiguous(InputError):
    """The file can be read in several ways. Setting `option` to one of `choices` settles which."""

    def __init__(
        self,
        message: str,
        option: str = "",
        choices: Sequence[tuple[str | int, str]] = (),
        sheets: Sequence[str] = (),
    ) -> None:
        super().__init__(message)
        self.option = option
        self.choices = list(choices)
        self.sheets = tuple(sheets)


def checked(options: ReadOptions) -> ReadOptions:
    """Refuse options that make no sense, and turn the names of marks into the marks."""
    delimiter, decimal = (
        _MARKS.get(mark.lower(), mark) if mark else None for mark in (options.delimiter, options.decimal)
    )
    if delimiter and (len(delimiter) > 1 or delimiter in '"\r\n'):
        raise InputError(
            f'"{delimiter}" cannot separate cells. Give comma, semicolon, tab, bar, space or one other '
            "character (--delimiter)."
        )
    if decimal not in (None, ".", ","):
        raise InputError(f'"{decimal}" is not a decimal mark. Give point or comma (--decimal).')
    if options.date_order not in (None, "dmy", "mdy"):
        raise InputError(f'"{options.date_order}" is not an order of dates. Give dmy or mdy (--date-order).')
    if (options.header_row or 0) < 0:
        raise InputError("Rows are counted from 1. Give the header's row, or 0 for none (--header-row).")
    if options.last_row is not None and options.last_row <= (options.header_row or 0):
        raise InputError("The last row (--last-row) must come after the header (--header-row).")
    if options.encoding:
        _check_encoding(options.encoding)
    return replace(options, delimiter=delimiter, decimal=decimal, gap_texts=tuple(options.gap_texts))


def _check_encoding(name: str) -> None:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, ValueError):
        raise InputError(
            f'"{name}" is not a known encoding. Usual ones are utf-8, utf-16 and windows-1252 (--encoding).'
        ) from None


def column_span(text: str) -> range:
    """The 0-based columns that "B:F" stands for."""
    ends = re.fullmatch(r"([A-Z]{1,4})(?:[:-]([A-Z]{1,4}))?", text.upper().replace(" ", ""))
    if not ends:
        raise InputError(f'"{text}" is not a range of columns. Give two letters, such as B:F (--columns).')
    first, last = sorted(column_index(letters) for letters in (ends[1], ends[2] or ends[1]))
    return range(first, last + 1)


def column_index(letters: str) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def span_text(first: int, last: int) -> str:
    return f"{column_letter(first)}:{column_letter(last)}"
