"""The Results page: the answer first, and then why. A tab is built when it is first shown."""

import textwrap
from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from engine.result import Ranking
from engine.study import Study
from gui.pages.results.cards import Switch
from gui.pages.results.context import Commands, ViewContext
from gui.pages.results.report_form import ReportForm
from gui.pages.results.views import VIEWS
from gui.pages.results.what_if import WhatIfView
from gui.state.document import Document
from gui.widgets.parts import Banner, button, caption, column, combo, framed, refill, row

_OUT_OF_DATE = (
    "This result is out of date: the data or the design have changed since. Press “Run again” to update it."
)
_MOST_CONCLUDED = 240  # characters on show


class ResultsPage(QWidget):
    """Holds the tabs of one ranking, and says when the result is out of date."""

    def __init__(
        self,
        document: Document,
        run: Callable[[Study], None],
        open_wizard: Callable[[int], None],
        show_cell: Callable[[int, str], None],
    ) -> None:
        super().__init__()
        self._document = document
        self._commands = Commands(
            rerun=lambda change: run(document.amended_study(change)),
            open_wizard=open_wizard,
            show_cell=show_cell,
            show_tab=self.show_tab,
            show_ranking=self._open_part,
            current_table=lambda: document.table if document.current_result else None,
        )
        self._rankings: list[Ranking] = []
        self._views: dict[str, QWidget] = {}
        self.stale, self.tabs, self.scope, self._holder = (
            Banner(),
            Switch(self._show_view),
            combo(characters=22),
            column(),
        )
        self.tabs.setStyleSheet("")
        self._scope_row = framed(row(caption("&Show", self.scope), self.scope))
        self.report_button = button("Add to the report…", lambda: ReportForm(self, document).open(), "flat")
        head = row(self.tabs, None, self._scope_row, self.report_button)
        self.conclusion = Banner()
        self.setLayout(column(self.stale, head, self.conclusion, self._holder, spacing=6, grow=self._holder))
        document.changed.connect(self._show_conclusion)
        self.scope.activated.connect(lambda: self.redraw())
        document.changed.connect(self._mark_stale)

    @property
    def view(self) -> QWidget:
        return self._views[self.tabs.chosen]

    @property
    def tab_ids(self) -> list[str]:
        return self.tabs.ids

    def show_result(self) -> None:
        result = self._document.result
        assert result is not None
        parts = [("Domain", result.domains), (result.study.stratum, result.strata)]
        names = ["Overall", *(f"{kind}: {name}" for kind, rankings in parts for name in rankings)]
        self._rankings = [result.overall, *result.domains.values(), *result.strata.values()]
        refill(self.scope, enumerate(names), 0)
        self._scope_row.setVisible(len(names) > 1)
        self._mark_stale()
        self.redraw("answer")

    def redraw(self, tab: str = "") -> None:
        if not self._document.result:
            return
        for view in self._views.values():
            view.hide()
            view.deleteLater()
        self._views, context = {}, self._context()
        self.tabs.offer([(id, title) for id, view in VIEWS.items() if (title := view.title(context))], tab)
        self._show_view()

    def _context(self) -> ViewContext:
        result, ranking = self._document.result, self._rankings[self.scope.currentIndex()]
        assert result is not None
        return ViewContext(result, ranking, self._document.table.source, self._commands)

    def show_tab(self, id: str, *place: object) -> None:
        """A tab that this part of the result lacks is shown for the whole."""
        if id not in self.tab_ids:
            self.scope.setCurrentIndex(0)
            self.redraw(id)
        if id in self.tab_ids:
            self.tabs.choose(id)
            if place:
                self.view.go_to(*place)  # type: ignore[attr-defined]

    def _show_view(self) -> None:
        if (id := self.tabs.chosen) not in self._views:
            self._views[id] = VIEWS[id].make(self._context())
            self._holder.addWidget(self._views[id])
        for view in self._views.values():
            view.hide()
        self.view.show()
        self._show_conclusion()

    def _show_conclusion(self) -> None:
        """It outlasts a run, so it must be seen beside the answer that it will be printed under."""
        text = textwrap.shorten(self._document.conclusion, _MOST_CONCLUDED, placeholder="…")
        self.conclusion.say(f"Your conclusion: {text}" if text and self.tabs.chosen == "answer" else "")

    def _open_part(self, ranking: Ranking) -> None:
        self.scope.setCurrentIndex(self._rankings.index(ranking))
        # Once the clicked table is done with its event.
        QTimer.singleShot(0, self, lambda: self.redraw("answer"))

    def _mark_stale(self) -> None:
        self.stale.say("" if self._document.current_result else _OUT_OF_DATE, "error")
        if isinstance(view := self._views.get("what-if"), WhatIfView):
            view.resume()
