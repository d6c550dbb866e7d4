"""Saying what the words in records mean."""

from collections.abc import Mapping

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QScrollArea, QWidget

from gui.widgets.controls import Chooser, dialog_buttons, down, holding, resize_within_screen
from gui.widgets.dialogs import plain_label


class WordsDialog(QDialog):
    def __init__(self, parent: QWidget, asked: Mapping[str, Mapping[str, str]], said: Mapping[str, str]) -> None:
        """`asked` has the meanings that each word may have. One with none takes a number of pieces."""
        super().__init__(parent)
        self.setWindowTitle("What the words mean")
        self.answers: dict[str, Chooser | QLineEdit] = {}
        form = QFormLayout()
        for word, meanings in asked.items():
            answer: Chooser | QLineEdit
            if meanings:
                answer = Chooser(word, 20)
                for meaning, label in {"": "(choose)", **meanings}.items():
                    answer.addItem(label, meaning)
                answer.choose(said.get(word, ""))
            else:
                answer = QLineEdit(said.get(word, ""), placeholderText="pieces")
            form.addRow(plain_label("Every other unknown word" if word == "*" else word[:60]), answer)
            self.answers[word] = answer
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(holding(down(form, None, margin=10)))
        self.setLayout(down(scroller, dialog_buttons(self), grow=scroller, margin=10))
        resize_within_screen(self, 560, min(520, 120 + 36 * len(asked)))

    @property
    def said(self) -> dict[str, str]:
        answers = {
            word: answer.text().strip() if isinstance(answer, QLineEdit) else answer.currentData()
            for word, answer in self.answers.items()
        }
        return {word: meaning for word, meaning in answers.items() if meaning}
