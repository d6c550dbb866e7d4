"""Saying what the columns of a sheet of records hold."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from core.files.choices import Choices
from core.files.headers import HeaderReader
from core.files.layout import layout_of
from core.files.sheet import Row, Sheet
from gui.editing.columns import MOST_COLUMNS_SHOWN
from gui.widgets.controls import Chooser, dialog_buttons, down, resize_within_screen


class RecordColumnsDialog(QDialog):
    def __init__(
        self, parent: QWidget, sheet: Sheet, reader: HeaderReader, score: Callable[[Row], float], choices: Choices
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("What the columns hold")
        layout = layout_of(sheet, reader, score)
        header, said = layout.header[:MOST_COLUMNS_SHOWN], choices.matches(reader, layout.header)
        table = QTableWidget(len(header), 3)
        table.setHorizontalHeaderLabels(["Heading", "First values", "Read as"])
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.verticalHeader().hide()
        table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        table.setTabKeyNavigation(False)
        self.choosers: list[Chooser] = []
        for place, (heading, own) in enumerate(zip(header, reader.matches(header), strict=True)):
            chooser = Chooser(f"Read {heading} as")
            chooser.addItem(f"Automatic: {reader.parameters[own.name].label}" if own.name else "Automatic", None)
            chooser.addItem("(leave unread)", "")
            for name, declared in reader.parameters.items():
                chooser.addItem(f"{declared.label}: {declared.help}", name)
            chooser.choose(said[place].name if place in said else None)
            table.setItem(place, 0, QTableWidgetItem(heading))
            table.setItem(place, 1, QTableWidgetItem("  |  ".join(cell[:30] for cell in layout.cells(place)[:3])))
            table.setCellWidget(place, 2, chooser)
            self.choosers.append(chooser)
        self.setLayout(down(table, dialog_buttons(self), grow=table, margin=10))
        resize_within_screen(self, 1000, 480)

    @property
    def columns(self) -> dict[str, str]:
        chosen = enumerate(chooser.currentData() for chooser in self.choosers)
        return {f"#{place + 1}": name for place, name in chosen if name is not None}
