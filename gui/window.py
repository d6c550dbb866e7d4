"""The main window: a tab for each model."""

from dataclasses import replace

from PySide6.QtCore import QByteArray, QMargins, QSize
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QInputDialog, QMainWindow, QTabWidget, QWidget

from core.models import MODELS
from core.project import new_project
from core.single_case import Solved
from gui.controls import down
from gui.dialogs import choose_folder, tell
from gui.document import Document
from gui.help import HelpWindow
from gui.menus import build_menus
from gui.preferences import recall, remember
from gui.runner import Runner
from gui.tab import DecisionTab
from gui.tab_export import export_tab

LONGEST_CURRENCY = 5


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Rotable")
        self.document = Document(new_project(recall("currency")), self)
        self.document.changed.connect(self._show_project)
        self.tabs: dict[str, DecisionTab] = {}
        self.help: HelpWindow | None = None
        self.pages = QTabWidget(documentMode=True)
        for model in MODELS.values():
            self.pages.setTabToolTip(self.pages.addTab(QWidget(), model.title), model.question)
        self.setCentralWidget(self.pages)
        self.actions_named = build_menus(self)
        self.statusBar().setSizeGripEnabled(False)
        if not self.restoreGeometry(QByteArray.fromHex(recall("geometry").encode())):
            self.resize(self.screen().availableSize().boundedTo(QSize(1366, 768)).shrunkBy(QMargins(0, 0, 0, 40)))
        self.show_tab(recall("tab") if recall("tab") in MODELS else next(iter(MODELS)))
        self.pages.currentChanged.connect(lambda: self.tab)
        self._show_project()

    @property
    def tab(self) -> DecisionTab:
        """The tab in front. Tabs are built when first seen, which keeps the start quick."""
        name = list(MODELS)[self.pages.currentIndex()]
        if name not in self.tabs:
            document = self.document
            tab = self.tabs[name] = DecisionTab(MODELS[name], document.project.tabs[name], document.project.currency)
            tab.edited.connect(
                lambda state, field: document.edit(document.project.with_tab(name, state), field and f"{name} {field}")
            )
            self.pages.currentWidget().setLayout(down(tab))
        return self.tabs[name]

    def show_tab(self, name: str) -> DecisionTab:
        self.pages.setCurrentIndex(list(MODELS).index(name))
        return self.tab

    def _show_project(self) -> None:
        project = self.document.project
        for name, tab in self.tabs.items():
            tab.show_state(project.tabs[name], project.currency)
        self.actions_named["Undo"].setEnabled(bool(self.document.past))
        self.actions_named["Redo"].setEnabled(bool(self.document.future))

    def step_history(self, forward: bool) -> None:
        """Undo or redo, and show the tab in which that happens."""
        before = self.document.project
        self.document.redo() if forward else self.document.undo()
        changed = [name for name, state in self.document.project.tabs.items() if state is not before.tabs[name]]
        if len(changed) == 1:
            self.show_tab(changed[0])

    def solved_or_told(self) -> Solved | None:
        if self.tab.solved is None:
            tell(self, self.tab.trouble or "The case is still being solved. Try again when it is done.")
        return self.tab.solved

    def export_tab(self) -> None:
        if (solved := self.solved_or_told()) and (
            parent := choose_folder(self, "Export this tab into a new folder in")
        ):
            self.statusBar().showMessage(f"Exported to {export_tab(parent, solved, self.tab.reports())}")

    def choose_currency(self) -> None:
        project = self.document.project
        prompt = "Currency symbol or code, such as $, € or CHF. Amounts are not converted."
        text, accepted = QInputDialog.getText(self, "Currency", prompt, text=project.currency)
        if accepted and len(text.strip()) > LONGEST_CURRENCY:
            tell(self, f"A currency symbol may have up to {LONGEST_CURRENCY} characters.")
        elif accepted:
            remember("currency", text.strip())
            self.document.edit(replace(project, currency=text.strip()))

    def show_help(self, page: str = "") -> None:
        self.help = self.help or HelpWindow(self)
        self.help.show_page(page or self.tab.model.name)

    def cancel_work(self) -> None:
        for runner in self.tab.findChildren(Runner):
            if runner.busy:
                runner.stop()

    def closeEvent(self, event: QCloseEvent) -> None:
        remember("geometry", bytes(self.saveGeometry().toHex().data()).decode())
        remember("tab", self.tab.model.name)
        runners = self.findChildren(Runner)
        for runner in runners:
            runner.cancel()
        for runner in runners:
            runner.close()
