"""The tabs of the Results page. A new view is one entry here."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from gui.pages.results.answer import AnswerView
from gui.pages.results.context import ViewContext
from gui.pages.results.details import CurvesView, MethodView, PartsView, RoundsView
from gui.pages.results.pairs import PairsView
from gui.pages.results.responses import ResponsesView


class View(NamedTuple):
    """How a tab is built, and which results have it."""

    make: Callable[[ViewContext], QWidget]
    applies: Callable[[ViewContext], object] = lambda _: True


VIEWS = {
    "Answer": View(AnswerView),
    "Pairs": View(PairsView),
    "Responses": View(ResponsesView),
    "Domains": View(lambda at: PartsView(at, "Domain", at.result.domains), lambda at: at.result.domains),
    "Strata": View(lambda at: PartsView(at, "Stratum", at.result.strata), lambda at: at.result.strata),
    "Curves": View(CurvesView, lambda at: at.ranking.times),
    "Convergence": View(RoundsView, lambda at: at.ranking.traces),
    "Method": View(MethodView),
}
