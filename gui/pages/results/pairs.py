"""The pairwise matrix. Choosing a pair shows which responses make the difference."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QWidget

from engine.presentation.sentences import pair_sentence
from engine.presentation.tables import pair_detail_table
from engine.result import Ranking
from gui.charts.maps import MATRIX_CAPTION, pair_matrix
from gui.pages.results.cards import ChartCard, TableCard
from gui.pages.results.context import ViewContext
from gui.widgets.parts import breakable, caption, column, combo, framed, label, row


class PairChoice:
    """Two boxes that always name different groups. Places count down the ranked table."""

    def __init__(self, ranking: Ranking, changed: Callable[[], None]) -> None:
        self._ranking, self._changed = ranking, changed
        self.boxes = [combo(enumerate(ranking.ranked_names), 10) for _ in range(2)]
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
    def places(self) -> tuple[int, int]:
        return self.boxes[0].currentIndex(), self.boxes[1].currentIndex()

    @property
    def pair(self) -> tuple[int, int]:
        first, second = self.places
        return self._ranking.by_rank[first], self._ranking.by_rank[second]

    def choose(self, first: int, second: int) -> None:
        if first != second:
            self.boxes[0].setCurrentIndex(first)
            self.boxes[1].setCurrentIndex(second)
            self._changed()


class PairsView(QWidget):
    """Which pairs differ, and on which responses."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        result, ranking = context.result, context.ranking
        self._result, self._ranking = result, ranking
        self.matrix = ChartCard("Which pairs differ", f"{MATRIX_CAPTION} Click a pair to see why.")
        self._cells = self.matrix.show_chart(
            lambda style: pair_matrix(ranking, result.settings.sides, style), len(ranking.order)
        ).content
        self.choice, self.sentence = PairChoice(ranking, self._show_pair), label()
        self._cells.clicked.connect(self.choice.choose)
        self.details = TableCard(
            "Response by response",
            "These p-values allow for the number of responses, but not for the number of pairs.",
        )
        about = framed(column(row(*self.choice.widgets, None), self.sentence, margin=12), "card")
        side = framed(column(about, self.details, grow=self.details))
        side.setFixedWidth(25 * self.fontMetrics().height())
        self.setLayout(row(self.matrix, side, spacing=10, grow=self.matrix))
        self._show_pair()

    def _show_pair(self) -> None:
        self._cells.selected = self.choice.places
        self._cells.update()
        self.sentence.setText(
            breakable(pair_sentence(self._ranking, *self.choice.pair, self._result.settings.sides))
        )
        self.details.show_table(pair_detail_table(self._result, self._ranking, *self.choice.pair))
