"""Draws a Plot that is a diagram: a line of text for each mark, no axes, and the x label as a caption.

One step in y is one line of text, so labels can't overlap. A long diagram goes on in a further column, or scrolls.
"""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPaintEvent, QPen, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QScrollArea, QWidget

from core.basics.report import Plot
from gui.widgets.theme import Colours, colours

_MARGIN = 8
_WRAPPED = int(Qt.TextFlag.TextWordWrap)


class Sketch:
    """A diagram laid out for one font and one room, in pixels."""

    def __init__(self, plot: Plot, font: QFont, width: float, height: float, titled: bool = False) -> None:
        self._plot, self._font, self._metrics = plot, font, QFontMetricsF(font)
        self._step, self._line = 1.3 * self._metrics.height(), 1.25 * self._metrics.height()
        self._top_y = max((mark.y for mark in plot.marks), default=0)
        self._rows = 1 + round(self._top_y - min((mark.y for mark in plot.marks), default=0))
        self._title_height = 2 * self._line * titled
        room = QRectF(_MARGIN, _MARGIN / 2 + self._title_height, width - 2 * _MARGIN, height)
        self._caption = QRectF(room.topLeft(), self._metrics.boundingRect(room, _WRAPPED, plot.x_label).size())
        self._caption.setWidth(room.width())
        self._top = self._caption.bottom() + _MARGIN / 2
        ends = ((mark.x + 1) * self._step + self._metrics.horizontalAdvance(mark.label) for mark in plot.marks)
        self._column_width = max(ends, default=0) + _MARGIN
        wanted = math.ceil(self._rows / max(1, (height - self._top - _MARGIN) // self._line))
        self._columns = max(1, min(wanted, int(room.width() // self._column_width)))
        self._rows_in_column = math.ceil(self._rows / self._columns)
        self.width = self._columns * self._column_width + 2 * _MARGIN
        self.height = self._top + self._rows_in_column * self._line + _MARGIN

    def _point(self, x: float, y: float, column: int) -> QPointF:
        row = self._top_y - y - column * self._rows_in_column
        return QPointF(
            _MARGIN + column * self._column_width + (x + 0.5) * self._step, self._top + (row + 0.5) * self._line
        )

    def marks(self) -> list[tuple[QPointF, QRectF]]:
        """Each mark's place, and the box of its label."""
        found = []
        for mark in self._plot.marks:
            at = self._point(mark.x, mark.y, round(self._top_y - mark.y) // self._rows_in_column)
            width, height = self._metrics.horizontalAdvance(mark.label) + 2, self._metrics.height()
            found.append((at, QRectF(at.x() + self._step / 2, at.y() - height / 2, width, height)))
        return found

    def paint(self, painter: QPainter, scheme: Colours) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor(scheme.ink))
        if self._title_height:
            bold = QFont(self._font)
            bold.setBold(True)
            bold.setPointSizeF(1.25 * bold.pointSizeF())
            painter.setFont(bold)
            painter.drawText(QPointF(_MARGIN, 1.5 * self._line), self._plot.title)
        painter.setFont(self._font)
        painter.setPen(QPen(QColor(scheme.muted), 1.2))
        painter.drawText(self._caption, _WRAPPED, self._plot.x_label)
        painter.setClipRect(QRectF(0, self._top, self.width, self._rows_in_column * self._line))
        for column in range(self._columns):
            for series in self._plot.series:
                points = [self._point(x, y, column) for x, y in zip(series.x, series.y, strict=True)]
                painter.drawPolyline(QPolygonF(points))
        painter.setClipping(False)
        painter.setBrush(QColor(scheme.curves[0]))
        for mark, (at, box) in zip(self._plot.marks, self.marks(), strict=True):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.drawEllipse(at, self._line / 5, self._line / 5)
            painter.setPen(QColor(scheme.ink))
            painter.drawText(box, int(Qt.AlignmentFlag.AlignVCenter), mark.label)


def fitted(plot: Plot, font: QFont, width: int, height: int) -> Sketch:
    """With its title, in the largest letters up to the font's in which all of it fits."""
    font = QFont(font)
    while True:
        sketch = Sketch(plot, font, width, height, titled=True)
        if (sketch.width <= width and sketch.height <= height) or font.pointSizeF() < 3:
            return sketch
        font = QFont(font)
        font.setPointSizeF(0.95 * font.pointSizeF())


class _Sheet(QWidget):
    sketch: Sketch | None = None

    def paintEvent(self, event: QPaintEvent) -> None:
        painter = QPainter(self)
        painter.fillRect(event.rect(), QColor(colours().ground))
        if self.sketch:
            self.sketch.paint(painter, colours())


class DiagramView(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.plot: Plot | None = None
        self.sheet = _Sheet()
        self.setWidget(self.sheet)
        self.setFrameShape(QScrollArea.Shape.NoFrame)

    def draw(self, plot: Plot) -> None:
        self.plot = plot
        self.setAccessibleName(plot.title)
        self.setAccessibleDescription("; ".join(mark.label for mark in plot.marks))
        room = self.width() - self.verticalScrollBar().sizeHint().width()
        self.sheet.sketch = sketch = Sketch(plot, self.font(), room, self.height())
        self.sheet.setMinimumSize(math.floor(sketch.width), math.floor(sketch.height))
        self.sheet.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.plot:
            self.draw(self.plot)
