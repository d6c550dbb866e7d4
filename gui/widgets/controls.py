"""Small controls that several views share."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from PySide6.QtCore import QMargins, QSize, Qt
from PySide6.QtGui import QAction, QKeySequence, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)


class Chooser(QComboBox):
    """A drop-down list that scrolling past does not change."""

    def __init__(self, name: str, letters: int = 8) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(letters)
        self.setMaxVisibleItems(20)
        self._picked = ""
        self.textActivated.connect(self._note_pick)

    def _note_pick(self, text: str) -> None:
        self._picked = text

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()

    def offer(self, titles: Sequence[str], first: int = 0) -> None:
        """Replace the list, keeping the user's choice if it is still there."""
        if list(titles) != [self.itemText(index) for index in range(self.count())]:
            chosen = self._picked
            self.clear()
            self.addItems(titles)
            self.setCurrentIndex(titles.index(chosen) if chosen in titles else min(first, len(titles) - 1))

    def choose(self, data: object) -> None:
        self.setCurrentIndex(max(0, self.findData(data)))


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    control = QPushButton(text)
    control.setToolTip(tip)
    control.setAutoDefault(False)
    control.clicked.connect(lambda: action())
    return control


def local_action(owner: QWidget, text: str, action: Callable[[], object], keys: str = "") -> QAction:
    """An entry of the widget's context menu, whose keys work while the widget has the focus."""
    entry = QAction(text, owner)
    entry.setShortcut(QKeySequence(keys))
    entry.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    entry.triggered.connect(lambda: action())
    owner.addAction(entry)
    owner.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    return entry


def _filled(
    layout: QBoxLayout, parts: Sequence[QWidget | QLayout | None], grow: QWidget | QLayout | None
) -> QBoxLayout:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(5)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, int(part is grow))
        else:
            layout.addWidget(part, int(part is grow))
    return layout


def across(*parts: QWidget | QLayout | None, grow: QWidget | QLayout | None = None) -> QBoxLayout:
    """None is a gap that stretches."""
    return _filled(QHBoxLayout(), parts, grow)


def down(*parts: QWidget | QLayout | None, grow: QWidget | QLayout | None = None, margin: int = 0) -> QBoxLayout:
    layout = _filled(QVBoxLayout(), parts, grow)
    layout.setContentsMargins(margin, margin, margin, margin)
    return layout


def holding(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def dialog_buttons(dialog: QDialog, accept: str = "OK", reject: str = "Cancel") -> QDialogButtonBox:
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    buttons.button(kinds.Ok).setText(accept)
    buttons.button(kinds.Cancel).setText(reject)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def chain_tab_order(widgets: Sequence[QWidget]) -> None:
    """For widgets that were not made in the order in which they stand."""
    for first, second in pairwise(widgets):
        QWidget.setTabOrder(first, second)


def resize_within_screen(window: QWidget, width: int, height: int) -> None:
    title_bar = QMargins(0, 0, 0, 40)
    window.resize(window.screen().availableSize().shrunkBy(title_bar).boundedTo(QSize(width, height)))
