"""The page that says which tab answers which question."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from core.models import MODELS
from gui.widgets.controls import across, button, down
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel, scaled_font


class StartPage(QWidget):
    def __init__(self, show_tab: Callable[[str], object], ways_in: dict[str, Callable[[], object]]) -> None:
        super().__init__()
        heading = plain_label("What do you need to decide?")
        heading.setFont(scaled_font(1.7, bold=True))
        about = TonedLabel(
            "muted", text="Each tab opens on a solved example. Type over it, or open a parts list. F1 explains the tab."
        )
        grid = QGridLayout()
        grid.setSpacing(12)
        grid.setContentsMargins(0, 16, 0, 22)
        for row, model in enumerate(MODELS.values()):
            way, question = button(model.title, partial(show_tab, model.name)), plain_label(model.question)
            way.setFont(scaled_font(1.1, bold=True))
            way.setMinimumSize(170, 38)
            way.setAccessibleDescription(model.question)
            question.setFont(scaled_font(1.1))
            grid.addWidget(way, row, 0)
            grid.addWidget(question, row, 1)
        others = across(*(button(text, action) for text, action in ways_in.items()), None)
        self.setLayout(across(None, down(None, heading, about, grid, others, None, None), None))
