"""The page that says which tab answers which question."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from core.models import MODELS
from gui.widgets.controls import across, button, down
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel, scaled_font


class StartPage(QWidget):
    def __init__(
        self,
        open_list: Callable[[], object],
        show_tab: Callable[[str], object],
        ways_in: dict[str, Callable[[], object]],
    ) -> None:
        super().__init__()
        lead = button("Open my parts list...", open_list)
        lead.setFont(scaled_font(1.5, bold=True))
        lead.setMinimumSize(300, 56)
        how = plain_label(
            "A workbook or CSV file, as you keep it. You can also drop it here.\nRotable asks for whatever it lacks."
        )
        heading = plain_label("Or begin with your question")
        heading.setFont(scaled_font(1.3, bold=True))
        heading.setContentsMargins(0, 26, 0, 0)
        about = TonedLabel("muted", text="Each tab opens on a solved example. F1 explains the tab.")
        grid = QGridLayout()
        grid.setSpacing(12)
        grid.setContentsMargins(0, 10, 0, 22)
        for row, model in enumerate(MODELS.values()):
            way, question = button(model.title, partial(show_tab, model.name)), plain_label(model.question)
            way.setFont(scaled_font(1.1, bold=True))
            way.setMinimumSize(170, 38)
            way.setAccessibleDescription(model.question)
            question.setFont(scaled_font(1.1))
            grid.addWidget(way, row, 0)
            grid.addWidget(question, row, 1)
        others = across(*(button(text, action) for text, action in ways_in.items()), None)
        self.setLayout(
            across(None, down(None, across(lead, how, None), heading, about, grid, others, None, None), None)
        )
