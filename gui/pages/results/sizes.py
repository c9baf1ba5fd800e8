"""How large the differences are: means with letters, and each group against the control."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.presentation import control
from engine.presentation.groups import leading, leading_remark, mean_title, measures_of
from engine.presentation.means import about_means, means_table
from gui.charts.intervals import interval_chart
from gui.pages.results.cards import ChartCard, TableCard
from gui.pages.results.context import ViewContext
from gui.widgets.parts import column, combo, row


class MeansView(QWidget):
    """Every response's adjusted means, with letters and the least significant difference."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        result, ranking = context.result, context.ranking
        measures = measures_of(result, ranking)
        self.table = TableCard("Means with letters", about_means(result, ranking, measures), sortable=True)
        self.table.show_table(means_table(result, ranking, measures))
        self.setLayout(column(self.table))


class ControlView(QWidget):
    """The differences from the control, on the score or on one response, as a forest plot and a table."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        self._result, self._ranking = result, ranking = context.result, context.ranking
        self._measures = control.comparable(result, ranking, measures_of(result, ranking))
        self._places = leading(ranking)
        self.response = combo(
            enumerate(mean_title(each, ranking) if each else "The overall score" for each in self._measures),
            20,
        )
        self.response.setAccessibleName("Response")
        about = control.about_control(ranking) + leading_remark(ranking, len(self._places))
        self.chart = ChartCard("Against the control, on", about, self.response)
        self.table = TableCard("Differences", sortable=True)
        self.response.currentIndexChanged.connect(self._show)
        layout = row(self.chart, self.table, spacing=10)
        layout.setStretch(0, 4)
        layout.setStretch(1, 5)
        self.setLayout(layout)
        self._show()

    def _show(self) -> None:
        result, ranking, measure = self._result, self._ranking, self._measures[self.response.currentIndex()]
        found = control.comparison_of(result, ranking, measure)
        intervals = control.control_intervals(ranking, [found], self._places)
        self.chart.show_chart(
            lambda style: interval_chart(intervals, "Forest plot", style, has_arrows=True), len(self._places)
        )
        title = self.fontMetrics().elidedText(found.title, Qt.TextElideMode.ElideRight, 220)
        self.table.heading.setText(f"Differences in {title if measure else 'the overall score'}")
        self.table.show_table(control.comparison_table(result, ranking, found))
