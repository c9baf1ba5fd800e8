"""Which mark is the decimal one: decided from the numbers in the file, never from the computer's settings."""

import re
from collections import Counter
from typing import NamedTuple

from engine.common.messages import Note
from engine.reading.options import Ambiguous
from engine.table.cells.detection_limits import limit_of
from engine.table.cells.numbers import MARK_NAMES, OTHER_MARK, Written, parse

_ENOUGH = 200
_ONES = re.compile(r"-?[1-9]")
_HUNDREDS = re.compile(r"-?[1-9][0-9]{2}")


class Evidence(NamedTuple):
    """What the typed cells of one column say."""

    name: str
    proven: Counter[str]
    doubtful: Written | None  # such as 1,234
    has_hundreds: bool  # 987 beside 1,234 suggests thousands
    has_ones: bool  # 2 beside 1,234 suggests decimals

    @property
    def only_mark(self) -> str:
        return next(iter(self.proven)) if len(self.proven) == 1 else ""


def gather(name: str, texts: list[str]) -> Evidence:
    marked = [limit_of(text) for text in texts if "," in text or "." in text]
    sample = marked[:: len(marked) // _ENOUGH + 1]
    numbers = [number for number in map(parse, sample) if number]
    if 2 * len(numbers) < len(sample):
        numbers = []  # labels, of which a few happen to look like numbers
    doubtful = next((number for number in numbers if number.doubtful_mark), None)
    proven = Counter(number.proves for number in numbers if number.proves)
    has_hundreds = bool(doubtful and not proven) and any(map(_HUNDREDS.fullmatch, texts))
    has_ones = bool(doubtful and not proven) and any(map(_ONES.fullmatch, texts))
    return Evidence(name, proven, doubtful, has_hundreds, has_ones)


def decide(columns: list[Evidence], delimiter: str | None) -> tuple[str, list[Note]]:
    """The file's mark. Asks when `1,234` occurs and nothing tells how to read it."""
    votes = Counter(column.proven.most_common(1)[0][0] for column in columns if column.proven)
    open_columns = [(c, c.doubtful) for c in columns if c.doubtful and not c.proven]
    if len(votes) == 1 or (votes and not open_columns):
        voted = max(".,", key=votes.__getitem__)
        for column, number in open_columns:
            if number.doubtful_mark != voted and column.has_ones and not column.has_hundreds:
                raise _question(column, number)
        return voted, []
    if not open_columns:
        return ".", []
    marks = {number.doubtful_mark for _, number in open_columns}
    column, number = max(open_columns, key=lambda pair: pair[0].has_hundreds)
    mark = number.doubtful_mark
    if marks == {"."} and delimiter == ",":
        return ".", []
    if len(marks) == 1 and not votes:
        # Files with semicolons come from countries with a decimal comma.
        expected = {";": ",", ",": "."}.get(delimiter or "", "." if mark == "." else "")
        suggested = OTHER_MARK[mark] if column.has_hundreds else mark
        if suggested == expected:
            said = (
                f'"{number.digits}" in column "{column.name}" was read as {_in_words(number, expected)}. '
                "If that is wrong, give the decimal mark (--decimal)."
            )
            return expected, [Note("decimal", said)]
    raise _question(column, number)


def _question(column: Evidence, number: Written) -> Ambiguous:
    mark = number.doubtful_mark
    return Ambiguous(
        f'"{number.digits}" in column "{column.name}" may mean {_in_words(number, mark)} or '
        f"{_in_words(number, OTHER_MARK[mark])}, and the other numbers do not tell. Say which is the "
        "decimal mark (--decimal point or --decimal comma).",
        "decimal",
        [(m, f"Decimal {name}: {number.digits} is {_in_words(number, m)}") for m, name in MARK_NAMES.items()],
    )


def _in_words(number: Written, mark: str) -> str:
    whole, _, rest = number.digits.partition(number.doubtful_mark)
    return f"{whole} and {int(rest)} thousandths" if mark == number.doubtful_mark else whole + rest
