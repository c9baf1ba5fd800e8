"""Step 5: a last look, above all at the directions."""

from PySide6.QtWidgets import QLineEdit

from engine.common.messages import listing
from engine.presentation.warnings import split_notes, titled
from engine.study import Study
from gui.pages.wizard.draft import Draft
from gui.pages.wizard.page import Outlook, Page
from gui.pages.wizard.response_list import direction_text
from gui.widgets.parts import caption, clear, column, framed, in_window_words, label, row, scrolling

_MOST_DIRECTIONS = 40


class ReviewPage(Page):
    """Sums up the study before the run."""

    step = "Review"

    def __init__(self, draft: Draft) -> None:
        super().__init__(draft)
        self.title_field, self.outlook = QLineEdit(), Outlook(draft)
        self.title_field.textEdited.connect(draft.set_title)
        self._details = column(margin=14, spacing=3)
        self.summary = scrolling(framed(self._details, "card"))
        body = column(
            self.summary,
            row(caption("&Title of the report", self.title_field), self.title_field),
            grow=self.summary,
        )
        self.lay_out(
            "Is this right?",
            "Check the directions once more: a wrong one reverses the answer.",
            body,
            self.outlook,
        )
        draft.planned.connect(self._follow)

    def refresh(self) -> None:
        study, plan = self.draft.study, self.draft.plan
        self.title_field.setPlaceholderText(f"Ranking of {study.group}")
        if self.title_field.text().strip() != study.title:
            self.title_field.setText(study.title)
        ways: dict[str, list[str]] = {}
        for response in study.responses:
            ways.setdefault(direction_text(response, self.draft.table.column(response.column)), []).append(
                response.column
            )
        sections = [(way, listing(names, 30)) for way, names in list(ways.items())[:_MOST_DIRECTIONS]]
        weights = [*((each.column, each.weight) for each in study.responses), *study.domain_weights.items()]
        used = dict(study.roles())
        sections += [
            ("Curves", _members(study, "curve")),
            ("Domains", _members(study, "domain")),
            ("Weights", listing((f"{name} × {weight:g}" for name, weight in weights if weight != 1), 20)),
            ("Not used", listing((name for name in self.draft.table.names if name not in used), 20)),
        ]
        clear(self._details)
        if plan:
            warnings, remarks = split_notes(plan.units.notes)
            for note in warnings:
                self._details.addWidget(
                    framed(column(label(in_window_words(titled(note))), margin=8), "warning")
                )
            if notes := [in_window_words(note.text) for note in remarks]:
                sections.append(("About the data", "\n".join(f"• {text}" for text in notes)))
        for heading, text in (section for section in sections if section[1]):
            self._details.addWidget(label(heading, "heading"))
            self._details.addWidget(label(text))
            self._details.addSpacing(8)
        self._details.addStretch(1)

    def isComplete(self) -> bool:
        return self.draft.plan is not None


def _members(study: Study, field: str) -> str:
    sets: dict[str, list[str]] = {}
    for response in study.responses:
        sets.setdefault(getattr(response, field), []).append(response.column)
    lines = [f"{name}: {listing(members, 10)}" for name, members in sets.items() if name]
    return "\n".join(lines[:_MOST_DIRECTIONS])
