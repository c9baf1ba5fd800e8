"""The tabs of the Results page. A new view is one entry here."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from engine.presentation.control import comparable
from engine.presentation.groups import measures_of
from engine.presentation.remedies import needs_value
from engine.presentation.what_if import has_what_if
from gui.pages.results.answer import AnswerView
from gui.pages.results.context import ViewContext
from gui.pages.results.curves import CurvesView, RoundsView
from gui.pages.results.details import DetailsView
from gui.pages.results.next_trial import NextTrialView
from gui.pages.results.pairs import PairsView
from gui.pages.results.parts import PartsView
from gui.pages.results.responses import ResponsesView
from gui.pages.results.sizes import ControlView, MeansView
from gui.pages.results.what_if import WhatIfView


class View(NamedTuple):
    """How a tab is built, and which results have it."""

    make: Callable[[ViewContext], QWidget]
    applies: Callable[[ViewContext], object] = lambda _: True


def _has_weights(at: ViewContext) -> bool:
    """Or a scale to ask for."""
    needs_scale = any(note.remedy and needs_value(note.remedy) for note in at.result.notes)
    return at.ranking is at.result.overall and (needs_scale or has_what_if(at.result, at.ranking))


VIEWS = {
    "Answer": View(AnswerView),
    "Means": View(MeansView),
    "Control": View(
        ControlView, lambda at: comparable(at.result, at.ranking, measures_of(at.result, at.ranking))
    ),
    "What if": View(WhatIfView, _has_weights),
    "Pairs": View(PairsView),
    "Responses": View(ResponsesView),
    "Domains": View(lambda at: PartsView(at, "Domain", at.result.domains), lambda at: at.result.domains),
    "Strata": View(lambda at: PartsView(at, "Stratum", at.result.strata), lambda at: at.result.strata),
    "Curves": View(CurvesView, lambda at: at.ranking.times),
    "Convergence": View(RoundsView, lambda at: at.ranking.traces),
    "Details": View(DetailsView),
    "Next trial": View(NextTrialView, lambda at: at.ranking is at.result.overall),
}
