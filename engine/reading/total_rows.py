"""Rows of totals and means, which would pass for one more observation."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from engine.reading.column_profile import Profile
from engine.reading.grid import Indexes
from engine.table.cells.numbers import parse, plain_number
from engine.table.cells.text import Flags, Floats, folded

_SURE = (
    r"(?:sub-?|grand |sous-)?total[es]?|totaal|sum|summe|somme|suma|somma|soma|gesamt(?:ergebnis|summe)?"
    r"|means?|averages?|avg|median|mittelwert|durchschnitt|moyenne|promedio|m[eé]dia|gemiddelde|overall"
    r"|st(?:andar)?d?\.? ?dev(?:iation)?|standardabweichung|[eé]cart[- ]type|итого|среднее|合计|合計|平均"
)
# These may just as well be a region, a person or a fertiliser.
_POSSIBLE = (
    r"s\.?d|s\.?e\.?m?|std|r\.?s\.?d|c\.?v|var(?:iance)?|st(?:andar)?d\.? error|min(?:imum)?|max(?:imum)?"
    r"|range|count|n|all|mw|lsd|p[- ]value"
)
_SURE_LABEL = re.compile(rf"(?:{_SURE})(?:[ :.(].*)?|.+ (?:{_SURE})[:.]?")
ONLY_SURE_WORD = re.compile(rf"(?:grand |overall )?(?:{_SURE})[:.]?(?: ?\(.*\))?")
POSSIBLE_LABEL = re.compile(rf"(?:{_POSSIBLE})[:.]?(?: ?\(?%\)?| \(.*\))?")
_STATISTICS: dict[str, Callable[[Floats], float]] = {
    "sum": np.sum,
    "mean": np.mean,
    "median": np.median,
    "sd": lambda values: float(np.std(values, ddof=1)),
    "se": lambda values: np.std(values, ddof=1) / len(values) ** 0.5,
    "min": np.min,
    "max": np.max,
    "count": len,
}
_MOST_COLUMNS = 6
_MOST_CHECKED = 300
_MOST_CHANCE = 0.01


def _chance_of_agreeing(value: float, step: float, above: Floats) -> float:
    """Roughly how often an observation passes for a summary: a score of 3 often equals the rounded mean."""
    if abs(value) > 1.5 * np.abs(above).max() + step:
        return 0.0
    return step / max(step, 2.5 * float(np.std(above)))


class Summaries:
    """Positions are counted among `rows`. A label raises the suspicion, and the arithmetic confirms it."""

    def __init__(self, profile: Profile, rows: Indexes) -> None:
        self._profile, self._grid, self._rows = profile, profile.grid, rows
        self._numeric = profile.number_columns[:_MOST_COLUMNS].tolist()
        self._sure, self._plain, self._possible, self._unique = np.zeros((4, len(rows)), bool)
        for column in dict.fromkeys([*profile.columns[:3].tolist(), *profile.label_columns[:3].tolist()]):
            self._read_labels(column)

    def find(self) -> tuple[Indexes, Indexes]:
        """The rows that are summaries, and those that are only labelled like one."""
        if not self._numeric:
            return self._rows[:0], self._rows[:0]
        found = self._subtotals()
        found[self._end_of_data(found) :] = True
        return self._rows[found], self._rows[self._doubtful(found)]

    def _doubtful(self, found: Flags) -> Flags:
        """A run of "Average" is a group or a rating; one that stands alone deserves a look."""
        doubtful = self._plain & ~found
        alone = doubtful & ~np.append(doubtful[1:], False) & ~np.append(False, doubtful[:-1])
        return alone if (alone == doubtful).all() and 5 * alone.sum() <= len(alone) else alone & False

    def _read_labels(self, column: int) -> None:
        grid = self._grid
        used, codes = np.unique(grid.codes[self._rows, column], return_inverse=True)
        texts = grid.texts[used]
        worded = np.flatnonzero(np.strings.strip(texts, "0123456789.,+-") != "")
        keys = [folded(text) for text in texts[worded].tolist()]
        if {"good", "poor", "bad", "excellent"} & set(keys):
            return  # a rating scale, on which "Average" is a step
        for flags, label in (
            (self._sure, _SURE_LABEL),
            (self._plain, ONLY_SURE_WORD),
            (self._possible, POSSIBLE_LABEL),
        ):
            matches = worded[[bool(label.fullmatch(key)) for key in keys]]
            flags |= np.isin(codes, matches)
            if label is not ONLY_SURE_WORD:
                self._unique |= np.isin(codes, matches[np.bincount(codes)[matches] == 1])

    def _subtotals(self) -> Flags:
        """Runs of labelled rows that sum up the rows just above them, or a group of them."""
        labelled = self._sure | self._possible
        found = np.zeros(len(labelled), bool)
        edges = np.flatnonzero(np.diff(labelled, prepend=False, append=False)).reshape(-1, 2).tolist()
        runs = [(start, end) for start, end in edges if self._sure[start:end].any()]
        if len(runs) == 1 and not self._unique[slice(*runs[0])].any():
            return found  # one label several times over is a group
        checked = runs[:_MOST_CHECKED]
        begins = [0, *(end for _, end in checked)]
        confirmed = [
            end - start <= 8
            and any(
                self._sums_up(at, np.arange(begin, start), "sum", "mean", "median")
                for at in range(start, end)
            )
            for begin, (start, end) in zip(begins, checked, strict=False)
        ]
        if 2 * sum(confirmed) > len(confirmed):
            for start, end in runs:
                found[start:end] = True
        return found

    def _end_of_data(self, subtotals: Flags) -> int:
        count = len(subtotals)
        labelled = self._sure | self._possible
        start = int(np.flatnonzero(~labelled).max(initial=-1)) + 1
        data = np.flatnonzero(~subtotals[:start] & ~self._unique[:start])
        for at in range(start, min(count, start + _MOST_CHECKED)):
            if len(data) > 1 and self._starts_summary(at, data):
                return at
            data = np.append(data, at)
        for at in range(max(3, count - 3), count):
            if self._is_unlabelled_summary(at, np.flatnonzero(~subtotals[:at])):
                return at
        return count

    def _stands_apart(self, at: int) -> bool:
        after_blank = self._grid.after_blank
        return bool(after_blank[self._rows[at]] and not after_blank[self._rows[1:at]].any())

    def _starts_summary(self, at: int, data: Indexes) -> bool:
        if self._unique[at] and (self._plain[at] or (self._sure[at] and self._stands_apart(at))):
            return True
        if self._unique[at] and self._plain[at:].any() and self._unique[at:].all():
            return True
        if self._unique[at] and self._sums_up(at, data, *_STATISTICS):
            return True
        # "Crème mean", "Müsli mean"... but not a last group that is called "Total".
        labels = {self._label(place) for place in range(at, min(len(self._rows), at + _MOST_CHECKED))}
        is_new = not (self._sure[:at] & ~self._unique[:at]).any()
        return bool(
            is_new
            and self._sure[at:].all()
            and len(labels) == len(self._rows) - at > 1
            and self._is_group_mean(at, data)
        )

    def _is_group_mean(self, at: int, data: Indexes) -> bool:
        for column in self._profile.label_columns[:3].tolist():
            codes, texts = self._grid.column(column, self._rows[data])
            label = self._label(at)
            for code, text in enumerate(texts[:_MOST_CHECKED]):
                if text and text in label and self._sums_up(at, data[codes == code], "sum", "mean", "median"):
                    return True
        return False

    def _label(self, at: int) -> str:
        return " ".join(self._profile.cells(self._rows[at])[:3])

    def _is_unlabelled_summary(self, at: int, data: Indexes) -> bool:
        """The cell that names the rows is empty, or holds a word of its own, and the numbers add up."""
        profile, rows = self._profile, self._rows
        fit = profile.fit(rows[at])
        if fit.known_labels or not fit.numbers:
            return False
        first = self._grid.codes[rows[: at + 1], profile.columns[0]] > 0
        lacks_name = not first[-1] and first[data].all()
        if lacks_name or fit.words or (profile.labels_repeat if fit.labels else self._stands_apart(at)):
            return self._sums_up(at, data, "sum", "mean", everywhere=True)
        may_be_total = fit.numbers > 1 and len(data) > 4 and self._is_largest(at)
        return may_be_total and self._sums_up(at, data, "sum", everywhere=True)

    def _is_largest(self, at: int) -> bool:
        """A quick test that spares an ordinary last row the arithmetic."""
        texts = self._grid.texts[self._grid.codes[self._rows[max(0, at - 20) : at + 1], self._numeric[-1]]]
        sizes = np.abs([plain_number(text) for text in texts.tolist()])
        return not (sizes[:-1] >= sizes[-1]).any()

    def _sums_up(self, at: int, data: Indexes, *statistics: str, everywhere: bool = False) -> bool:
        for values, steps in self._readings:
            verdicts: list[list[bool]] = []
            chance = 1.0
            for column, step in zip(values, steps, strict=True):
                above = column[data][~np.isnan(column[data])]
                if len(above) > 1 and not np.isnan(column[at]) and (above.any() or column[at]):
                    slack = 0.51 * step[at] + 1e-9 * abs(column[at])
                    chance *= _chance_of_agreeing(column[at], step[at], above)
                    verdicts.append(
                        [abs(_STATISTICS[name](above) - column[at]) <= slack for name in statistics]
                    )
            if everywhere and chance > _MOST_CHANCE:
                continue
            agreeing = np.sum(verdicts, axis=0).max() if verdicts else -1
            if agreeing == len(verdicts) or (not everywhere and 2 * agreeing > len(verdicts)):
                return True
        return False

    @cached_property
    def _readings(self) -> list[tuple[list[Floats], list[Floats]]]:
        """Under each decimal mark: the numbers by column, and the size of the last digit of each."""
        readings: list[tuple[list[Floats], list[Floats]]] = [([], []), ([], [])]
        for column in self._numeric:
            for mark, (values, steps) in zip(".,", readings, strict=True):
                codes, texts = self._grid.column(column, self._rows, mark)
                written = [parse(text) for text in texts]
                numbers = [w.value(w.proves or mark) if w else np.nan for w in written]
                decimals = [len(w.digits.partition(w.proves or mark)[2]) if w else 0 for w in written]
                values.append(np.array(numbers)[codes])
                steps.append(10.0 ** -np.array(decimals)[codes])
        return readings
