"""Shows how a file was read, and lets the user change each guess."""

import functools
import shlex
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QSpinBox, QWidget

from engine.common.limits import MAX_ROWS
from engine.common.messages import InputError, counted
from engine.presentation.tables import COUNT, TEXT, ResultTable
from engine.reading import DELIMITERS, Ambiguous, Reading, ReadOptions
from engine.table import KIND_NAMES
from engine.table.cells.text import column_letter
from gui.state.jobs import Job
from gui.widgets.parts import (
    Banner,
    button,
    caption,
    choose,
    clear,
    column,
    combo,
    framed,
    in_window_words,
    label,
    refill,
    row,
    scrolling,
)
from gui.widgets.table_view import TableView

Read = Callable[[ReadOptions], Reading]
Peek = Callable[[ReadOptions], list[list[str]]]

_CHOICES: dict[str, tuple[str, dict[str, str]]] = {
    "sheet": ("&Sheet", {}),
    "encoding": (
        "&Encoding",
        {
            "utf-8": "UTF-8",
            "utf-16": "UTF-16",
            "windows-1252": "Western (Windows)",
            "mac-roman": "Western (Mac)",
            "cp850": "Western (DOS)",
            "windows-1250": "Central European",
            "windows-1251": "Cyrillic",
            "windows-1253": "Greek",
            "windows-1254": "Turkish",
            "windows-1255": "Hebrew",
            "windows-1256": "Arabic",
            "windows-1257": "Baltic",
            "cp932": "Japanese",
            "gb18030": "Chinese, simplified",
            "cp950": "Chinese, traditional",
            "cp949": "Korean",
        },
    ),
    "delimiter": ("Se&parator", {mark: name.capitalize() for mark, name in DELIMITERS.items()}),
    "decimal": ("&Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "date_order": ("Da&tes", {"dmy": "Day first", "mdy": "Month first"}),
}
_SHOWN_ROWS, _SHOWN_COLUMNS = 50, 60


class PreviewDialog(QDialog):
    """The table as read, beside the options that change the reading."""

    def __init__(
        self, parent: QWidget, name: str, read: Read, peek: Peek, first: Reading | InputError
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Check how “{name}” is read")
        self.resize(1000, 620)
        self.reading: Reading | None = None
        self._read, self._peek, self._options = read, peek, ReadOptions()
        self._job: Job | None = None
        self._sheets: tuple[str, ...] = ()
        self.fields: dict[str, Any] = {}
        self._form = QFormLayout()
        self._build_form()
        self.banner, self.answers, self._notes = Banner(), column(spacing=4), label()
        self.view, self._summary = TableView("Preview"), label(look="muted")
        self.view.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideNone)  # it garbles two lines
        self.ok = button("Use this table", self.accept, "primary")
        self.ok.setDefault(True)
        self._notes_area = scrolling(framed(column(self._notes, None)))
        self._notes_area.setFixedHeight(96)
        side = framed(column(label("Change a guess", "heading"), self._form, None))
        side.setFixedWidth(300)
        main = column(self.banner, self.answers, self._summary, self.view, self._notes_area, grow=self.view)
        body = row(main, side, spacing=18, grow=main)
        self.setLayout(column(body, row(None, button("Cancel", self.reject), self.ok), margin=16, grow=body))
        self.finished.connect(self._stop)
        if isinstance(first, Reading):
            self._show(first)
        else:
            self._reread()

    def _build_form(self) -> None:
        for option, (title, _) in _CHOICES.items():
            box = self._add_field(option, title, combo())
            box.activated.connect(
                lambda _, option=option: self.set_option(option, self.fields[option].currentData())
            )
        for option, title in (("header_row", "&Header row"), ("last_row", "&Last row")):
            spin = self._add_field(option, title, QSpinBox())
            spin.setRange(-1, MAX_ROWS + 100)
            spin.setValue(-1)
            spin.setKeyboardTracking(False)
            spin.valueChanged.connect(
                lambda value, option=option: self.set_option(option, value if value >= 0 else None)
            )
        self.fields["header_row"].setToolTip("The row that names the columns; 0 if there is none")
        columns = self._add_field("columns", "&Columns", QLineEdit(placeholderText="All, or such as B:F"))
        columns.editingFinished.connect(lambda: self.set_option("columns", columns.text().strip() or None))
        gaps = self._add_field("gap_texts", "Also a &gap", QLineEdit(placeholderText="Such as -999 lost"))
        gaps.editingFinished.connect(lambda: self.set_option("gap_texts", _words(gaps.text())))

    def _add_field(self, option: str, title: str, field: Any) -> Any:
        self._form.addRow(caption(title, field), field)
        self.fields[option] = field
        return field

    def set_option(self, option: str, value: Any) -> None:
        if value != getattr(self._options, option):
            self._options = replace(self._options, **{option: value})
            self._reread()

    def _stop(self) -> None:
        if self._job:
            self._job.cancel()

    def _reread(self) -> None:
        self._stop()
        self.reading, options = None, self._options
        self.ok.setEnabled(False)
        self._summary.setText("Reading…")

        def work(_: Job) -> Reading | tuple[InputError, list[list[str]]]:
            try:
                return self._read(options)
            except InputError as error:
                return error, self._peek(options)

        self._job = Job(work, self._show, lambda error: self._show((error, [])))

    def _show(self, outcome: Reading | tuple[InputError, list[list[str]]]) -> None:
        clear(self.answers)
        if isinstance(outcome, Reading):
            self._show_reading(outcome)
        else:
            self._show_problem(*outcome)
        self.ok.setEnabled(self.reading is not None)
        self._notes_area.setVisible(bool(self._notes.text()))
        self._show_options(self.reading.detected if self.reading else ReadOptions())

    def _show_reading(self, reading: Reading) -> None:
        self.reading, self._sheets, table = reading, reading.sheets, reading.table
        columns = table.columns[:_SHOWN_COLUMNS]
        marks = [each.unreadable()[:_SHOWN_ROWS].tolist() for each in columns]
        rows = [
            ["! " * mark[at] + each.text(at) for each, mark in zip(columns, marks, strict=True)]
            for at in range(min(table.row_count, _SHOWN_ROWS))
        ]
        self.view.show_table(
            ResultTable([(f"{each.name}\n{KIND_NAMES[each.kind]}", TEXT) for each in columns], list(rows))
        )
        self._summary.setText(
            f"{reading.format}: {counted(table.row_count, 'row')}, {counted(len(table.columns), 'column')}"
        )
        self._notes.setText("\n".join(f"• {in_window_words(note.text)}" for note in table.notes))
        self.banner.say("")

    def _show_problem(self, error: InputError, cells: list[list[str]]) -> None:
        self.banner.say(in_window_words(str(error)), "warning" if isinstance(error, Ambiguous) else "error")
        if isinstance(error, Ambiguous):
            self._sheets = error.sheets or self._sheets
            for value, text in error.choices[:6]:
                answer = button(
                    text[:90].replace("&", "&&"), functools.partial(self.set_option, error.option, value)
                )
                self.answers.addLayout(row(answer, None))
        width = min(len(cells[0]), _SHOWN_COLUMNS) if cells else 0
        headers = [("Row", COUNT), *((column_letter(at), TEXT) for at in range(width))]
        self.view.show_table(
            ResultTable(headers, [[number, *texts[:width]] for number, texts in enumerate(cells, 1)])
        )
        self._summary.setText("The file’s first rows, as they are:")
        self._notes.setText("")

    def _show_options(self, detected: ReadOptions) -> None:
        for option, field in self.fields.items():
            found, chosen = getattr(detected, option), getattr(self._options, option)
            field.blockSignals(True)
            if isinstance(field, QComboBox):
                names = {name: name for name in self._sheets} if option == "sheet" else _CHOICES[option][1]
                names = names | ({chosen: chosen} if chosen and chosen not in names else {})
                automatic = f"Detected: {names.get(found, found)}" if found and not chosen else "Detect"
                refill(field, [(None, automatic), *names.items()], None)
                choose(field, chosen)
                self._form.setRowVisible(field, option != "sheet" or len(self._sheets) > 1)
            elif isinstance(field, QSpinBox):
                field.setSpecialValueText(
                    "Detect" if found is None or chosen is not None else f"Detected: {found}"
                )
                field.setValue(-1 if chosen is None else chosen)
            elif option == "columns":
                field.setText(chosen or "")
            field.blockSignals(False)


def _words(text: str) -> tuple[str, ...]:
    try:
        return tuple(shlex.split(text))
    except ValueError:
        return tuple(text.split())
