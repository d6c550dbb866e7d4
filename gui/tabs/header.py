"""The top of a tab: its question, and the data set that it works on."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton, QWidget

from core.data.data_set import LONGEST_NAME, DataSet
from core.data.typed import empty_data, example_data
from core.modelling.model import AnyModel
from core.projects.project import Project
from gui.widgets.controls import Chooser, across, button
from gui.widgets.dialogs import Button, ask, plain_label, plain_tip, tell
from gui.widgets.preferences import decimal_mark
from gui.widgets.theme import TonedLabel, scaled_font


class Header(QWidget):
    edited = Signal(object)  # the new project
    data_chosen = Signal(str)
    data_started = Signal(object)  # a new data set to work on
    open_wanted = Signal()
    paste_wanted = Signal()
    template_wanted = Signal()

    _project: Project

    def __init__(self, model: AnyModel) -> None:
        super().__init__()
        self.model, self._offered = model, ""
        question = plain_label(model.question, wrap=True)
        question.setFont(scaled_font(1.05, bold=True))
        self.example_mark = TonedLabel("warning", "warning_ground", wrap=False)
        self.example_mark.setMargin(4)
        self.use_own = button("", lambda: self.data_chosen.emit(self._offered))
        self.chooser = Chooser("Data set", 26)
        self.chooser.activated.connect(lambda: self.data_chosen.emit(self.chooser.currentData()))
        manage = QPushButton("Data set")
        manage.setMenu(self._menu())
        self.setLayout(across(question, self.use_own, self.example_mark, self.chooser, manage, grow=question))

    def _menu(self) -> QMenu:
        self.menu = menu = QMenu(self)
        for text, action in (
            ("Open a parts list...", self.open_wanted.emit),
            ("Paste a parts list", self.paste_wanted.emit),
            ("New empty case", lambda: self.data_started.emit(empty_data(self.model, "My case", decimal_mark()))),
            (
                "Make a copy",
                lambda: self.data_started.emit(replace(self._data, name=f"Copy of {self._data.name}"[:LONGEST_NAME])),
            ),
            ("Rename...", self._rename),
            ("Delete...", self._delete),
            ("Save a template...", self.template_wanted.emit),
        ):
            menu.addAction(text).triggered.connect(lambda _=False, action=action: action())
        self.list_examples(menu.addMenu("Examples"))
        return menu

    def list_examples(self, menu: QMenu) -> None:
        menu.clear()
        for example in (self.model.opening, *self.model.examples):
            menu.addAction(example.title).triggered.connect(
                lambda _=False, example=example: self.data_started.emit(example_data(self.model, example))
            )

    @property
    def _data(self) -> DataSet:
        return self._project.data_of(self.model)

    def show_project(self, project: Project) -> None:
        self._project = project
        data, own = self._data, [name for name, each in project.data_sets.items() if not each.is_example]
        # Another tab's example was made for that tab alone, unless this one has worked on it too.
        examples = [
            name
            for name, each in project.data_sets.items()
            if each.is_example and (each is data or each.is_read_by(self.model))
        ]
        if [*own, *examples] != [self.chooser.itemData(index) for index in range(self.chooser.count())]:
            self.chooser.clear()
            for name in (*own, *examples):
                self.chooser.addItem(name, name)
        self.chooser.choose(data.name)
        self.chooser.setToolTip(plain_tip(f"This tab works on the data set {data.name}"))
        self.example_mark.say("Example" * data.is_example)
        self._offered = own[-1] if own and data.is_example else ""
        short = self._offered if len(self._offered) <= 24 else self._offered[:22] + "..."
        self.use_own.setText(f'Use "{short}" here'.replace("&", "&&"))
        self.use_own.setVisible(bool(self._offered))

    def _rename(self) -> None:
        old = self._data.name
        text, accepted = QInputDialog.getText(self, "Rename the data set", "Its name", text=old)
        name = text.strip()[:LONGEST_NAME]
        if accepted and name != old and name in self._project.data_sets:
            tell(self, f'Another data set is named "{name}". Choose another name.')
        elif accepted and name:
            self.edited.emit(self._project.renamed(old, name))

    def _delete(self) -> None:
        name = self._data.name
        text = f'Delete the data set "{name}"? Tabs that work on it go back to their examples. Undo brings it back.'
        if ask(self, text, Button.Yes | Button.No) == Button.Yes:
            self.edited.emit(self._project.without(name))
