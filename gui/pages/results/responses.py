"""The responses: a heat map of them all, and the raw data of one."""

from PySide6.QtWidgets import QTabWidget, QWidget

from engine.presentation import sentences, study_tables, tables
from engine.presentation.descriptives import standings
from gui.charts import maps, plots
from gui.pages.results.cards import ChartCard, TableCard
from gui.pages.results.context import ViewContext
from gui.widgets.parts import combo, refill, row


class ResponsesView(QWidget):
    """Each group's standing on each response, and the data behind it."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        result, ranking = context.result, context.ranking
        self._ranking, self._units = ranking, result.units_of(ranking)
        by_name = {measure.name: at for at, measure in enumerate(self._units.measures)}
        names = tables.clearest_first(ranking, result.settings.sides)
        self._measures = [self._units.measures[by_name[name]] for name in names]
        leads = standings(self._units, ranking.ranked_names)[[by_name[name] for name in names]]
        self.heat = ChartCard("Groups by responses", f"{maps.HEAT_CAPTION} Click a row to see its data.")
        cells = self.heat.show_chart(
            lambda style: maps.heat_map(names, ranking.ranked_names, leads, style), len(names)
        ).content
        self.response, self.time = combo(enumerate(names)), combo(characters=6)
        self.response.setAccessibleName("Response")
        self.time.setAccessibleName("Time")
        self.raw = ChartCard("Data of", plots.RAW_CAPTION, self.response, self.time)
        self.summary, self.drivers = (
            TableCard("In the original units"),
            TableCard("All responses", sentences.ABOUT_DRIVERS),
        )
        self.drivers.show_table(tables.drivers_table(result, ranking))
        cells.clicked.connect(lambda at, _: self.response.setCurrentIndex(at))
        self.drivers.view.selectionModel().currentRowChanged.connect(
            lambda index: self.response.setCurrentIndex(index.row())
        )
        self.response.currentIndexChanged.connect(self._show_response)
        self.time.activated.connect(self._show_data)
        layout = row(
            _tabbed({"Heat map": self.heat, "Tests": self.drivers}),
            _tabbed({"Raw data": self.raw, "Summary": self.summary}),
            spacing=10,
        )
        for at in range(2):
            layout.setStretch(at, 1)
        self.setLayout(layout)
        self._show_response()

    def _show_response(self) -> None:
        measure = self._measures[self.response.currentIndex()]
        refill(self.time, enumerate(measure.times), len(measure.times) - 1)
        self.time.setVisible(bool(measure.times))
        self.summary.show_table(study_tables.summary_table(self._units, self._ranking, [measure]))
        self._show_data()

    def _show_data(self) -> None:
        measure, time = self._measures[self.response.currentIndex()], self.time.currentIndex()
        self.raw.show_chart(
            lambda style: plots.raw_data(self._units, measure, self._ranking.ranked_names, style, time),
            len(self._ranking.order) + 4,
        )


def _tabbed(pages: dict[str, QWidget]) -> QTabWidget:
    tabs = QTabWidget()
    tabs.setTabPosition(QTabWidget.TabPosition.South)
    tabs.setDocumentMode(True)
    tabs.tabBar().setDrawBase(False)
    for title, page in pages.items():
        tabs.addTab(page, title)
    return tabs
