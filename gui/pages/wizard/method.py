"""Step 4: the method. Most people keep it as it is."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QButtonGroup, QDoubleSpinBox, QGridLayout, QRadioButton, QSpinBox, QWidget

from engine.methods.adjustments import ADJUSTMENTS
from engine.methods.choice import Choice
from engine.methods.combiners import COMBINERS
from engine.methods.rules import RULES
from engine.methods.strategies import STRATEGIES
from engine.study import MAX_PERMUTATIONS, Settings
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.page import Outlook, Page
from gui.widgets.parts import button, caption, choose, column, combo, framed, label, row, scrolling

_SIDES = {
    2: Choice("Two", "Doubles each p-value, because the data chose which group looks better."),
    1: Choice("One, as published", "Splits equal groups more often than α says."),
}
_CHOICES: dict[str, tuple[str, Mapping[Any, Choice]]] = {
    "strategy": ("&Strategy", STRATEGIES),
    "combine": ("C&ombining function", COMBINERS),
    "adjust": ("A&djustment", ADJUSTMENTS),
    "rule": ("Ranking r&ule", RULES),
    "sides": ("S&ides", _SIDES),
}
_RECOMMENDED = {name: getattr(Settings, name) for name in _CHOICES}
PRESETS = {
    "&Recommended": (
        _RECOMMENDED,
        "Suits the strategy to your design, and allows for the data choosing each direction.",
    ),
    "As &published": (
        _RECOMMENDED | {"strategy": "pip", "sides": 1},
        "Corain and Salmaso’s procedure: each pair by itself, one-sided.",
    ),
}


class MethodPage(Page):
    """Offers the presets and, folded away, each setting."""

    step = "Method"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.presets, self._group = {name: QRadioButton(name) for name in PRESETS}, QButtonGroup(self)
        self.fields: dict[str, Any] = {}
        self._helps = {name: label(look="muted") for name in _CHOICES}
        basic, expert = _grid(), _grid()
        for name, radio in self.presets.items():
            self._group.addButton(radio)
            radio.clicked.connect(lambda _=False, name=name: draft.set_settings(**PRESETS[name][0]))
            at = basic.rowCount()
            basic.addWidget(radio, at, 0)
            basic.addWidget(label(PRESETS[name][1], "muted"), at, 1, 1, 2)
        alpha = QDoubleSpinBox(decimals=4, minimum=0.0001, maximum=0.9999, singleStep=0.01)
        self._add(
            basic,
            "alpha",
            "Significance &level (α)",
            alpha,
            label("The risk that you accept of calling any two equal groups different.", "muted"),
        )
        for name, (title, table) in _CHOICES.items():
            self._add(
                expert,
                name,
                title,
                combo(((key, each.label) for key, each in table.items()), 26),
                self._helps[name],
            )
        count = QSpinBox(minimum=0, maximum=MAX_PERMUTATIONS, singleStep=10_000)
        count.setSpecialValueText("Automatic")
        self._add(
            expert,
            "permutations",
            "Per&mutations",
            count,
            label("More give steadier p-values, and take longer.", "muted"),
        )
        seed = QSpinBox(minimum=0, maximum=2**31 - 1)
        self._add(expert, "seed", "Seed", seed, label("The same seed gives the same numbers again.", "muted"))
        self.expert = framed(expert)
        self.fold = button("", lambda: self._unfold(self.expert.isHidden()), "flat")
        settings = draft.study.settings
        self._unfold(settings != Settings(alpha=settings.alpha))
        self.outlook = Outlook(draft)
        body = column(scrolling(framed(column(basic, row(self.fold, None), self.expert, None))))
        self.lay_out(
            "How should the groups be compared?",
            "The recommended method suits nearly every study.",
            body,
            self.outlook,
        )

    def _add(self, grid: QGridLayout, name: str, title: str, field: Any, explanation: QWidget) -> None:
        self.fields[name], at = field, grid.rowCount()
        for place, widget in enumerate((caption(title, field), field, explanation)):
            grid.addWidget(widget, at, place)
        if name in _CHOICES:
            field.activated.connect(lambda: self.draft.set_settings(**{name: field.currentData()}))
        else:
            field.setKeyboardTracking(False)
            field.valueChanged.connect(
                lambda value: self.draft.set_settings(**{name: value or (0 if name == "seed" else None)})
            )

    def _unfold(self, is_shown: bool) -> None:
        self.expert.setVisible(is_shown)
        self.fold.setText("▾ &Expert settings" if is_shown else "▸ &Expert settings")

    def refresh(self) -> None:
        settings = self.draft.study.settings
        for name, field in self.fields.items():
            value = getattr(settings, name)
            with QSignalBlocker(field):
                if name in _CHOICES:
                    choose(field, value)
                    self._helps[name].setText(_CHOICES[name][1][value].help)
                else:
                    field.setValue(min(value or 0, field.maximum()))
        self._group.setExclusive(False)
        for name, radio in self.presets.items():
            radio.setChecked(all(getattr(settings, key) == value for key, value in PRESETS[name][0].items()))
        self._group.setExclusive(True)


def _grid() -> QGridLayout:
    grid = QGridLayout()
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(14)
    grid.setColumnMinimumWidth(0, 160)
    grid.setColumnMinimumWidth(1, 260)
    grid.setColumnStretch(2, 1)
    return grid
