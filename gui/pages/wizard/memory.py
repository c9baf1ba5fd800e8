"""What the set-up remembers between files: the choice made for each column name, and the author."""

import json
import re
from collections.abc import Iterable
from typing import Any

from engine.study import DIRECTIONS, Response
from engine.table import Column, Kind
from engine.table.cells.text import folded
from gui.state import preferences

_MOST_NAMES = 2000
_LEFT_OUT = "left out"
_PLACEHOLDER = re.compile(r"(value|column|response)( \d+)?")  # as given by the program, to anything


def _settings() -> Any:
    return preferences.QSettings()


def author() -> str:
    return str(_settings().value("author", ""))


def remember_author(name: str) -> None:
    _settings().setValue("author", name)


class RememberedChoices:
    """A direction for each column name, with its target or best level, or that the column was left out."""

    def __init__(self) -> None:
        try:
            stored = json.loads(str(_settings().value("directions", "{}")))
            self._choices = {name: (str(way), str(best)) for name, (way, best) in stored.items()}
        except (ValueError, TypeError, AttributeError):
            self._choices = {}

    def was_left_out(self, name: str) -> bool:
        return self._choices.get(folded(name), ("", ""))[0] == _LEFT_OUT

    def response_for(self, column: Column) -> Response | None:
        """Levels may be in another order this time, so it is the best level that counts."""
        way, best = self._choices.get(folded(column.name), ("", ""))
        if way not in DIRECTIONS:
            return None
        if column.kind is Kind.NUMBER:
            fits = not best if way != "target" else best.lstrip("+-−")[:1] in set("0123456789.,")
            return Response(column.name, way, best or None) if fits else None
        if way == "target":
            return Response(column.name, way, best) if best in column.labels()[1] else None
        ends = {column.levels[0]: "lower", column.levels[-1]: "higher"} if column.levels else {}
        return Response(column.name, ends[best]) if best in ends else None

    def remember(self, chosen: Iterable[tuple[Column, Response | None]]) -> None:
        """None stands for a column that was left out."""
        for column, response in chosen:
            self._choices.pop(key := folded(column.name), None)
            if not _PLACEHOLDER.fullmatch(key):
                self._choices[key] = (
                    (response.direction, _best(column, response)) if response else (_LEFT_OUT, "")
                )
        _settings().setValue("directions", json.dumps(dict(list(self._choices.items())[-_MOST_NAMES:])))

    def forget_left_out(self, names: Iterable[str]) -> None:
        for name in filter(self.was_left_out, names):
            del self._choices[folded(name)]


def _best(column: Column, response: Response) -> str:
    if response.direction == "target":
        return str(response.target)
    return column.levels[-1 if response.direction == "higher" else 0] if column.levels else ""
