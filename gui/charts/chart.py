"""What all charts share: their style, tooltips, and painting onto a page or a picture."""

from collections.abc import Callable
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QEvent, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QHelpEvent, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QToolTip, QWidget

from gui.widgets.parts import tooltip
from gui.widgets.text_block import font_of
from gui.widgets.theme import LIGHT, Colours

_PICTURE_SCALE = 3


@dataclass(frozen=True)
class Style:
    """Colours and sizes, which differ between the screen and the page."""

    colours: Colours = LIGHT
    pixels: int = 13  # the height of the text
    row_height: float = 30

    @property
    def font(self) -> QFont:
        return font_of(self.pixels)

    @property
    def small_font(self) -> QFont:
        return font_of(self.pixels - 1)


class Drawing(pg.GraphicsWidget):
    """The content of a chart that lays itself out in pixels, so that names can wrap."""

    def __init__(self, style: Style) -> None:
        super().__init__()
        self.look = style
        self.setFlag(QGraphicsItem.GraphicsItemFlag.ItemUsesExtendedStyleOption)

    def least_width(self) -> float:
        return 300

    def height_for(self, width: float) -> float:
        raise NotImplementedError

    def draw(self, painter: QPainter, width: float, exposed: QRectF) -> None:
        raise NotImplementedError

    def tip_at(self, point: QPointF) -> str:
        raise NotImplementedError

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.draw(painter, self.size().width(), option.exposedRect)


class Chart(pg.GraphicsView):
    """Shows a drawing or a plot, and can paint it onto a page or a picture."""

    def __init__(self, content: pg.GraphicsWidget, style: Style, name: str, height: float = 0) -> None:
        """A `Drawing` knows its height; a plot is given one."""
        super().__init__(background=style.colours.surface)
        self.content, self._height = content, height
        self.setAntialiasing(True)
        self.setCentralItem(content)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(int(content.least_width()) if isinstance(content, Drawing) else 300)

    def height_for(self, width: float) -> float:
        return self._height or self.content.height_for(width)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and isinstance(self.content, Drawing):
            QToolTip.showText(
                event.globalPos(), tooltip(self.content.tip_at(self.mapToScene(event.pos()))), self
            )
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QEvent) -> None:
        event.ignore()  # the page scrolls instead

    def paint_onto(self, painter: QPainter, target: QRectF, width: float) -> None:
        """As vectors and text, laid out for `width` and scaled to `target`."""
        size = QSize(round(width), round(self.height_for(width)))
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.setFixedSize(size)
        self.show()
        for item in self.scene().items():
            if hasattr(item, "setExportMode"):
                item.setExportMode(True, {"antialias": True, "painter": painter, "resolutionScale": 1})
        # A plot settles its axes and layout only as it is painted.
        if not isinstance(self.content, Drawing):
            for _ in range(2):
                self.content.layout.activate()
                self.grab()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.scene().render(painter, target, QRectF(0, 0, size.width(), size.height()))
        painter.restore()
        self.hide()


MakeChart = Callable[[Style], Chart]


def chart_image(make: MakeChart, width: int) -> QImage:
    chart = make(Style())
    width = max(width, chart.minimumWidth())
    height = chart.height_for(width)
    scale = min(_PICTURE_SCALE, 16_000 / max(width, height))
    image = QImage(round(scale * width), round(scale * height), QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        chart.paint_onto(painter, QRectF(image.rect()), width)
    chart.close()
    for set_resolution in (image.setDotsPerMeterX, image.setDotsPerMeterY):
        set_resolution(round(scale * 96 / 0.0254))
    return image


def png_bytes(make: MakeChart, width: int) -> bytes:
    buffer = QBuffer()
    chart_image(make, width).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg_bytes(make: MakeChart, width: int) -> bytes:
    chart, buffer, generator = make(Style()), QBuffer(), QSvgGenerator()
    width = max(width, chart.minimumWidth())
    area = QRectF(0, 0, width, round(chart.height_for(width)))
    generator.setOutputDevice(buffer)
    generator.setResolution(96)
    generator.setSize(area.size().toSize())
    generator.setViewBox(area)
    generator.setTitle(chart.accessibleName())
    generator.setDescription("")
    with QPainter(generator) as painter:
        painter.fillRect(area, QColor("white"))
        chart.paint_onto(painter, area, width)
    chart.close()
    return bytes(buffer.data().data())
