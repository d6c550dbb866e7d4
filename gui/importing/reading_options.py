"""Choosing the sheet, the encoding and the decimal mark of a file that is being read."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from core.files.opening import TABLE_SUFFIXES, open_sheet
from core.files.sheet import Row, Sheet
from gui.widgets.controls import Chooser, across
from gui.widgets.dialogs import plain_label
from gui.work.waiting import wait_for

TABLE_FILES = f"Tables ({' '.join('*' + suffix for suffix in TABLE_SUFFIXES)});;All files (*)"
_ENCODINGS = {
    "Automatic": None, "Western European": "cp1252", "Central European": "cp1250", "Cyrillic": "cp1251",
    "Greek": "cp1253", "Turkish": "cp1254", "Baltic": "cp1257", "Korean": "cp949", "Japanese": "cp932",
    "Chinese": "gb18030", "DOS": "cp850", "Mac": "mac_roman",
}  # fmt: skip


class ReadingOptions(QWidget):
    sheet_changed = Signal()
    decimal_changed = Signal()

    def __init__(self, sheet: Sheet, path: Path | None, score: Callable[[Row], float]) -> None:
        super().__init__()
        self.sheet, self._path, self._score = sheet, path, score
        self.tabs, self.encoding, self.decimal = Chooser("Sheet", 16), Chooser("Encoding", 14), Chooser("Numbers", 14)
        self.tabs.offer(sheet.tabs, sheet.tabs.index(sheet.tab) if sheet.tabs else 0)
        self.encoding.offer(list(_ENCODINGS))
        for label, mark in (("As the file shows", None), ("1,234.5", "."), ("1.234,5", ",")):
            self.decimal.addItem(label, mark)
        layout = across()
        for chooser, wanted in (
            (self.tabs, len(sheet.tabs) > 1),
            (self.encoding, path and not sheet.tab),
            (self.decimal, True),
        ):
            if wanted:
                layout.addWidget(plain_label(chooser.accessibleName()))
                layout.addWidget(chooser)
        layout.addStretch()
        self.setLayout(layout)
        self.tabs.activated.connect(self._read_again)
        self.encoding.activated.connect(self._read_again)
        self.decimal.activated.connect(self.decimal_changed)

    def _read_again(self) -> None:
        path, tab, encoding = self._path, self.tabs.currentText() or None, _ENCODINGS[self.encoding.currentText()]
        assert path
        try:
            self.sheet = wait_for(self, f"Reading {path.name}", lambda _: open_sheet(path, self._score, tab, encoding))
        finally:
            self.tabs.setCurrentText(self.sheet.tab)
        self.sheet_changed.emit()
