"""Choosing the encoding and the decimal mark of a file that is being read."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from core.files.opening import TABLE_SUFFIXES
from core.files.sheet import Sheet
from gui.editing.columns import MARKS
from gui.widgets.controls import Chooser, across
from gui.widgets.dialogs import plain_label

TABLE_PATTERNS = " ".join("*" + suffix for suffix in TABLE_SUFFIXES)
TABLE_FILES = f"Tables ({TABLE_PATTERNS});;All files (*)"
_ENCODINGS = {
    "Automatic": None,
    "Western European": "cp1252",
    "Central European": "cp1250",
    "Cyrillic": "cp1251",
    "Greek": "cp1253",
    "Turkish": "cp1254",
    "Baltic": "cp1257",
    "Korean": "cp949",
    "Japanese": "cp932",
    "Chinese": "gb18030",
    "DOS": "cp850",
    "Mac": "mac_roman",
}


class ReadingOptions(QWidget):
    rows_changed = Signal()
    decimal_changed = Signal()

    def __init__(self, sheets: Sequence[Sheet], path: Path | None) -> None:
        super().__init__()
        self.encodings, self.marks = Chooser("Encoding", 14), Chooser("Numbers", 14)
        self.encodings.offer(list(_ENCODINGS))
        for mark, label in MARKS.items():
            self.marks.addItem(label, mark)
        choosers = (self.encodings, self.marks) if path and not sheets[0].tab else (self.marks,)
        self._skip = QCheckBox("Leave out hidden rows")
        labelled = (part for each in choosers for part in (plain_label(each.accessibleName()), each))
        self.setLayout(across(*[self._skip] * any(sheet.hidden for sheet in sheets), *labelled))
        self._skip.toggled.connect(self.rows_changed)
        self.encodings.activated.connect(self.rows_changed)
        self.marks.activated.connect(self.decimal_changed)

    @property
    def skips_hidden(self) -> bool:
        return self._skip.isChecked()

    @property
    def encoding(self) -> str | None:
        return _ENCODINGS[self.encodings.currentText()]

    @property
    def decimal(self) -> str | None:
        mark: str | None = self.marks.currentData()
        return mark
