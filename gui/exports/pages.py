"""Pages as lists of things to draw. They are laid out once, for the preview, the PDF and the printer alike."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPen
from PySide6.QtWidgets import QApplication

WIDTH = 680  # the page within its margins, in the units of all lengths here
INK, MUTED, RULE, HEAD_GROUND = "#000000", "#4a525c", "#c9ced6", "#e8ecf1"
_Align = Qt.AlignmentFlag
LEFT, RIGHT, CENTRE = (
    int(side | _Align.AlignTop) for side in (_Align.AlignLeft, _Align.AlignRight, _Align.AlignHCenter)
)
_WRAP, _ANYWHERE = int(Qt.TextFlag.TextWordWrap), int(Qt.TextFlag.TextWrapAnywhere)

Drawing = Callable[[QPainter], None]


@cache
def _font(size: int, is_bold: bool) -> tuple[QFont, QFontMetricsF]:
    font = QFont(QApplication.font().family())
    font.setPixelSize(size)
    font.setBold(is_bold)
    # Unhinted text is as wide on paper as it was measured.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setFeature(QFont.Tag("liga"), 0)  # so that a search in the PDF finds "fitted"
    return font, QFontMetricsF(font)


@dataclass(frozen=True)
class Lettering:
    size: int
    is_bold: bool = False
    colour: str = INK

    @property
    def line(self) -> float:
        return _font(self.size, self.is_bold)[1].lineSpacing()

    def width(self, text: str) -> float:
        return _font(self.size, self.is_bold)[1].horizontalAdvance(text)

    def _wrapping(self, text: str, width: float) -> int:
        return _ANYWHERE if any(self.width(word) > width for word in text.split() if len(word) > 8) else _WRAP

    def height(self, text: str, width: float) -> float:
        if "\n" not in text and self.width(text) <= width:
            return self.line
        return (
            _font(self.size, self.is_bold)[1]
            .boundingRect(QRectF(0, 0, width, 1e6), self._wrapping(text, width), text)
            .height()
        )

    def shortened(self, text: str, width: float) -> str:
        return _font(self.size, self.is_bold)[1].elidedText(text, Qt.TextElideMode.ElideRight, width)

    def draw(self, painter: QPainter, text: str, box: QRectF, side: int = LEFT) -> None:
        painter.setFont(_font(self.size, self.is_bold)[0])
        painter.setPen(QColor(self.colour))
        is_one_line = box.height() <= self.line
        painter.drawText(
            box, side | (int(Qt.TextFlag.TextDontClip) if is_one_line else self._wrapping(text, box.width())), text
        )


def draw_rule(painter: QPainter, left: float, right: float, y: float, colour: str = RULE) -> None:
    painter.setPen(QPen(QColor(colour), 0.6))
    painter.drawLine(QRectF(left, y, right - left, 0).topLeft(), QRectF(left, y, right - left, 0).topRight())


@dataclass
class Pages:
    """Filled from the top down. `y` is how far the last page is used."""

    height: float
    drawings: list[list[Drawing]] = field(default_factory=lambda: [[]])
    y: float = 0

    @property
    def room(self) -> float:
        return self.height - self.y

    def add(self, drawing: Drawing) -> None:
        self.drawings[-1].append(drawing)

    def turn(self) -> None:
        self.drawings.append([])
        self.y = 0

    def need(self, height: float) -> None:
        if height > self.room and self.y:
            self.turn()

    def put(self, text: str, lettering: Lettering, left: float, top: float, width: float, side: int = LEFT) -> float:
        """At a place of its own. Gives its height."""
        box = QRectF(left, top, width, lettering.height(text, width))
        self.add(lambda painter: lettering.draw(painter, text, box, side))
        return box.height()

    def write(self, text: str, lettering: Lettering, after: float = 4, ground: str = "") -> None:
        pad = 7 * bool(ground)
        height = lettering.height(text, WIDTH - 2 * pad) + 2 * pad
        self.need(height)
        if ground:
            box = QRectF(0, self.y, WIDTH, height)
            self.add(lambda painter: painter.fillRect(box, QColor(ground)))
        self.put(text, lettering, pad, self.y + pad, WIDTH - 2 * pad)
        self.y += height + after

    def rule(self, left: float, right: float, y: float, colour: str = RULE) -> None:
        self.add(lambda painter: draw_rule(painter, left, right, y, colour))

    def picture(self, image: QImage, box: QRectF) -> None:
        self.add(lambda painter: painter.drawImage(box, image))
