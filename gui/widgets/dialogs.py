"""Messages and file choosers. Text is always plain, since it may hold the user's own."""

import html
import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QLabel, QMessageBox, QWidget

from gui.widgets.preferences import recall, remember

Button = QMessageBox.StandardButton


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    return label


def plain_tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>" if text else ""


def ask(parent: QWidget | None, text: str, buttons: Button, details: str = "") -> Button:
    icon = QMessageBox.Icon.Warning if buttons == Button.Ok else QMessageBox.Icon.Question
    box = QMessageBox(icon, "Rotable", "", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setDetailedText(details)
    answer = Button(box.exec())
    box.deleteLater()
    return answer


def choose(parent: QWidget, text: str, answers: Sequence[str]) -> str:
    """One of the answers, the first being the safe one, or "" for Cancel."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Rotable", "", Button.Cancel, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    buttons = {answer: box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers}
    box.setDefaultButton(buttons[answers[0]])
    box.exec()
    box.deleteLater()
    return next((answer for answer, each in buttons.items() if each is box.clickedButton()), "")


def tell(parent: QWidget | None, text: str, details: str = "") -> None:
    ask(parent, text, Button.Ok, details)


def file_stem(title: str) -> str:
    return re.sub(r"[\W_]+", "-", title.lower()).strip("-")[:60] or "rotable"


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        remember("folder", str(path.parent))
    return path


def _dialog(parent: QWidget, title: str, filters: str = "") -> QFileDialog:
    return QFileDialog(parent, title, recall("folder", str(Path.home())), filters)


def choose_to_open(parent: QWidget, title: str, filters: str) -> Path | None:
    dialog = _dialog(parent, title, filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def choose_to_save(parent: QWidget, title: str, stem: str, filters: str) -> Path | None:
    dialog = _dialog(parent, title, filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)

    def follow(chosen_filter: str) -> None:
        dialog.setDefaultSuffix(re.findall(r"\*\.(\w+)", chosen_filter)[0])

    dialog.filterSelected.connect(follow)
    follow(filters)
    dialog.selectFile(stem)
    return _chosen(dialog)


def choose_folder(parent: QWidget, title: str) -> Path | None:
    dialog = _dialog(parent, title)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    return _chosen(dialog)
