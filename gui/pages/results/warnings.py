"""A warning in a strip, with the button that answers it."""

import functools

from PySide6.QtWidgets import QFrame, QPushButton

from engine.common.messages import Note
from engine.presentation.remedies import needs_value, remedy_label, with_remedy
from engine.presentation.warnings import WARNING_TITLES
from gui.pages.results.context import Commands
from gui.pages.wizard.wizard import DESIGN, METHOD, RESPONSES
from gui.widgets.parts import button, in_window_words, label, row, tooltip

# Where to look into a warning that no single change answers: a page of the wizard, or a tab.
_PAGES = {
    "unreachable": ("Change the method…", METHOD),
    "not-compared": ("Check the design…", DESIGN),
    "subject-in-strata": ("Check the design…", DESIGN),
    "no-values": ("Check the responses…", RESPONSES),
}
_TABS = {
    **dict.fromkeys(("trade-off", "conflict", "borderline", "global-disagrees"), ("See the pairs", "Pairs")),
    "reversal": ("See each one", "Strata"),
}


class WarningStrip(QFrame):
    """Shows `text`, which may be the note's short form; the whole note is its tooltip."""

    def __init__(self, note: Note, text: str, commands: Commands) -> None:
        super().__init__()
        self.setProperty("look", "warning")
        self.note, self.text, self.remedy = note, label(in_window_words(text)), _remedy_button(note, commands)
        self.setToolTip(tooltip(in_window_words(note.text)))
        layout = row(
            label(WARNING_TITLES[note.code], "heading", wrap=False),
            self.text,
            self.remedy,
            spacing=12,
            grow=self.text,
        )
        layout.setContentsMargins(12, 3, 6, 3)
        self.setLayout(layout)


def _remedy_button(note: Note, commands: Commands) -> QPushButton:
    if remedy := note.remedy:
        text = remedy_label(remedy).replace("&", "&&")
        if needs_value(remedy):
            return button(text, lambda: commands.ask_for_scale(remedy.value))
        return button(text, lambda: commands.rerun(functools.partial(with_remedy, remedy=remedy)))
    if note.code in _PAGES:
        text, page = _PAGES[note.code]
        return button(text, lambda: commands.open_wizard(page))
    text, tab = _TABS.get(note.code, ("See the responses", "Responses"))
    return button(text, lambda: commands.show_tab(tab))
