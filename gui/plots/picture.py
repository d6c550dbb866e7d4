"""A plot as a picture fit for a briefing."""

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QFont, QImage, QPainter
from PySide6.QtWidgets import QApplication

from core.basics.report import Plot
from gui.widgets.theme import LIGHT

SHARPNESS = 2


def picture_of(plot: Plot, log_y: bool | None = None, size: tuple[int, int] = (900, 540)) -> QImage:
    """Drawn afresh at a fixed size, so that neither the window nor its colours shape the export."""
    from gui.plots.canvas import Canvas  # not needed at start

    font = QFont(QApplication.font())
    font.setPointSizeF(12 * 96 / QApplication.primaryScreen().logicalDotsPerInch())
    canvas = Canvas(font, titled=True)
    canvas.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    canvas.setFixedSize(*size)
    canvas.show()
    canvas.draw(plot, LIGHT, plot.log_y if log_y is None else log_y)
    for layout in (canvas.ci.layout, canvas.item.layout):
        layout.activate()
    image = QImage(canvas.size() * SHARPNESS, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(SHARPNESS)
    image.fill(Qt.GlobalColor.white)
    painter = QPainter(image)
    canvas.render(painter, canvas.rect().toRectF(), canvas.rect())
    painter.end()
    canvas.hide()  # its close() clears the scene in a way that crashes PySide6
    canvas.deleteLater()
    image.setDevicePixelRatio(1)
    return image


def png_of(plot: Plot, log_y: bool | None = None) -> bytes:
    buffer = QBuffer()
    picture_of(plot, log_y).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())
