from dataclasses import replace

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtGui import QColor, QImage, QPainter

from engine.presentation.document import Plot, Series
from engine.presentation.rich_table import Axis, Column, RichTable, Spans
from engine.presentation.tables import TEXT
from gui.charts.picture import Picture
from gui.charts.plot_view import PlotView
from gui.charts.style import Style
from gui.charts.table_drawing import TableDrawing
from gui.widgets.text_block import TextBlock, font_of

pytestmark = pytest.mark.usefixtures("application")
NAMES = Column("Group", TEXT, ["A", "B"])


class Noting(QPainter):
    """Notes the level lines, the arrows and the fills that are drawn."""

    def __init__(self, drawing):
        self.image = QImage(900, 200, QImage.Format.Format_RGB32)
        super().__init__(self.image)
        self.lines, self.arrows, self.fills = [], [], []
        for row in drawing.table.rows:
            drawing.draw_row(self, row, 30 * row)
        self.end()

    def drawLine(self, line):
        if line.y1() == line.y2():
            self.lines.append((line.x1(), line.x2()))

    def drawPolygon(self, polygon):
        self.arrows.append("up" if polygon.at(0).y() < polygon.at(1).y() else "down")

    def fillRect(self, rect, colour):
        if rect.height() > 5 and rect.width() > 5:
            self.fills.append((rect.left(), rect.right(), QColor(colour)))


def drawn(*columns, width=800):
    drawing = TableDrawing(RichTable("", "", [NAMES, *columns], [0, 1]), Style())
    drawing.fit(width)
    return drawing


def spans(**options):
    return Spans(
        np.array([3.0, -2]),
        np.array([1.0, -4]),
        np.array([5.0, -1]),
        np.array([1, -1]),
        Axis(reference=0.0),
        **options,
    )


def test_an_interval_reaches_the_ticks_of_both_its_ends():
    drawing = drawn(Column("Score", ".1f", [3.0, -2.0], spans=spans()))
    ticks = {text: x for x, text in drawing.scale(1)[1]}
    assert np.ravel(Noting(drawing).lines) == pytest.approx([ticks[text] for text in ("1", "5", "−4", "−1")])


def test_a_difference_points_up_if_better_and_its_margin_is_shaded_left_of_zero():
    drawing = drawn(
        Column("y", ".1f", [3.0, -2.0], spans=spans(is_difference=True, margin=np.array([1, np.nan])))
    )
    painter, scale = Noting(drawing), drawing.scale(1)[0]
    assert painter.arrows == ["up", "down"]
    assert [fill[:2] for fill in painter.fills] == [pytest.approx((scale.place(-1), scale.place(0)))]


def test_a_lead_is_blue_and_a_lag_orange():
    better, worse = (
        colour for *_, colour in Noting(drawn(Column("y", ".1f", [1.0, 2.0], shades=[1, -1]))).fills
    )
    assert (better.blue() > better.red(), worse.red() > worse.blue()) == (True, True)


@pytest.mark.parametrize(
    "header", ["Formula", "Sharpnessofmovement", "Anextraordinarilylongnameofoneresponse"]
)
def test_a_header_never_breaks_inside_a_word(header):
    assert drawn(Column(header, ".0f", [1.0, 2.0]), width=0).heads[1][0].lines == 1


def test_a_header_wraps_before_its_unit_and_not_at_the_slash():
    block = drawn(Column("Fat (mg/100g)", ".0f", [1.0, 2.0]), width=0).heads[1][0]
    assert (block.lines, block._layout.lineAt(0).textLength()) == (2, len("Fat "))


def test_a_right_to_left_name_leaves_its_neighbours_in_order():
    text = "אלף, בית 12%"
    block = TextBlock(text, font_of(12), 500)
    marked = block._layout.text()
    places = [block._layout.lineAt(0).cursorToX(marked.index(part) + 1)[0] for part in ("אלף", "בית", "12")]
    assert places == sorted(places)


def test_a_plots_dots_keep_their_size_in_a_sharp_picture():
    plot = Plot("", "", Axis(), Axis(), [Series(np.array([1.0]), np.array([1.0]), tone=1)])
    image = Picture(plot, 300, is_bare=True).image()
    pixels = np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), image.width())
    blue = np.nonzero(pixels == Style().tone(1).rgb())[1]
    assert max(blue) - min(blue) == pytest.approx(3 * 0.7 * Style().pixels, abs=5)


@pytest.mark.parametrize("is_log", [False, True])
def test_a_curves_error_bars_have_their_whole_length(is_log):
    low, y, high = np.array([[1.0, 10], [10, 100], [50, 1000]])
    plot = Plot("", "", Axis(), Axis(), [Series(np.array([1.0, 2]), y, "A", (low, high))])
    view = PlotView(replace(plot, y=Axis(is_log=is_log)), Style())
    (bars,) = (item.opts for item in view.item.items if isinstance(item, pg.ErrorBarItem))
    ends = np.array([bars["y"] - bars["bottom"], bars["y"] + bars["top"]])
    assert (10**ends if is_log else ends) == pytest.approx(np.array([low, high]))
    view.deleteLater()
