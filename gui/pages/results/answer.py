"""The first screen: the headline with its facts and warnings, over the scorecard."""

import numpy as np
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from engine.common.messages import counted
from engine.presentation.document import Answer, Caution, Fact, Paragraph, sentences
from engine.presentation.rich_table import RichTable
from engine.presentation.sections.answer import answer_section
from engine.presentation.sections.reading import design_sentence, weights_sentence, what_was_compared
from engine.presentation.sections.scorecard import SCREEN, scorecard
from engine.presentation.warnings import notes_of, split_notes
from gui.charts.style import Style
from gui.pages.results.cards import FigureCard, paragraph_widget
from gui.pages.results.context import ViewContext
from gui.pages.results.warnings import WarningStrip
from gui.widgets.parts import button, column, framed, label, row, tooltip
from gui.widgets.theme import current_colours

_FEW_ROWS = 6  # which leave room for a second figure below them


class AnswerView(QWidget):
    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        self._context, self._room = context, SCREEN
        section, show_tab = answer_section(context.result, context.ranking), context.commands.show_tab
        answer, (card, *others) = section.blocks[0], section.figures
        assert isinstance(answer, Answer) and isinstance(card, RichTable)
        self.warnings = [
            WarningStrip(each, context.commands) for each in section.blocks if isinstance(each, Caution)
        ]
        self.all_responses = button("Show all responses", self._show_all, "flat")
        self.card = FigureCard(
            card, self.all_responses, button("How to read", lambda: show_tab("details", "reading"), "flat")
        )
        shown = {each.link[1] for each in card.columns if each.link[0] == "response"}
        self.all_responses.setVisible(len(shown) < len(context.ranking.estimates.responses))
        self.card.view.can_open = True
        self.card.view.opened.connect(self._open)
        self.others = [FigureCard(each, has_title=True) for each in others]
        remarks = [paragraph_widget(each) for each in section.blocks if isinstance(each, Paragraph)]
        # A warning that is only a title shares the line of the other.
        strips = (
            [row(*self.warnings, grow=self.warnings[0])]
            if any(not each.text.text() for each in self.warnings)
            else self.warnings
        )
        layout = column(self._head(answer), *strips, *remarks, spacing=6)
        if self.others and len(card.rows) <= _FEW_ROWS:
            layout.addWidget(self.card.hugging())
            layout.addWidget(self.others[0], 1)
        elif self.others:
            layout.addLayout(beside := row(self.card, *self.others), 1)
            beside.setStretch(0, 3)
            beside.setStretch(1, 2)
        else:
            layout.addWidget(self.card, 1)
        layout.addWidget(self._foot())
        self.setLayout(layout)

    def _head(self, answer: Answer) -> QWidget:
        self.headline, self.line = label(answer.headline, "headline"), label(answer.line)
        self.headline.setStyleSheet(f"font-size: {1.7 * self.font().pointSizeF():.1f}pt")
        self.facts = [FactCard(each) for each in answer.facts]
        words = column(None, self.headline, self.line, None, spacing=3)
        return framed(row(6, words, *self.facts, grow=words))

    def _foot(self) -> QWidget:
        """What was compared, and the way to any other warnings."""
        result, ranking, commands = self._context.result, self._context.ranking, self._context.commands
        # The headers give the weights of responses, but not those of domains.
        design = sentences(
            design_sentence(result, ranking), weights_sentence(ranking) if result.study.domain_weights else ""
        )
        self.about = label(
            " · ".join(filter(None, [result.study.title or self._context.source, design])),
            "muted",
            wrap=False,
        )
        self.about.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.about.setToolTip(tooltip(what_was_compared(result, ranking)))
        warnings, remarks = split_notes(notes_of(result, ranking))
        more = len(warnings) - len(self.warnings)
        text = counted(more, "more warning" if self.warnings else "minor warning")
        has_slips = any(note.code == "outlier" for note in remarks)
        self.more = button(
            f"{text}…" if more else "Doubtful values…", lambda: commands.show_tab("details", "notes"), "flat"
        )
        foot = framed(row(6, self.about, self.more, grow=self.about))
        self.more.setVisible(more > 0 or has_slips)
        return foot

    def _show_all(self) -> None:
        self._room = self._room._replace(characters=np.inf)
        self.all_responses.hide()
        self._show_card()

    def _show_card(self) -> None:
        self.card.show_figure(scorecard(self._context.result, self._context.ranking, self._room))

    def _open(self, place: int, at: int) -> None:
        kind, name = self.card.view.table.columns[at].link
        if kind == "domain":
            self._room = self._room._replace(opened=self._room.opened ^ {name})
            self._show_card()
        elif kind == "response":
            self._context.commands.show_tab("responses", name)
        else:
            self._context.commands.show_tab("compare", self._context.ranking.order[place])


class FactCard(QFrame):
    def __init__(self, fact: Fact) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.fact, metrics, colours = fact, self.fontMetrics(), current_colours()
        texts = [label(fact.label, "muted"), label(fact.value, "heading"), label(fact.detail, "muted")]
        ink = Style(colours).tone(fact.tone).name() if fact.tone else colours.text
        texts[1].setStyleSheet(f"color: {ink}; font-size: {1.15 * self.font().pointSizeF():.1f}pt")
        self.setLayout(layout := column(*texts, None, spacing=1))
        layout.setContentsMargins(12, 7, 12, 7)
        widths = [
            metrics.horizontalAdvance(fact.label),
            1.34 * metrics.horizontalAdvance(fact.value),
            metrics.horizontalAdvance(fact.detail),
        ]
        self.setFixedWidth(round(min(max(widths), 16 * metrics.height())) + 30)
