"""A plot as a picture fit for a briefing."""

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QFont, QImage, QPainter
from PySide6.QtWidgets import QApplication

from core.basics.report import Plot
from gui.plots.diagram import fitted
from gui.widgets.theme import LIGHT

SHARPNESS = 2


def picture_of(plot: Plot, log_y: bool | None = None, size: tuple[int, int] = (900, 540)) -> QImage:
    """Drawn afresh at a fixed size, so that neither the window nor its colours shape the export."""
    font = QFont(QApplication.font())
    font.setPointSizeF(12 * 96 / QApplication.primaryScreen().logicalDotsPerInch())
    image = QImage(QSize(*size) * SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(SHARPNESS)
    image.fill(Qt.GlobalColor.white)
    painter = QPainter(image)
    if plot.is_diagram:
        fitted(plot, font, *size).paint(painter, LIGHT)
    else:
        _paint_plot(painter, plot, plot.log_y if log_y is None else log_y, font, size)
    painter.end()
    image.setDevicePixelRatio(1)
    return image


def _paint_plot(painter: QPainter, plot: Plot, log_y: bool, font: QFont, size: tuple[int, int]) -> None:
    from gui.plots.canvas import Canvas  # not needed at start

    canvas = Canvas(font, titled=True)
    canvas.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    canvas.setFixedSize(*size)
    canvas.show()
    canvas.draw(plot, LIGHT, log_y)
    for layout in (canvas.ci.layout, canvas.item.layout):
        layout.activate()
    canvas.render(painter, canvas.rect().toRectF(), canvas.rect())
    canvas.hide()  # its close() clears the scene in a way that crashes PySide6
    canvas.deleteLater()


def png_of(plot: Plot, log_y: bool | None = None) -> bytes:
    buffer = QBuffer()
    picture_of(plot, log_y).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
