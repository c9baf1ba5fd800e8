"""The list of columns with their weights, scales and limits, which are typed into its cells."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from engine.common.messages import InputError
from engine.methods.statistics import statistic_label
from engine.planning.measures import level_numbers
from engine.planning.weights import response_shares
from engine.study import Requirement, Response, parse_requirement, plain_number
from engine.table import Column, Kind
from gui.pages.wizard.column_list import ColumnList
from gui.pages.wizard.draft import Draft
from gui.widgets.parts import tooltip
from gui.widgets.table_view import Index, Role
from gui.widgets.theme import current_colours

NAME, WEIGHT, SHARE, SCALE, LEAST, MOST, MORE = range(7)
_FIELDS = {WEIGHT: "weight", SCALE: "difference that matters", LEAST: "lower limit", MOST: "upper limit"}


def takes_limits(column: Column) -> bool:
    return column.kind is Kind.NUMBER or level_numbers(column.levels) is not None


class WeightList(ColumnList):
    """Weights and scales are for responses; limits are for any column of numbers."""

    headers = (
        ("Column", ""),
        ("Weight", "How much this response counts. 2 counts twice as much as 1."),
        ("Share", "Its share of the score."),
        (
            "Difference\nthat matters",
            "In its own units. So much counts as one point; without it, the standard deviation does.",
        ),
        ("Must be\nat least", "A limit on a group’s mean. It changes the shortlist, never the ranks."),
        ("Must be\nat most", "A limit on a group’s mean. It changes the shortlist, never the ranks."),
        ("More", ""),
    )

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self._shares: dict[str, float] = {}

    def show_shares(self) -> None:
        self._shares = {}
        if plan := self.draft.planning.plan:
            shares = response_shares(plan.units.measures, plan.study.domain_weights).tolist()
            self._shares = {
                each.columns[0]: share for each, share in zip(plan.units.measures, shares, strict=True)
            }
        self.show_names(self.names)

    def _is_editable(self, name: str, part: int) -> bool:
        if part in (LEAST, MOST):
            return takes_limits(self.draft.table.column(name))
        return part in _FIELDS and self.is_used(name)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        is_editable = self._is_editable(self.names[index.row()], index.column())
        return flags | Qt.ItemFlag.ItemIsEditable if is_editable else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        name, part, colours = self.names[index.row()], index.column(), current_colours()
        typo = self.draft.typos.get((name, _FIELDS.get(part, "")))
        if role in (Role.DisplayRole, Role.EditRole):
            return typo[0] if typo else self._text(name, part)
        if role == Role.ToolTipRole:
            return tooltip(self.headers[part][1] or self._text(name, part))
        if role == Role.BackgroundRole and (typo or not self._is_editable(name, part)):
            return QColor(colours.error_tint if typo else colours.stripe)
        return QColor(colours.muted) if role == Role.ForegroundRole and part in (SHARE, MORE) else None

    def _text(self, name: str, part: int) -> str:
        if part == NAME:
            return name
        if part in (LEAST, MOST):
            return next((f"{parse_requirement(text).limit:.15g}" for text in self._limits(name, part)), "")
        if not self.is_used(name):
            return "Not a response" * (part == MORE)
        response = self.draft.answer_for(name)
        if part == SHARE:
            share = self._shares.get(name)
            return "" if share is None else f"{share:.{0 if share >= 0.02 else 1}%}"
        if part == MORE:
            return _details(response)
        number = response.weight if part == WEIGHT else response.scale
        return "" if number is None else f"{number:.15g}"

    def _limits(self, name: str, part: int) -> list[str]:
        parsed = {text: parse_requirement(text) for text in self.draft.study.requirements}
        return [
            text
            for text, each in parsed.items()
            if self.draft.table.column(each.column).name == name and each.is_minimum == (part == LEAST)
        ]

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        name, part, draft = self.names[index.row()], index.column(), self.draft
        draft.typos.pop((name, _FIELDS[part]), None)
        try:
            typed = value.removesuffix("%") if value and "%" in name and part in (LEAST, MOST) else value
            number = plain_number(typed, f"The {_FIELDS[part]} of “{name}”") if value else None
        except InputError as error:
            draft.typos[name, _FIELDS[part]] = value, str(error)
            draft.changed.emit()
            return True
        if part == WEIGHT:
            draft.edit_responses([name], lambda each: replace(each, weight=1.0 if number is None else number))
        elif part == SCALE:
            draft.edit_responses([name], lambda each: replace(each, scale=number))
        else:
            kept = [text for text in draft.study.requirements if text not in self._limits(name, part)]
            new = [] if number is None else [Requirement(name, part == LEAST, number).text]
            draft.change(requirements=(*kept, *new))
        return True


def _details(response: Response) -> str:
    return ", ".join(
        [
            *[response.domain] * bool(response.domain),
            *map(statistic_label, response.statistics),
            *[f"curve “{response.curve}”"] * bool(response.curve),
            *["gaps are bad"] * response.missing_is_worse,
        ]
    )
