"""The answer: a sentence, the ranked table and its chart, with the warnings and their remedies."""

import functools

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QPushButton, QWidget

from engine.common.messages import Note, counted
from engine.presentation import sentences
from engine.presentation.remedies import remedy_label, with_remedy
from engine.presentation.tables import ranked_table
from gui.charts.ranking import CAPTION, ranking_chart
from gui.pages.results.cards import ChartCard, TableCard
from gui.pages.results.context import ViewContext
from gui.pages.wizard.wizard import DESIGN, METHOD, RESPONSES
from gui.widgets.parts import button, column, framed, in_window_words, label, row, scrolling

_PAIR_NOTES = ("trade-off", "conflict", "borderline")
_PAGES = {
    "unreachable": ("Change the method…", METHOD),
    "not-compared": ("Check the design…", DESIGN),
    "subject-as-block": ("Check the design…", DESIGN),
    "subject-in-strata": ("Check the design…", DESIGN),
    "no-values": ("Check the responses…", RESPONSES),
}


class AnswerView(QWidget):
    """Who is best, the ranked table, and what to be careful of."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        result, ranking = context.result, context.ranking
        self._commands = context.commands
        self._name_width = max(map(self.fontMetrics().horizontalAdvance, ranking.order))
        self.headline = label(sentences.headline(ranking, result.study), "headline")
        self.conclusion = label(" ".join(sentences.conclusion(ranking, result.settings.sides)))
        self.table, self.chart = (
            TableCard("Ranking", sentences.HOW_TO_READ, whole=True),
            ChartCard("Chart", CAPTION, scrolls=False),
        )
        self.table.show_table(ranked_table(ranking, result.study.group))
        self.chart.show_chart(lambda style: ranking_chart(ranking, style))
        warnings, remarks = sentences.split_notes(
            result.notes if ranking is result.overall else ranking.notes
        )
        # One of each kind comes before any second one, since only the first two stand above the table.
        firsts = {note.code: note for note in reversed(warnings)}
        warnings.sort(key=lambda note: firsts[note.code] is not note)
        self.remedies: list[QPushButton] = []
        self.warnings = [self._warning(note) for note in warnings]
        self._figures = row(self.table, self.chart, spacing=10)
        for card in (self.table, self.chart):
            self._figures.setStretchFactor(card, 1)
        notes = [label(f"• {in_window_words(note.text)}", "muted") for note in remarks]
        notes.insert(0, label(f"• {sentences.directions_line(result.units)}", "muted"))
        answer = framed(column(self.headline, self.conclusion, margin=12, spacing=4), "card")
        more = (
            [label(f"{counted(len(warnings) - 2, 'more warning')} below the table.", "muted")]
            if warnings[2:]
            else []
        )
        content = column(
            answer, *self.warnings[:2], *more, self._figures, *self.warnings[2:], *notes, None, spacing=6
        )
        self.setLayout(column(scrolling(framed(content))))

    def _warning(self, note: Note) -> QFrame:
        commands, remedies = self._commands, []
        if remedy := note.remedy:
            change = functools.partial(with_remedy, remedy=remedy)
            remedies.append(button(remedy_label(remedy), lambda: commands.rerun(change)))
        elif note.code in _PAGES:
            text, page = _PAGES[note.code]
            remedies.append(button(text, lambda: commands.open_wizard(page)))
        elif note.code in _PAIR_NOTES:
            remedies.append(button("See the pairs", lambda: commands.show_tab("Pairs")))
        else:
            remedies.append(button("See the responses", lambda: commands.show_tab("Responses")))
        self.remedies += remedies
        title, text_label = (
            label(sentences.WARNING_TITLES[note.code], "heading"),
            label(in_window_words(note.text)),
        )
        title.setFixedWidth(9 * self.fontMetrics().height() - 10)
        layout = row(title, text_label, *remedies, grow=text_label)
        layout.setContentsMargins(12, 6, 8, 6)
        return framed(layout, "warning")

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide = self.width() > 56 * self.fontMetrics().height() + 2 * self._name_width
        self._figures.setDirection(
            QBoxLayout.Direction.LeftToRight if is_wide else QBoxLayout.Direction.TopToBottom
        )
