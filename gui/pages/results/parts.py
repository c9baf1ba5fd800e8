"""The rankings of the domains or strata, side by side."""

from PySide6.QtWidgets import QWidget

from engine.presentation.groups import leading, leading_remark
from engine.presentation.parts import verdicts_table
from engine.result import Ranking
from gui.charts import maps
from gui.pages.results.cards import ChartCard, TableCard
from gui.pages.results.context import ViewContext
from gui.widgets.parts import column


class PartsView(QWidget):
    """Ranks across domains or strata."""

    def __init__(self, context: ViewContext, kind: str, parts: dict[str, Ranking]) -> None:
        super().__init__()
        result, places = context.result, leading(context.result.overall)
        self.chart = ChartCard(
            f"Ranks in each {kind.lower()}",
            f"{maps.RANKS_CAPTION}{leading_remark(result.overall, len(places))} Click a row to open it.",
        )
        cells = self.chart.show_chart(
            lambda style: maps.ranks_across(result.overall, parts, places, style)
        ).content
        rankings = [result.overall, *parts.values()]
        cells.clicked.connect(lambda at, _: context.commands.show_ranking(rankings[at]))
        self.verdicts = TableCard("In short")
        self.verdicts.show_table(verdicts_table(result, kind, parts))
        self.setLayout(column(self.chart, self.verdicts))
