"""A warning in a strip, with the button that answers it."""

import functools

from PySide6.QtWidgets import QFrame, QPushButton

from engine.common.messages import Note
from engine.presentation.document import Caution
from engine.presentation.remedies import remedy_label, with_remedy
from gui.pages.results.context import Commands
from gui.pages.wizard.wizard import DESIGN, METHOD, RESPONSES
from gui.widgets.parts import button, in_window_words, label, row, tooltip

SCALE_REMEDIES = ("scale",)
# Where to look into a warning that no single change answers: a page of the set-up, or a tab.
_PAGES = {
    "unreachable": ("Change the method…", METHOD),
    "not-compared": ("Check the design…", DESIGN),
    "subject-in-strata": ("Check the design…", DESIGN),
    **dict.fromkeys(("no-values", "needs-transform"), ("Check the responses…", RESPONSES)),
}
_TABS = {
    **dict.fromkeys(("trade-off", "conflict", "borderline", "global-disagrees"), ("Compare", "compare")),
    "reversal": ("See each one", "strata"),
    "these-only": ("See each one", "across"),
}


class WarningStrip(QFrame):
    """The whole note is its tooltip."""

    def __init__(self, caution: Caution, commands: Commands) -> None:
        super().__init__()
        self.setProperty("look", "warning")
        self.note, self.text = caution.note, label(in_window_words(caution.text))
        self.remedy = remedy_button(caution.note, commands)
        self.remedy.setStyleSheet("padding: 3px 10px")
        self.setToolTip(tooltip(in_window_words(caution.note.text)))
        layout = row(
            label(caution.title, "heading", wrap=False), self.text, self.remedy, spacing=12, grow=self.text
        )
        layout.setContentsMargins(12, 3, 4, 3)
        self.setLayout(layout)


def remedy_button(note: Note, commands: Commands) -> QPushButton:
    if remedy := note.remedy:
        text = remedy_label(remedy).replace("&", "&&")
        if remedy.option == "cell":
            return button(text, lambda: commands.show_cell(note.facts["row"], note.facts["column"]))
        if remedy.option in SCALE_REMEDIES:
            return button(text, lambda: commands.show_tab("what-if", remedy.value))
        return button(text, lambda: commands.rerun(functools.partial(with_remedy, remedy=remedy)))
    if note.code in _PAGES:
        text, page = _PAGES[note.code]
        return button(text, lambda: commands.open_wizard(page))
    if note.code in _TABS:
        text, tab = _TABS[note.code]
        pair = next(iter(note.facts.get("pairs", ())), ()) if tab == "compare" else ()
        return button(text, lambda: commands.show_tab(tab, *pair))
    if isinstance(response := note.facts.get("response"), str):
        return button("See the data", lambda: commands.show_tab("responses", response))
    return button("See the responses", lambda: commands.show_tab("responses"))
