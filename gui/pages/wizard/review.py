"""The page for the report's title and author, with the notes on the data that it will carry."""

from PySide6.QtWidgets import QFormLayout, QLineEdit

from engine.presentation.warnings import split_notes, titled
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.page import Page
from gui.widgets.parts import caption, clear, column, framed, in_window_words, label, scrolling


class ReviewPage(Page):
    """Asks for a title and an author, and lists what is known about the data before the run."""

    step = "Report"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.title_field, self.author_field = QLineEdit(), QLineEdit()
        self.title_field.textEdited.connect(lambda text: draft.change(title=text.strip()))
        self.author_field.textEdited.connect(lambda text: draft.change(author=text.strip()))
        self.author_field.setPlaceholderText("Remembered for your next file")
        self.first_field = self.title_field
        form = QFormLayout()
        for title, field in (("&Title", self.title_field), ("&Author", self.author_field)):
            form.addRow(caption(title, field), field)
        self._notes = column(margin=14, spacing=6)
        notes = scrolling(framed(self._notes, "card"))
        body = column(form, 8, label("Notes on the data", "heading"), notes, grow=notes)
        self.lay_out("What should the report be called?", "", body)

    def refresh(self) -> None:
        study = self.draft.study
        self.title_field.setPlaceholderText(f"Ranking of {study.group_name}")
        for field, text in ((self.title_field, study.title), (self.author_field, study.author)):
            if field.text().strip() != text:
                field.setText(text)

    def refresh_plan(self) -> None:
        super().refresh_plan()
        plan = self.draft.planning.plan
        warnings, remarks = split_notes((*plan.warnings(), *plan.units.notes) if plan else ())
        clear(self._notes)
        for note in warnings:
            self._notes.addWidget(framed(column(label(in_window_words(titled(note))), margin=8), "warning"))
        for note in remarks:
            self._notes.addWidget(label(f"• {in_window_words(note.text)}"))
        if plan and not warnings and not remarks:
            self._notes.addWidget(label("Every row is used, and nothing in the data looks odd.", "muted"))
        self._notes.addStretch(1)
