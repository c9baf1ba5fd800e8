"""Placing labels on a time axis: numbers, durations, `Day 2`, clock times, dates and months."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import date

import numpy as np

from engine.common.messages import Note
from engine.table.cells.numbers import Numbers, number_text, plain_number
from engine.table.cells.text import Counts, folded

Positions = list[float]

MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari",
    "february februar février febrero febbraio fevereiro februari",
    "march märz mars marzo março maart mrz",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: month
    for month, names in enumerate(MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}
_SECONDS = {
    word: seconds
    for words, seconds in (
        ("s sec secs second seconds", 1),
        ("min mins minute minutes", 60),
        ("h hr hrs hour hours", 3_600),
        ("d day days", 86_400),
        ("w wk wks week weeks", 604_800),
        ("mo month months", 2_629_800),
        ("y yr yrs year years", 31_557_600),
    )
    for word in words.split()
}

_CLOCK = r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))? ?([ap]m)?"
_DATE_AND_CLOCK = re.compile(rf"(.+?)(?:,? |t)({_CLOCK})z?")
_COUNTED = re.compile(r"([^0-9]*?)((?:(?<![^ ])-)?[0-9]+(?:[.,][0-9]+)?)([^0-9]*)")
_DATE_PARTS = re.compile(r"([0-9]{1,4})(?:st|nd|rd|th)?(?![0-9])|([^\W\d]+)")
_DATE_START = re.compile(r"^(\d+([-/.])\d\d?\2\d|\d\d?\W+[^\W\d]{3}|[^\W\d]{3,}\W+\d\d?\b)", re.MULTILINE)


def time_positions(labels: Sequence[str], mark: str, date_order: str | None) -> list[Positions]:
    """Each way to place all the labels: none, one, or two when dates may be day first or month first."""
    texts = [folded(label) for label in labels]
    readers: tuple[Callable[[str], float], ...] = (lambda text: plain_number(text, mark), _hours)
    for reader in readers:
        if positions := _read_all(texts, reader):
            return [positions]
    if positions := _counted(texts, mark):
        return [positions]
    readings = []
    for order in [date_order] if date_order else ["dmy", "mdy"]:
        positions = _dates(texts, order)
        if positions and positions not in readings:
            readings.append(positions)
    if not readings and (positions := _read_all(texts, lambda text: MONTHS.get(text.rstrip("."), math.nan))):
        # A season that runs over New Year cannot be told from its months alone.
        return [] if {1, 12} <= set(positions) and len(set(positions)) < 12 else [positions]
    return readings


def same_order(readings: Sequence[Positions]) -> bool:
    return len({tuple(np.argsort(positions, kind="stable")) for positions in readings}) == 1


def is_date(text: str) -> bool:
    """A whole date with its year, in any order."""
    return len(text) < 40 and any(
        len(_DATE_PARTS.findall(text)) >= 3 and not math.isnan(_day(folded(text), order))
        for order in ("dmy", "mdy")
    )


def read_dates(texts: Sequence[str], counts: Counts, date_order: str | None) -> Numbers | None:
    """If most cells are dates, their days of the year.

    Where the day or the month may come first, the dates are taken to lie as close together as they can.
    """
    if not _DATE_START.search("\n".join(texts)):
        return None
    readings = [
        np.array([_day(folded(text), order) if _DATE_START.match(text) else math.nan for text in texts])
        for order in ([date_order] if date_order else ["dmy", "mdy"])
    ]
    readings = [each for each in readings if 2 * counts[~np.isnan(each)].sum() > counts.sum()]
    found = [(days, each) for each in readings if (days := _days_of_year(each)) is not None]
    if not found:
        return None
    days, dates = min(found, key=lambda each: (np.isnan(each[0]).sum(), np.nanstd(each[0])))
    ends = int(np.nanargmin(dates)), int(np.nanargmax(dates))
    examples = dict.fromkeys(f'"{texts[at]}" is {number_text(round(days[at], 2))}' for at in ends)
    return Numbers(days, [Note("dates", f"dates count as days of the year: {' and '.join(examples)}.")])


def _days_of_year(dates: np.ndarray) -> np.ndarray | None:
    """Each in its own year if they fall in one season, and else all counted from the earliest year.

    A season that runs over New Year counts on past 365.
    """
    known, days = ~np.isnan(dates), dates.copy()
    starts = np.array([date(date.fromordinal(int(day)).year, 1, 1).toordinal() - 1 for day in dates[known]])
    days[known] -= starts
    if _LEAP_DAY not in dates:  # dates without a year are then of a common one
        days[(dates > _LEAP_DAY) & (dates < _YEARLESS_END)] -= 1
    rising = np.unique(days[known])
    pauses = np.diff(rising, prepend=rising[-1] - 365)
    has_years = starts.min() >= _YEARLESS_END
    if 365 - pauses.max() <= (_SEASON if has_years else _HALF_YEAR):
        return np.where(days < rising[pauses.argmax()], days + 365, days)
    return dates - starts.min() if has_years else None


def _read_all(texts: Sequence[str], reader: Callable[[str], float]) -> Positions:
    positions = []
    for text in texts:
        positions.append(float(reader(text)))
        if math.isnan(positions[-1]):
            return []
    return positions


def _hours(text: str) -> float:
    clock = re.fullmatch(_CLOCK, text)
    if not clock:
        return math.nan
    hours = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
    return hours + int(clock[2]) / 60 + float(clock[3] or 0) / 3600


def _counted(texts: Sequence[str], mark: str) -> Positions:
    """One number in the same words each time, or durations, which are given in their smallest unit."""
    words, numbers = [], []
    for text in texts:
        parts = _COUNTED.fullmatch(text)
        if not parts:
            return []
        words.append((parts[1] + parts[3]).strip(" _-."))
        numbers.append(plain_number(parts[2], mark))
    if len(set(words)) == 1:
        return numbers
    units = [_SECONDS.get(word) for word, number in zip(words, numbers, strict=True) if word or number]
    if not units or None in units:
        return []
    smallest = min(unit for unit in units if unit)
    return [number * _SECONDS.get(word, 0) / smallest for word, number in zip(words, numbers, strict=True)]


def _dates(texts: Sequence[str], order: str) -> Positions:
    """Days since the earliest."""
    days = _read_all(texts, lambda text: _day(text, order))
    first = min(days, default=0.0)
    if days and first < _YEARLESS_END and max(days) - first > _HALF_YEAR:
        return []
    return [day - first for day in days]


_YEARLESS = 4  # a leap year far from any real date
_YEARLESS_END = date(_YEARLESS + 1, 1, 1).toordinal()
_LEAP_DAY = date(_YEARLESS, 2, 29).toordinal()
_SEASON = 120  # days
_HALF_YEAR = 183  # dates without years that lie further apart may run over New Year


def _day(text: str, order: str) -> float:
    timed = _DATE_AND_CLOCK.fullmatch(text)
    text, hours = (timed[1], _hours(timed[2])) if timed else (text, 0.0)
    if _DATE_PARTS.sub("", text).strip(" ,./-"):
        return math.nan
    parts = _DATE_PARTS.findall(text)
    digits = [number for number, _ in parts if number]
    words = [word for _, word in parts if word]
    if len(words) > 1 or (words and words[0] not in MONTHS):
        return math.nan
    if "." in text and not words:
        order = "dmy"  # no country writes month.day.year
    try:
        return (
            date(*_year_month_day(digits, MONTHS[words[0]] if words else 0, order)).toordinal() + hours / 24
        )
    except ValueError:
        return math.nan


def _year_month_day(digits: list[str], named_month: int, order: str) -> tuple[int, int, int]:
    years = [int(part) for part in digits if len(part) == 4]
    rest = [int(part) for part in digits if len(part) != 4]
    wanted = 1 if named_month else 2
    if not years and len(rest) > wanted:
        short_year = rest.pop()
        years = [short_year + (2000 if short_year < 70 else 1900)]
    if (
        len(years) > 1
        or len(rest) > wanted
        or len(rest) + len(years) < wanted
        or min(years, default=1900) < 1800
    ):
        raise ValueError("not a date")
    if named_month:
        month, day = named_month, rest[0] if rest else 1
    elif len(rest) == 1:
        month, day = rest[0], 1
    else:
        month, day = rest if order == "mdy" or len(digits[0]) == 4 else rest[::-1]
    return years[0] if years else _YEARLESS, month, day
