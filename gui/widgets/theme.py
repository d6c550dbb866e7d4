"""Colours for light and dark."""

import re
from dataclasses import dataclass

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication, QLabel

APPEARANCES = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}


@dataclass(frozen=True)
class Colours:
    ground: str
    ink: str
    muted: str
    error: str
    error_ground: str
    warning: str
    warning_ground: str
    advice_ground: str
    curves: tuple[str, ...]


LIGHT = Colours(
    ground="#ffffff",
    ink="#1b1f24",
    muted="#56606b",
    error="#b3261e",
    error_ground="#fde7e5",
    warning="#7a4a00",
    warning_ground="#fff3d6",
    advice_ground="#e3eefa",
    curves=("#0b62a8", "#c8500a", "#0a7f5c", "#a8448a", "#8a6d00", "#2e8fc7", "#555555", "#6a4fc4"),
)
DARK = Colours(
    ground="#1e2227",
    ink="#e6e9ed",
    muted="#a9b2bd",
    error="#ff9d94",
    error_ground="#52231f",
    warning="#ffd27a",
    warning_ground="#463713",
    advice_ground="#203850",
    curves=("#62b5f5", "#ff9a52", "#45d1a3", "#f08fcf", "#e8ce4d", "#a5e3ff", "#bdbdbd", "#b39dff"),
)


def colours() -> Colours:
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def _palette(scheme: Colours) -> QPalette:
    window = QColor("#2b3037" if scheme is DARK else "#f1f2f4")
    palette = QPalette(window, window)
    role = QPalette.ColorRole
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(each, QColor(scheme.ink))
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor("#858c95"))
    palette.setColor(role.Base, QColor(scheme.ground))
    palette.setColor(role.AlternateBase, window)
    palette.setColor(role.PlaceholderText, QColor("#858c95"))
    palette.setColor(role.Link, QColor(scheme.curves[0]))
    palette.setColor(role.Highlight, QColor("#1c6fb8"))
    palette.setColor(role.HighlightedText, QColor("#ffffff"))
    return palette


def set_appearance(name: str) -> None:
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    QApplication.styleHints().setColorScheme(schemes.get(name, Qt.ColorScheme.Unknown))
    QApplication.setPalette(_palette(DARK if name == "dark" else LIGHT) if name in schemes else QPalette())


def scaled_font(factor: float, bold: bool = False) -> QFont:
    font = QApplication.font()
    font.setPointSizeF(font.pointSizeF() * factor)
    font.setBold(bold)
    return font


class TonedLabel(QLabel):
    """Plain text in named colours of the scheme. It hides while it is empty."""

    def __init__(self, ink: str, ground: str = "", text: str = "", wrap: bool = True) -> None:
        super().__init__()
        self._ink, self._ground, self._scheme = ink, ground, colours()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setAutoFillBackground(bool(ground))
        self.setMargin(6 if ground else 0)
        self._tint()
        self.setText(text)
        if not text:
            self.hide()

    def say(self, text: str) -> None:
        text = re.sub(r' \(--[a-z](?:"[^"]*"|[^)"])*\)', "", text)  # a command's flag means nothing here
        self.setText(text)
        self.setVisible(bool(text))

    def _tint(self) -> None:
        self._scheme, palette = colours(), QPalette()
        palette.setColor(QPalette.ColorRole.WindowText, QColor(getattr(self._scheme, self._ink)))
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole.WindowText, QColor("#858c95"))
        if self._ground:
            palette.setColor(QPalette.ColorRole.Window, QColor(getattr(self._scheme, self._ground)))
        self.setPalette(palette)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._scheme is not colours():
            self._tint()
        super().changeEvent(event)
