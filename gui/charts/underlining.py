"""The classic procedure's chart: Tukey's lines beside each group's rank and rank range."""

import itertools
import math

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from engine.common.messages import counted
from engine.presentation.groups import group_labels
from engine.presentation.tables import range_text
from engine.result import Ranking
from gui.charts.chart import Chart, Style
from gui.charts.rows import MARGIN, RowDrawing, pen
from gui.widgets.text_block import CENTRE, TextBlock
from gui.widgets.theme import blend

CAPTION = (
    "A dot is a group’s rank, and its bar the rank range. Each upright line joins the group at its ring to "
    "the later groups that it does not beat (Tukey’s underlining)."
)


def underlining_chart(ranking: Ranking, style: Style) -> Chart:
    return Chart(_UnderliningDrawing(ranking, style), style, "Underlining")


class _UnderliningDrawing(RowDrawing):
    """A row for each group: its name, Tukey's lines, and its rank within its range."""

    def __init__(self, ranking: Ranking, style: Style) -> None:
        labels = group_labels(ranking)
        super().__init__([labels[at] for at in ranking.by_rank], style, 3.2 * style.pixels)
        self._ranking = ranking
        within_sets = (
            [at for at in line if ranking.sets[at] == ranking.sets[line[0]]] for line in ranking.lines
        )
        self._lines = [line for line in within_sets if len(line) > 1]

    def draw(self, painter: QPainter, width: float, exposed: QRectF) -> None:
        middles = dict(zip(self._ranking.by_rank, self.draw_rows(painter, width), strict=True))
        left, row_height = self.names_end(width) + 10, (self.bottom(width) - self.top) / len(middles)
        spacing = min(13.0, 0.25 * width / max(1, len(self._lines)))
        for at, line in enumerate(self._lines):
            self._draw_line(painter, left + at * spacing, line, middles, spacing)
        left += len(self._lines) * spacing + 16
        self._draw_ranks(painter, left, width - MARGIN - 14, middles, row_height)

    def _draw_line(
        self, painter: QPainter, x: float, line: list[int], middles: dict[int, float], spacing: float
    ) -> None:
        colours, thickness = self.look.colours, min(2.5, spacing / 2.5)
        rows = sorted(self._ranking.by_rank.index(group) for group in line)
        heights = list(middles.values())
        for upper, lower in itertools.pairwise(rows):
            is_joined = lower == upper + 1
            painter.setPen(
                pen(colours.text, thickness) if is_joined else pen(colours.muted, 1, Qt.PenStyle.DotLine)
            )
            painter.drawLine(QLineF(x, heights[upper], x, heights[lower]))
        painter.setPen(pen(colours.text, 0.6 * thickness))
        for group in line:
            painter.setBrush(QColor(colours.surface if group == line[0] else colours.text))
            radius = thickness * (1.5 if group == line[0] else 0.9)
            painter.drawEllipse(QPointF(x, middles[group]), radius, radius)

    def _draw_ranks(
        self, painter: QPainter, left: float, right: float, middles: dict[int, float], row_height: float
    ) -> None:
        ranking, look, colours = self._ranking, self.look, self.look.colours
        size = len(ranking.order)
        step, bottom = (right - left) / (size - 1), self.top + size * row_height
        TextBlock("Rank (1 is best)", look.small_font, right - left, CENTRE, 1).draw(
            painter, left, 2, colours.muted
        )
        for rank in range(1, size + 1, math.ceil(2.2 * look.pixels / step)):
            x = left + (rank - 1) * step
            TextBlock(str(rank), look.small_font, 40, CENTRE).draw(
                painter, x - 20, 1.7 * look.pixels, colours.muted
            )
            painter.setPen(pen(colours.border, 0.6))
            painter.drawLine(QLineF(x, self.top, x, bottom))
        radius = min(6.5, 0.3 * row_height)
        for group, middle in middles.items():
            best, worst = (left + (rank - 1) * step for rank in ranking.rank_range[group].tolist())
            painter.setPen(pen(blend(colours.accent, colours.surface, 0.6), 1.4 * radius))
            painter.drawLine(QLineF(best, middle, worst + 0.01, middle))
            painter.setPen(pen(colours.surface, 1))
            painter.setBrush(QColor(colours.accent))
            painter.drawEllipse(QPointF(left + (ranking.rank[group] - 1) * step, middle), radius, radius)

    def tip_at(self, point: QPointF) -> str:
        ranking = self._ranking
        if (row := self.row_at(point)) is None:
            return ""
        group = ranking.by_rank[row]
        return (
            f"{ranking.order[group]}\nRank {ranking.rank[group]}, range "
            f"{range_text(*ranking.rank_range[group])}, letters "
            f"{ranking.letters[group]}\n{counted(ranking.wins[group], 'win')}, "
            f"{counted(ranking.losses[group], 'loss', 'losses')}"
        )
