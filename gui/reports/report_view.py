"""Shows any Report: advice, key figures, plots, tables."""

from collections.abc import Sequence
from itertools import accumulate

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QLabel, QLayout, QSplitter, QWidget

from core.basics.report import Report
from gui.plots.pane import PlotPane
from gui.reports.tables import TablePane
from gui.widgets.controls import across, down, holding
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel, colours, scaled_font

MOST_FIGURES = 5
MOST_WARNINGS = 3
MOST_ASSUMED_LETTERS = 250


def _in_short(assumptions: Sequence[str]) -> str:
    lengths = accumulate(len(text) + 2 for text in assumptions)
    kept = [text for text, length in zip(assumptions, lengths, strict=True) if length <= MOST_ASSUMED_LETTERS]
    more = [f"and {len(assumptions) - len(kept)} more, in the table Assumptions"] * (len(kept) < len(assumptions))
    return f"Assumed: {'; '.join((*kept, *more))}." if assumptions else ""


class _Veil(QWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        colour = QColor(colours().ground)
        colour.setAlpha(120)
        QPainter(self).fillRect(event.rect(), colour)


class _Veiled(QWidget):
    """Fades while it is disabled. An opacity effect would leave old pixels behind inside a tab widget."""

    def __init__(self, layout: QLayout) -> None:
        super().__init__()
        self.setLayout(layout)
        self._veil = _Veil(self)
        self._veil.hide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.resize(event.size())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.EnabledChange:
            self._veil.setHidden(self.isEnabled())


class ReportView(QWidget):
    picked = Signal(object, float)

    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self.is_current = False
        self.notice = TonedLabel("error", "error_ground")
        self.advice = TonedLabel("ink", "advice_ground")
        self.advice.setFont(scaled_font(1.12))
        self.advice.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings = TonedLabel("warning", "warning_ground")
        self.assumptions = TonedLabel("muted")
        self.assumptions.setContentsMargins(6, 0, 6, 0)
        self.figures: list[tuple[TonedLabel, QLabel]] = []
        strip = across()
        for _ in range(MOST_FIGURES):
            name, value = TonedLabel("muted", wrap=False), plain_label()
            value.setFont(scaled_font(1.3, bold=True))
            for label in (name, value):
                label.setContentsMargins(6, 0, 14, 0)
                label.setMinimumWidth(20)
            self.figures.append((name, value))
            pair = down(name, value)
            pair.setSpacing(0)
            strip.addLayout(pair)
        strip.addStretch()
        self.plots = (PlotPane(0), PlotPane(1))
        self.tables = TablePane()
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        pair = across()
        for pane in self.plots:
            pair.addWidget(pane, 1)
            pane.canvas.picked.connect(self.picked)
        self._splitter.addWidget(holding(pair))
        self._splitter.addWidget(self.tables)
        self._splitter.setSizes([6200, 3800])
        self._body = _Veiled(
            down(self.advice, self.warnings, strip, self.assumptions, self._splitter, grow=self._splitter)
        )
        self._body.hide()
        self._layout = layout = down(self.notice)
        layout.addWidget(self._body, 1000)
        layout.addStretch(1)
        self.setLayout(layout)

    def put_under_notice(self, widget: QWidget) -> None:
        self._layout.insertWidget(1, widget)

    def show_report(self, report: Report | None) -> None:
        self.report = report
        self._set_current(report is not None)
        self.notice.say("")
        if report is not None:
            self._fill(report)
        self._body.setVisible(report is not None)  # last, so that it is laid out once

    def _fill(self, report: Report) -> None:
        self.advice.say(report.advice)
        hidden = len(report.warnings) - MOST_WARNINGS
        more = [f"And {hidden} more, which the brief and the export list."] * (hidden > 0)
        self.warnings.say("\n".join([*(f"Warning: {text}" for text in report.warnings[:MOST_WARNINGS]), *more]))
        self.assumptions.say(" ".join((_in_short(report.assumptions), *report.notes[:MOST_WARNINGS])).strip())
        for index, (name, value) in enumerate(self.figures):
            figure = report.figures[index] if index < len(report.figures) else None
            name.say(figure.label if figure else "")
            value.setText(figure.text if figure else "")
            value.setVisible(figure is not None)
        self._splitter.widget(0).setVisible(bool(report.plots))  # type: ignore[union-attr]
        for pane in self.plots:
            pane.show_plots(report.plots)
        self.tables.show_tables(report.tables)

    def outdate(self, reason: str = "") -> None:
        """Fade what is shown, and lock its exports."""
        self.notice.say(reason)
        self._set_current(False)

    def fade(self) -> None:
        self._set_current(False)

    def _set_current(self, current: bool) -> None:
        self.is_current = current
        if current != self._body.isEnabled():
            self._body.setEnabled(current)
