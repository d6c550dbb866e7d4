"""How curves are told apart, and a legend that sits under the plot instead of over the curves."""

from dataclasses import dataclass
from typing import Any

import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetrics, QPainter, QPen

from core.basics.report import Series
from gui.widgets.theme import Colours

_DASHES = ((), (5, 2.5), (1, 2), (6, 2, 1, 2), (10, 3), (3, 4), (6, 2, 1, 2, 1, 2), (1, 4))
_SYMBOLS = ("o", "s", "t1", "d", "t", "p", "+", "x")
_SAMPLE = 30
MOST_SYMBOLS = 61


@dataclass(frozen=True)
class Look:
    label: str
    pen: QPen
    fill: QBrush | None
    symbol: str | None


def look_of(series: Series, index: int, scheme: Colours, width: float) -> Look:
    colour = QColor(scheme.curves[index % len(scheme.curves)])
    pen = pg.mkPen(colour, width=width)
    if series.style == "bars":
        colour.setAlpha(120 if index == 0 else 255)
        pattern = Qt.BrushStyle.SolidPattern if index == 0 else Qt.BrushStyle.Dense4Pattern
        return Look(series.label, pg.mkPen(colour), QBrush(colour, pattern), None)
    if dashes := _DASHES[index % len(_DASHES)]:
        pen.setDashPattern(dashes)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    marked = series.style == "dots" and len(series.x) <= MOST_SYMBOLS
    return Look(series.label, pen, None, _SYMBOLS[index % len(_SYMBOLS)] if marked else None)


class Legend(pg.GraphicsWidget):  # type: ignore[misc]
    def __init__(self, font: QFont) -> None:
        super().__init__()
        self._font, self._metrics = font, QFontMetrics(font)
        self._looks: list[Look] = []
        self._places: list[tuple[QPointF, str]] = []
        self._ink = QColor()

    def show_looks(self, looks: list[Look], ink: str) -> None:
        self._looks, self._ink = looks, QColor(ink)
        self.update()

    def flow(self, width: int) -> None:
        self._places, x, y, line = [], 8, 0, self._metrics.height() + 2
        for look in self._looks:
            text = self._metrics.elidedText(" ".join(look.label.split()), Qt.TextElideMode.ElideRight, width - 70)
            size = _SAMPLE + 20 + self._metrics.horizontalAdvance(text)
            if x > 8 and x + size > width:
                x, y = 8, y + line
            self._places.append((QPointF(x, y + line / 2), text))
            x += size
        self.setFixedHeight(y + line if self._looks else 0)

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self._font)
        for look, (at, text) in zip(self._looks, self._places, strict=False):
            painter.save()
            painter.translate(at)
            painter.setPen(self._ink)
            painter.drawText(QPointF(_SAMPLE + 5, self._metrics.capHeight() / 2), text)
            painter.setPen(look.pen)
            if look.fill:
                painter.fillRect(QRectF(0, -5, _SAMPLE, 10), look.fill)
            else:
                painter.drawLine(0, 0, _SAMPLE, 0)
            if look.symbol:
                painter.translate(_SAMPLE / 2, 0)
                drawSymbol(painter, look.symbol, 7, pg.mkPen(None), QBrush(look.pen.color()))
            painter.restore()
