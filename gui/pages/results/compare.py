"""Compares all groups with the control, any two groups, or all pairs."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QWidget

from engine.presentation.document import Paragraph
from engine.presentation.naming import control_place, group_labels, leader_of, runner_up
from engine.presentation.sections import compare, overall
from engine.result import Ranking
from gui.pages.results.cards import FigureCard, Switch
from gui.pages.results.context import ViewContext
from gui.widgets.parts import breakable, caption, column, combo, framed, label, row


class PairChoice(QWidget):
    """Two boxes that always name different groups."""

    def __init__(self, ranking: Ranking, changed: Callable[[], None]) -> None:
        super().__init__()
        self._ranking, labels = ranking, group_labels(ranking)
        self.boxes = [combo(enumerate(labels[at] for at in ranking.by_rank), 16) for _ in range(2)]
        self.setLayout(row(self.boxes[0], caption("against", self.boxes[1]), self.boxes[1]))
        for box, other, name in zip(
            self.boxes, self.boxes[::-1], ("First group", "Second group"), strict=True
        ):
            box.setAccessibleName(name)
            box.activated.connect(lambda place, other=other: self._keep_apart(place, other))
            box.activated.connect(lambda: changed())
        self.choose(leader_of(ranking))

    def _keep_apart(self, place: int, other: QComboBox) -> None:
        if other.currentIndex() == place:
            other.setCurrentIndex(0 if place else 1)

    @property
    def pair(self) -> tuple[int, int]:
        """As places in the ranking's order."""
        first, second = (self._ranking.by_rank[box.currentIndex()] for box in self.boxes)
        return first, second

    def choose(self, first: int, second: int | None = None) -> None:
        """By default against the control, or else the leader, or else the runner-up."""
        ranking = self._ranking
        rivals = (
            second,
            control_place(ranking),
            leader_of(ranking),
            runner_up(ranking, first),
            *ranking.by_rank,
        )
        second = next(at for at in rivals if at is not None and at != first)
        for box, place in zip(self.boxes, (first, second), strict=True):
            box.setCurrentIndex(ranking.by_rank.index(place))


class CompareView(QWidget):
    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        self._result, self._ranking = context.result, context.ranking
        self.switch, self.choice = Switch(self._show), PairChoice(context.ranking, self._show)
        titles = [("pair", "Two groups"), ("pairs", "All pairs")]
        if compare.has_control_table(context.ranking):
            titles.insert(0, ("control", "All against the control"))
        self.switch.offer(titles)
        self.verdict, self.sentence, self.card = label(look="heading"), label(), FigureCard()
        self._words = framed(column(self.verdict, self.sentence, margin=4, spacing=2))
        self.card.view.opened.connect(self._open)
        self.setLayout(
            column(row(self.switch, 16, self.choice, None), self._words, self.card, spacing=6, grow=self.card)
        )
        self._show()

    def go_to(self, *groups: str) -> None:
        """One or two."""
        self.choice.choose(*map(self._ranking.order.index, groups))
        self.switch.choose("pair")
        self._show()

    def _show(self) -> None:
        result, ranking, is_pair = self._result, self._ranking, self.switch.chosen == "pair"
        self.choice.setVisible(is_pair)
        self._words.setVisible(is_pair)
        self.card.view.can_open = not is_pair
        if is_pair:
            section = compare.pair_section(result, ranking, *self.choice.pair)
            words = section.blocks[0]
            assert isinstance(words, Paragraph)
            self.verdict.setText(breakable(words.title))
            self.sentence.setText(breakable(words.text))
            self.sentence.setVisible(bool(words.text))
            self.card.show_figure(next(iter(section.figures), None))
        elif self.switch.chosen == "control":
            self.card.show_figure(compare.control_table(result, ranking))
        else:
            self.card.show_figure(overall.matrix(result, ranking))

    def _open(self, place: int, at: int) -> None:
        table = self.card.view.table
        kind, name = table.columns[at].link
        groups = [self._ranking.order[place]] if table.id in ("control", "pairs") else []
        if kind == "group":
            groups.append(name)
        if groups:
            self.go_to(*groups)
