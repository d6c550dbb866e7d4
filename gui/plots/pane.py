"""One plot on screen, with a list of the others."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QCheckBox, QWidget

from core.basics.report import Plot
from core.files.atomic import write_whole
from gui.plots.diagram import DiagramView
from gui.plots.picture import picture_of, png_of
from gui.widgets.controls import Chooser, across, button, down, local_action
from gui.widgets.dialogs import choose_to_save, file_stem
from gui.widgets.theme import colours


class PlotPane(QWidget):
    def __init__(self, first: int) -> None:
        from gui.plots.canvas import Canvas  # pyqtgraph is slow to load; the window paints first

        super().__init__()
        self._first = first
        self._plots: Sequence[Plot] = ()
        self._shown_title = ""
        self.chooser = Chooser("Plot")
        self.log_scale = QCheckBox("Log scale")
        self.save_button = button("PNG...", self.save, "Save this plot as a picture")
        self.canvas = Canvas(self.font())
        self.diagram = DiagramView()
        self.diagram.hide()
        for drawn in (self.canvas, self.diagram):
            drawn.setMinimumSize(200, 165)
            local_action(drawn, "Copy picture", self.copy)
            local_action(drawn, "Save picture...", self.save)
        self.chooser.activated.connect(self._draw)
        self.log_scale.clicked.connect(self._draw)
        top = across(self.chooser, self.log_scale, self.save_button, grow=self.chooser)
        layout = down(top, self.canvas, grow=self.canvas)
        layout.addWidget(self.diagram, 1)
        self.setLayout(layout)

    @property
    def plot(self) -> Plot:
        return self._plots[self.chooser.currentIndex()]

    def show_plots(self, plots: Sequence[Plot]) -> None:
        self._plots = plots if len(plots) > self._first else ()
        self.setVisible(bool(self._plots))
        if self._plots:
            self.chooser.offer([plot.title for plot in plots], self._first)
            self._draw()

    def _draw(self) -> None:
        if self.plot.title != self._shown_title:
            self._shown_title = self.plot.title
            self.log_scale.setChecked(self.plot.log_y)
        self.log_scale.setEnabled(not (self.plot.categories or self.plot.is_diagram))
        self.canvas.setHidden(self.plot.is_diagram)
        self.diagram.setVisible(self.plot.is_diagram)
        if self.plot.is_diagram:
            self.diagram.draw(self.plot)
        else:
            self.canvas.draw(self.plot, colours(), self.log_scale.isChecked())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._plots:
            self._draw()

    def copy(self) -> None:
        QApplication.clipboard().setImage(picture_of(self.plot, self.log_scale.isChecked()))

    def save(self) -> None:
        content = png_of(self.plot, self.log_scale.isChecked())
        if path := choose_to_save(self, "Save picture", file_stem(self.plot.title), "PNG picture (*.png)"):
            write_whole(path, content)
