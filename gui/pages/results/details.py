"""The views that only some studies have, and the record of the method."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QWidget

from engine.presentation import sentences, study_tables, tables
from engine.presentation.descriptives import p_at_each_time
from engine.result import Ranking
from gui.charts import maps, plots
from gui.pages.results.cards import ChartCard, TableCard
from gui.pages.results.context import ViewContext
from gui.pages.results.pairs import PairChoice
from gui.widgets.parts import button, column, combo, framed, label, row, scrolling


class PartsView(QWidget):
    """Ranks across domains or strata."""

    def __init__(self, context: ViewContext, kind: str, parts: dict[str, Ranking]) -> None:
        super().__init__()
        result = context.result
        self.chart = ChartCard(
            f"Ranks in each {kind.lower()}", f"{maps.RANKS_CAPTION} Click a row to open it."
        )
        cells = self.chart.show_chart(lambda style: maps.ranks_across(result.overall, parts, style)).content
        rankings = [result.overall, *parts.values()]
        cells.clicked.connect(lambda at, _: context.commands.show_ranking(rankings[at]))
        self.verdicts = TableCard("In short")
        self.verdicts.show_table(study_tables.verdicts_table(result, kind, parts))
        self.setLayout(column(self.chart, self.verdicts))


class CurvesView(QWidget):
    """The groups' mean curves, and the p at each time."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        result, ranking = context.result, context.ranking
        self._result, self._ranking, self._units = result, ranking, result.units_of(ranking)
        self.response = combo((name, name) for name in ranking.times)
        self.response.setAccessibleName("Response")
        self.for_pair, self.choice = QCheckBox("Test only"), PairChoice(ranking, self._show)
        self.chart = ChartCard(
            "Curves of", plots.CURVES_CAPTION, self.response, self.for_pair, *self.choice.widgets
        )
        self.times = TableCard("Do any groups differ at each time?")
        self.times.setFixedWidth(24 * self.fontMetrics().height())
        self.response.activated.connect(self._show)
        self.for_pair.toggled.connect(self._show)
        self.setLayout(row(self.chart, self.times, spacing=10, grow=self.chart))
        self._show()

    def _show(self) -> None:
        ranking, settings, name = self._ranking, self._result.settings, self.response.currentData()
        for widget in self.choice.widgets:
            widget.setEnabled(self.for_pair.isChecked())
        measure = next(each for each in self._units.measures if each.name == name)
        p = p_at_each_time(
            ranking, name, settings.sides, self.choice.pair if self.for_pair.isChecked() else None
        )
        self.chart.show_chart(
            lambda style: plots.curves(self._units, measure, ranking.ranked_names, p, settings.alpha, style)
        )
        table = tables.times_table(ranking, settings.sides, [name])
        self.times.show_table(tables.ResultTable(table.columns[1:4], [each[1:4] for each in table.rows]))


class RoundsView(QWidget):
    """The convergence of the iterated combination."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        ranking = context.ranking
        self._ranking, self.choice = ranking, PairChoice(ranking, self._show)
        self.chart = ChartCard(
            "Is the first better than the second?", plots.ROUNDS_CAPTION, *self.choice.widgets
        )
        self._absent = label("This pair had only one test to combine, and so no rounds.", "muted")
        self.setLayout(column(self.chart, self._absent, grow=self.chart))
        self._show()

    def _show(self) -> None:
        first, second = (self._ranking.order[at] for at in self.choice.pair)
        trace = self._ranking.traces.get((first, second))
        self._absent.setVisible(trace is None)
        rounds = trace or [[self._ranking.pairwise_p[self.choice.pair]] * 3]
        self.chart.show_chart(lambda style: plots.rounds(rounds, style))


class MethodView(QWidget):
    """The methods paragraph and every setting, to repeat the analysis from."""

    def __init__(self, context: ViewContext) -> None:
        super().__init__()
        result, source = context.result, context.source
        text = "\n\n".join([sentences.methods_paragraph(result), *sentences.references(result)])
        head = row(
            label("Methods, for a paper or report", "heading", wrap=False),
            None,
            button("Copy", lambda: QGuiApplication.clipboard().setText(text), "flat"),
        )
        settings, responses = TableCard("Settings"), TableCard("Responses")
        settings.show_table(study_tables.settings_table(result, source))
        responses.show_table(study_tables.responses_table(result.units))
        paragraph = framed(column(head, scrolling(framed(column(label(text), None))), margin=12), "card")
        layout = row(column(paragraph, responses), settings, spacing=10)
        for at in range(2):
            layout.setStretch(at, 1)
        self.setLayout(layout)
