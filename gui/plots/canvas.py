"""Draws any Plot."""

import html
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent

from core.basics.report import Mark, Plot
from core.basics.units import rounded
from core.maths.arrays import Array
from gui.plots.axis import Axis
from gui.plots.labels import NO_BARS, along, label_places
from gui.plots.legend import Legend, Look, look_of
from gui.widgets.theme import Colours, TonedLabel

# A log scale shows no more powers of ten than this, so that a value near zero can't crush the rest.
MOST_DECADES = 8


def _bar_width(x: Array) -> float:
    return 0.8 * float(np.diff(x).mean() if len(x) > 1 else 1)


class Canvas(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    picked = Signal(object, float)

    def __init__(self, font: QFont, titled: bool = False) -> None:
        self.legend: Legend | None = None
        super().__init__()
        self.text_font, self.titled = font, titled
        self.plot: Plot | None = None
        self.log_y = False
        self._points: list[tuple[str, Array, Array]] = []
        self._labels: list[tuple[Array, Any]] = []  # each mark's place, and its text if it has one
        self._frame_ends: tuple[Array, Array] = (np.zeros(2), np.ones(2))
        self._dressed: tuple[object, ...] = ()
        self.axes = {side: Axis(side) for side in ("left", "bottom")}
        self.item = self.addPlot(row=0, col=0, axisItems=self.axes, enableMenu=False)
        self.item.setMouseEnabled(False, False)
        self.item.hideButtons()
        self.item.disableAutoRange()
        self.item.getViewBox().sigResized.connect(self.place_labels)
        self.legend = Legend(font)
        self.addItem(self.legend, row=1, col=0)
        self.ci.setContentsMargins(*((16, 12, 28, 10) if titled else (2, 6, 12, 2)))
        self.ci.setSpacing(2)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.read_out = TonedLabel("ink", "advice_ground", wrap=False)
        self.read_out.setParent(self)
        self.read_out.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.legend is not None:
            self._fit_text()

    def _fit_text(self) -> None:
        assert self.legend is not None
        self.legend.flow(self.width() - 20)
        font, line = QFont(self.text_font), QFontMetrics(self.text_font).height()
        if self.plot and self.plot.categories:  # the names shrink before they overlap
            room = (self.height() - 4 * line) / len(self.plot.categories)
            font.setPointSizeF(font.pointSizeF() * min(1, max(0.65, 1.1 * room / line)))
        if font != self.axes["left"].style["tickFont"]:
            self.axes["left"].setTickFont(font)

    def _heights(self, values: Any, floor: float = 0) -> Array:
        values = np.asarray(values, dtype=float)
        return np.log10(np.where(values > floor, values, np.nan)) if self.log_y else values

    def draw(self, plot: Plot, scheme: Colours, log_y: bool) -> None:
        self.plot, self.log_y = plot, log_y and not plot.categories
        self.item.clear()
        self.read_out.hide()
        self._dress(plot, scheme)
        width = 5 if self.titled else 2 * self.devicePixelRatioF()  # pens count the device's own pixels
        looks = [look_of(series, index, scheme, width) for index, series in enumerate(plot.series)]
        tops = [
            np.max(values, initial=0, where=np.isfinite(values))
            for each in plot.series
            if len(values := np.asarray(each.y, dtype=float))
        ]
        floor = max(tops, default=0) / 10**MOST_DECADES
        self._points = []
        for series in plot.series:
            x, y = np.asarray(series.x, dtype=float), self._heights(series.y, floor)
            kept = np.isfinite(x) & np.isfinite(y)
            self._points.append((series.label, x[kept], y[kept]))
        low, high = self._frame(plot)
        for series, look, (_, x, y) in zip(plot.series, looks, self._points, strict=True):
            if len(x):
                self._draw_series(plot, series.style, look, x, y, low[1])
        self._frame_ends, self._labels = (low, high), []
        for mark in plot.marks:
            self._draw_mark(mark, scheme)
        assert self.legend is not None
        self.legend.show_looks(looks if len(looks) > 1 else [], scheme.ink)
        self._fit_text()
        self.place_labels()

    def _dress(self, plot: Plot, scheme: Colours) -> None:
        outfit = (plot.title, plot.x_label, plot.y_label, plot.categories, scheme, self.log_y)
        if outfit == self._dressed:
            return
        self._dressed, size = outfit, self.text_font.pointSizeF()
        self.setBackground(scheme.ground)
        self.setAccessibleName(plot.title)
        if self.titled:
            title = QFontMetrics(self.text_font).elidedText(
                plot.title, Qt.TextElideMode.ElideRight, self.width() * 6 // 10
            )
            self.item.setTitle(html.escape(title), color=scheme.ink, size=f"{size * 1.25}pt", bold=True)
        grid = QColor(scheme.muted)
        for axis, label in zip(self.axes.values(), (plot.y_label, plot.x_label), strict=True):
            axis.setPen(grid)
            axis.setTextPen(scheme.ink)
            axis.setTickFont(self.text_font)
            axis.setLabel(html.escape(label), **{"color": scheme.ink, "font-size": f"{size}pt"})
            axis.setGrid(40)
        left = self.axes["left"]
        left.setLogMode(self.log_y)
        names = [name if len(name) <= 34 else f"{name[:32]}..." for name in plot.categories]
        left.setTicks([list(enumerate(names))] if names else None)
        self.item.invertY(bool(names))

    def _frame(self, plot: Plot) -> tuple[Array, Array]:
        x = np.concatenate([[mark.x for mark in plot.marks], *(x for _, x, _ in self._points)])
        y = np.concatenate([self._heights([mark.y for mark in plot.marks]), *(y for _, _, y in self._points)])
        has_bars = any(series.style == "bars" for series in plot.series)
        if plot.categories:
            x, y = np.append(x, 0), np.array([-0.5, len(plot.categories) - 0.5])
        elif has_bars and not self.log_y:
            y = np.append(y, 0)
        ends = []
        for axis, values in ((self.axes["bottom"], x), (self.axes["left"], y)):
            values = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
            axis.whole_numbers = bool(np.all(values % 1 == 0) and np.ptp(values) >= 1)
            flat = np.ptp(values) <= 1e-9 * np.abs(values).max()
            pad = (0.1 * abs(values[0]) or 1) if flat else 0.05 * np.ptp(values)
            ends.append((values.min() - pad, values.max() + pad))
        self.item.setRange(xRange=ends[0], yRange=ends[1], padding=0)
        # The library sizes an axis only after painting it once, which an export never does.
        left, metrics = self.axes["left"], QFontMetrics(self.text_font)
        ticks = [text for gap, values in left.tickValues(*ends[1], 300) for text in left.tickStrings(values, 1, gap)]
        widest = max(metrics.horizontalAdvance(text[:35]) for text in plot.categories or (*ticks, "0.00"))
        left.setWidth(widest + 16 + metrics.height() * bool(plot.y_label))
        self.axes["bottom"].setHeight(2 * metrics.height() + 10)
        low, high = np.array(ends).T
        return low, high

    def _draw_series(self, plot: Plot, style: str, look: Look, x: Array, y: Array, bottom: float) -> None:
        if plot.categories:
            drawn = pg.BarGraphItem(x0=0, x1=x, y=y, height=0.6, pen=look.pen, brush=look.fill)
        elif style == "bars":
            width = _bar_width(x)
            drawn = pg.BarGraphItem(x=x, y0=bottom if self.log_y else 0, y1=y, width=width, pen=None, brush=look.fill)
        else:
            if style == "steps":
                x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
            drawn = pg.PlotCurveItem(x, y, pen=look.pen, antialias=len(x) < 700)
        self.item.addItem(drawn, ignoreBounds=True)
        if look.symbol:
            dots = pg.ScatterPlotItem(
                x,
                y,
                symbol=look.symbol,
                size=8 if self.titled else 6,
                pen=None,
                brush=look.pen.color(),
                useCache=not self.titled,
                antialias=True,
            )
            self.item.addItem(dots, ignoreBounds=True)

    def _draw_mark(self, mark: Mark, scheme: Colours) -> None:
        at = np.array([mark.x, self._heights(mark.y)])
        if not np.isfinite(at).all():
            return
        star = pg.ScatterPlotItem(
            at[:1],
            at[1:],
            symbol="star",
            size=17,
            pen=scheme.ground,
            brush=scheme.ink,
            useCache=not self.titled,
            antialias=True,
        )
        self.item.addItem(star, ignoreBounds=True)
        text = pg.TextItem(mark.label, scheme.ink, anchor=(0.5, 0.5)) if mark.label else None
        if text:
            text.setFont(self.text_font)
            self.item.addItem(text, ignoreBounds=True)
        self._labels.append((at, text))

    def place_labels(self) -> None:
        """Again whenever the plot's size changes, since text keeps its own."""
        view, (low, high) = self.item.getViewBox(), self._frame_ends
        room = np.array([view.width(), view.height()])
        if not (self.plot and self._labels and room.min() > 0):
            return
        scale, ink, bars = room / (high - low), [np.zeros((0, 2))], [NO_BARS]
        for series, (_, x, y) in zip(self.plot.series, self._points, strict=True):
            if series.style == "steps":
                x, y = np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
            if len(x) and series.style != "bars":
                ink.append(along((np.column_stack((x, y)) - low) * scale))
            elif len(x) and not self.plot.categories:
                reach = _bar_width(x) / 2
                corners = np.column_stack((x - reach, np.full(len(x), low[1]), x + reach, y))
                bars.append((corners.reshape(-1, 2, 2) - low) * scale)
        metrics = QFontMetrics(self.text_font)
        sizes = [
            text and np.array([metrics.horizontalAdvance(text.toPlainText()), 0.8 * metrics.height()])
            for _, text in self._labels
        ]
        marks = (np.array([at for at, _ in self._labels]) - low) * scale
        places = label_places(marks, sizes, np.concatenate(ink), room, np.concatenate(bars))
        for (_, text), centre in zip(self._labels, places, strict=True):
            if text:
                text.setVisible(centre is not None)
                text.setPos(*(low if centre is None else low + centre / scale))

    def _nearest(self, position: QPointF) -> tuple[str, float, float] | None:
        view = self.item.getViewBox()
        scene = self.mapToScene(position.toPoint())
        if not view.sceneBoundingRect().contains(scene):
            return None
        at, (x_size, y_size) = view.mapSceneToView(scene), view.viewPixelSize()
        found = []
        for label, x, y in self._points:
            if len(x):
                gaps = np.hypot((x - at.x()) / x_size, 0.3 * (y - at.y()) / y_size)
                found.append((gaps.min(), label, float(x[gaps.argmin()]), float(y[gaps.argmin()])))
        return min(found)[1:] if found else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        nearest = self._nearest(event.position())
        if not (nearest and self.plot):
            self.read_out.hide()
            return
        label, x, y = nearest
        second = (
            self.plot.categories[round(y)]
            if self.plot.categories
            else f"{self.plot.y_label}: {rounded(10**y if self.log_y else y, 5)}"
        )
        hint = "\nClick to choose this point" * bool(self.plot.picks)
        self.read_out.say(f"{label}\n{self.plot.x_label}: {rounded(x, 5)}\n{second}{hint}")
        self.read_out.adjustSize()
        on_left = event.position().x() > self.width() / 2
        self.read_out.move(4 if on_left else self.width() - self.read_out.width() - 4, 4)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        nearest = self._nearest(event.position())
        if nearest and self.plot and self.plot.picks and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(self.plot.picks, nearest[1])

    def leaveEvent(self, event: Any) -> None:
        self.read_out.hide()
