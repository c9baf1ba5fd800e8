"""The responses: a heat map of them all, and the raw data of one."""

from PySide6.QtWidgets import QWidget

from engine.presentation import responses
from engine.presentation.descriptives import summary_table
from engine.presentation.groups import group_labels, leading, leading_remark
from gui.charts import maps, plots
from gui.pages.results.cards import ChartCard, TableCard, side_by_side, tabbed
from gui.pages.results.context import ViewContext
from gui.widgets.parts import combo, refill

_MOST_ACROSS = 30  # groups in the heat map, which has half the window


class ResponsesView(QWidget):
    """Each group's standing on each response, and the data behind it."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        self._result, self._ranking = result, ranking = context.result, context.ranking
        self._measures, self._places = (
            responses.clearest_first(result, ranking),
            leading(ranking, _MOST_ACROSS),
        )
        names, labels = [each.name for each in self._measures], group_labels(ranking)
        leads, more = (
            responses.standings(ranking, self._measures, self._places),
            leading_remark(ranking, len(self._places)),
        )
        self.heat = ChartCard(
            "Groups by responses", f"{maps.HEAT_CAPTION}{more} Click a row to see its data."
        )
        groups = [labels[at] for at in self._places]
        cells = self.heat.show_chart(
            lambda style: maps.heat_map(names, groups, leads, style), len(names)
        ).content
        self.response, self.time = combo(enumerate(names)), combo(characters=6)
        self.response.setAccessibleName("Response")
        self.time.setAccessibleName("Time")
        self.raw = ChartCard("Data of", plots.RAW_CAPTION, self.response, self.time)
        self.summary, self.tests = (
            TableCard("In the original units", sortable=True),
            TableCard("All responses", responses.ABOUT_TESTS),
        )
        self.tests.show_table(responses.tests_table(result, ranking))
        cells.clicked.connect(lambda at, _: self.response.setCurrentIndex(at))
        self.tests.view.selectionModel().currentRowChanged.connect(
            lambda index: self.response.setCurrentIndex(index.row())
        )
        self.response.currentIndexChanged.connect(self._show_response)
        self.time.activated.connect(self._show_data)
        self.setLayout(
            side_by_side(
                tabbed({"Heat map": self.heat, "Tests": self.tests}),
                tabbed({"Raw data": self.raw, "Summary": self.summary}),
            )
        )
        self._show_response()

    def _show_response(self) -> None:
        measure = self._measures[self.response.currentIndex()]
        refill(self.time, enumerate(measure.times), len(measure.times) - 1)
        self.time.setVisible(bool(measure.times))
        table = summary_table(self._result, self._ranking, [measure])
        self.summary.show_table(table.with_columns(range(1, len(table.columns))))
        self._show_data()

    def _show_data(self) -> None:
        measure, time = self._measures[self.response.currentIndex()], max(0, self.time.currentIndex())
        self.raw.show_chart(
            lambda style: plots.raw_data(self._result, self._ranking, measure, self._places, style, time),
            len(self._places) + 4,
        )
