"""The least that a PySide6 and pyqtgraph program can do."""

from PySide6.QtWidgets import QApplication  # isort: skip
import pyqtgraph as pg

application = QApplication([])
window = pg.PlotWidget(background="w")
window.plot([1, 3, 2], pen="k")
window.resize(1366, 728)
window.show()
application.exec()
