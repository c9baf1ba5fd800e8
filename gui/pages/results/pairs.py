"""The pairwise matrix. Choosing a pair shows which responses make the difference."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QWidget

from engine.presentation.groups import group_labels, leading, leading_remark
from engine.presentation.pairs import pair_detail_table, pair_sentence
from engine.result import Ranking
from gui.charts.maps import MATRIX_CAPTION, pair_matrix
from gui.pages.results.cards import ChartCard, TableCard
from gui.pages.results.context import ViewContext
from gui.widgets.parts import breakable, caption, column, combo, framed, label, row


class PairChoice:
    """Two boxes that always name different groups."""

    def __init__(self, ranking: Ranking, changed: Callable[[], None]) -> None:
        self._ranking, self._changed = ranking, changed
        labels = group_labels(ranking)
        self.boxes = [combo(enumerate(labels[at] for at in ranking.by_rank), 10) for _ in range(2)]
        self.boxes[1].setCurrentIndex(1)
        self.widgets = [self.boxes[0], caption("and", self.boxes[1]), self.boxes[1]]
        for box, other, name in zip(
            self.boxes, self.boxes[::-1], ("First group", "Second group"), strict=True
        ):
            box.setAccessibleName(name)
            box.activated.connect(lambda place, other=other: self._keep_apart(place, other))

    def _keep_apart(self, place: int, other: QComboBox) -> None:
        if other.currentIndex() == place:
            other.setCurrentIndex(0 if place else 1)
        self._changed()

    @property
    def pair(self) -> tuple[int, int]:
        """As places in the ranking's order."""
        first, second = (self._ranking.by_rank[box.currentIndex()] for box in self.boxes)
        return first, second

    def choose(self, first: int, second: int) -> None:
        if first != second:
            for box, place in zip(self.boxes, (first, second), strict=True):
                box.setCurrentIndex(self._ranking.by_rank.index(place))
            self._changed()


class PairsView(QWidget):
    """Which pairs differ, and on which responses."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        result, ranking = context.result, context.ranking
        self._result, self._ranking = result, ranking
        self._places = places = leading(ranking)
        self.matrix = ChartCard(
            "Which pairs differ",
            f"{MATRIX_CAPTION}{leading_remark(ranking, len(places))} Click a pair to see why.",
        )
        self._cells = self.matrix.show_chart(
            lambda style: pair_matrix(result, ranking, places, style), len(places)
        ).content
        self.choice, self.sentence = PairChoice(ranking, self._show_pair), label()
        self._cells.clicked.connect(lambda first, second: self.choice.choose(places[first], places[second]))
        self.details = TableCard(
            "Response by response",
            "These p-values allow for the number of responses, but not for the number of pairs.",
            sortable=True,
        )
        about = framed(column(row(*self.choice.widgets, None), self.sentence, margin=12), "card")
        side = framed(column(about, self.details, grow=self.details))
        side.setFixedWidth(31 * self.fontMetrics().height())
        self.setLayout(row(self.matrix, side, spacing=10, grow=self.matrix))
        self._show_pair()

    def _show_pair(self) -> None:
        is_shown = set(self.choice.pair) <= set(self._places)
        self._cells.selected = tuple(map(self._places.index, self.choice.pair)) if is_shown else None
        self._cells.update()
        self.sentence.setText(breakable(pair_sentence(self._result, self._ranking, *self.choice.pair)))
        self.details.show_table(pair_detail_table(self._result, self._ranking, *self.choice.pair))
