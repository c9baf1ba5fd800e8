"""The panel that changes all the selected responses at once."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QMenu,
    QRadioButton,
)

from engine.methods.statistics import STATISTICS, statistic_label
from engine.planning.measures import suits
from engine.study import DIRECTIONS, WEIGHT_RANGE, Response
from engine.table import Column, Kind
from gui.pages.grid.levels import order_levels
from gui.pages.wizard.draft import Draft
from gui.widgets.parts import button, caption, column, combo, label, row


class _Weight(QDoubleSpinBox):
    """A field for a weight, without trailing zeros."""

    def __init__(self, tip: str) -> None:
        super().__init__(decimals=3, singleStep=0.5)
        self.setKeyboardTracking(False)
        self.setRange(*WEIGHT_RANGE)
        self.setToolTip(tip)

    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 6)


class ResponseEditor(QFrame):
    """Sets direction, weight, domain and statistics."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.setFixedWidth(290)
        self._draft, self._names = draft, list[str]()
        self._heading = label(look="heading", wrap=False)
        self.directions, self._ways = (
            {name: QRadioButton(each.label) for name, each in DIRECTIONS.items()},
            QButtonGroup(self),
        )
        for name, radio in self.directions.items():
            self._ways.addButton(radio)
            radio.clicked.connect(lambda _=False, name=name: self.set_direction(name))
        self.target, self.domain = self._editable("target"), self._editable("domain")
        self.target.setAccessibleName("Target")
        self.domain.setToolTip("Responses of one domain, such as Taste, also get a ranking of their own.")
        self.weight = _Weight("How much this response counts. 2 counts twice as much as 1.")
        self.weight.valueChanged.connect(lambda weight: self._change(weight=weight))
        self.domain_weight = _Weight("How much this domain counts among the domains.")
        self.domain_weight.valueChanged.connect(
            lambda weight: draft.set_domain_weight(self.domain.currentText(), weight)
        )
        self.statistics, self.statistics_menu = button(""), QMenu(self)
        self.statistics.setMenu(self.statistics_menu)
        self.statistics_menu.setToolTipsVisible(True)
        self.statistics_menu.aboutToShow.connect(self.fill_statistics)
        self.curve = QLineEdit(placeholderText="none")
        self.curve.setToolTip("Give one name to columns that are the same measurement at different times.")
        _when_typed(self.curve, lambda: self._change(curve=self.curve.text().strip()))
        self.missing = QCheckBox("A gap is bad news (death, drop-out)")
        self.missing.clicked.connect(lambda checked: self._change(missing_is_worse=checked))
        self.levels_button = button("Order the levels…", self._order_levels)
        self._form = QFormLayout()
        for title, field in (
            ("&Domain", self.domain),
            ("Domain weight", self.domain_weight),
            ("&Weight", self.weight),
            ("&Statistic", self.statistics),
            ("C&urve", self.curve),
        ):
            self._form.addRow(caption(title, field), field)
        self.setLayout(
            column(
                self._heading,
                *self.directions.values(),
                row(22, self.target),
                self.levels_button,
                2,
                self._form,
                self.missing,
                None,
                margin=12,
                spacing=6,
            )
        )

    def _editable(self, field: str) -> QComboBox:
        box = combo(characters=8)
        box.setEditable(True)
        box.setCompleter(None)  # type: ignore[arg-type]
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        line = box.lineEdit()
        assert line is not None

        def commit() -> None:
            text = box.currentText().strip()
            self._change(**({"direction": "target", "target": text} if field == "target" else {field: text}))

        line.setPlaceholderText("none" if field == "domain" else "the best value")
        _when_typed(line, commit)
        box.activated.connect(lambda _: commit())
        return box

    def _change(self, **changes: Any) -> None:
        self._draft.edit_responses(self._names, lambda response: replace(response, **changes))

    def set_direction(self, direction: str) -> None:
        self._change(direction=direction)
        if direction == "target":
            self.target.setFocus()

    def show_responses(self, names: list[str]) -> None:
        self._names = names
        responses, study = [self._draft.answer_for(name) for name in names], self._draft.study

        def shared(value: Callable[[Response], Any], mixed: Any) -> Any:
            values = set(map(value, responses))
            return values.pop() if len(values) == 1 else mixed

        self.setEnabled(bool(names))
        title = (
            names[0]
            if len(names) == 1
            else f"{len(names):,} selected"
            if names
            else "Select rows to change them"
        )
        self._heading.setText(
            self._heading.fontMetrics().elidedText(title, Qt.TextElideMode.ElideMiddle, 250)
        )
        direction, domain = shared(lambda each: each.direction, ""), shared(lambda each: each.domain, "")
        self._ways.setExclusive(False)
        for name, radio in self.directions.items():
            radio.setChecked(name == direction)
        self._ways.setExclusive(True)
        first = self._draft.table.column(names[0]) if names else None
        has_levels = first is not None and first.kind is not Kind.NUMBER and first.count_distinct() <= 200
        levels = first.levels or first.labels()[1] if first is not None and has_levels else ()
        self.target.setVisible(direction == "target")
        _fill(
            self.target, levels, shared(lambda each: str(each.target if each.target is not None else ""), "")
        )
        _fill(self.domain, dict.fromkeys(["", *(each.domain for each in study.responses)]), domain)
        self._form.setRowVisible(self.domain_weight, bool(domain))
        for spin, weight in (
            (self.weight, shared(lambda each: each.weight, 1)),
            (self.domain_weight, study.domain_weights.get(domain, 1)),
        ):
            with QSignalBlocker(spin):
                spin.setValue(weight)
        chosen = shared(lambda each: each.statistics, None)
        text = (
            "Various" if chosen is None else ", ".join(name.partition(":")[0] for name in chosen) or "Usual"
        )
        self.statistics.setText(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, 110))
        self.curve.setText(shared(lambda each: each.curve, ""))
        self.missing.setChecked(shared(lambda each: each.missing_is_worse, False))
        is_numbers = first is None or first.kind is Kind.NUMBER
        self.levels_button.setText("Treat as a rating scale…" if is_numbers else "Order the levels…")

    def fill_statistics(self) -> None:
        menu, columns = self.statistics_menu, [self._draft.table.column(name) for name in self._names]
        menu.clear()
        usual = menu.addAction("Usual: the mean, or Anderson–Darling for ratings")
        usual.triggered.connect(lambda: self._change(statistics=()))
        menu.addSection("Or tick one or several")
        for key, statistic in STATISTICS.items():
            for name in [key, f"{key}:more"] if statistic.is_spread else [key]:
                action = menu.addAction(statistic_label(name))
                action.setToolTip(statistic.help)
                action.setCheckable(True)
                action.setChecked(
                    all(name in self._draft.answer_for(each).statistics for each in self._names)
                )
                action.setEnabled(all(suits(name, each) for each in columns))
                action.toggled.connect(functools.partial(self._toggle_statistic, name))

    def _toggle_statistic(self, name: str, wanted: bool) -> None:
        def toggle(response: Response) -> Response:
            others = [
                each for each in response.statistics if each.partition(":")[0] != name.partition(":")[0]
            ]
            return replace(response, statistics=(*others, *[name] * wanted))

        self._draft.edit_responses(self._names, toggle)

    def _order_levels(self) -> None:
        names = self._names

        def done(columns: list[Column]) -> None:
            self._draft.replace_columns(columns)
            self._draft.use(names, True)

        order_levels(self, [self._draft.table.column(name) for name in names], done)


def _when_typed(line: QLineEdit, commit: Callable[[], None]) -> None:
    """Passing through a field changes nothing, which matters when the selected rows differ in it."""
    line.editingFinished.connect(lambda: commit() if line.isModified() else None)


def _fill(box: QComboBox, items: Iterable[str], text: str) -> None:
    with QSignalBlocker(box):
        box.clear()
        box.addItems(list(items))
        box.setEditText(text)
