"""The main window: a tab for each model."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from PySide6.QtWidgets import QInputDialog, QMainWindow, QScrollArea, QTabWidget, QWidget

from core.files.parts_list import likeliest_model
from core.models import MODELS
from core.projects.project import LONGEST_CURRENCY, new_project
from core.projects.project_file import SUFFIX
from gui.exports.brief import Brief
from gui.exports.tab_export import export_tab
from gui.shell.document import Document
from gui.shell.help import HelpWindow
from gui.shell.menus import build_menus
from gui.shell.project_files import ProjectFiles
from gui.shell.start_page import StartPage
from gui.tabs.tab import DecisionTab
from gui.views.parts_list import PartsListView
from gui.widgets.controls import down, holding, resize_within_screen
from gui.widgets.dialogs import choose_folder, choose_to_save, file_stem, tell
from gui.widgets.preferences import recall, remember
from gui.work.runner import Runner
from gui.work.waiting import wait_for


def _stop_work_in(widget: QWidget) -> None:
    runners = widget.findChildren(Runner)
    for runner in runners:
        runner.cancel()
    for runner in runners:
        runner.close()


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.document = Document(new_project(recall("currency")), self)
        self.document.changed.connect(self._show_project)
        self.document.replaced.connect(self._drop_tabs)
        self.files = ProjectFiles(self, self.document)
        self.tabs: dict[str, DecisionTab] = {}
        self.help: HelpWindow | None = None
        self.pages = QTabWidget(documentMode=True)
        ways_in: dict[str, Callable[[], object]] = {
            "See the example project": self.open_example,
            "Open a project...": self.files.open,
            "Read the guide": partial(self.show_help, "guide"),
        }
        self.pages.addTab(StartPage(self.show_tab, ways_in), "Start")
        for model in MODELS.values():
            self.pages.setTabToolTip(self.pages.addTab(holding(down()), model.title), model.question)
        # On a screen too small for a tab, it scrolls rather than pushing the window off the edge.
        frame = QScrollArea(widgetResizable=True)
        frame.setFrameShape(QScrollArea.Shape.NoFrame)
        frame.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        frame.setWidget(self.pages)
        self.setCentralWidget(frame)
        self.actions_named = build_menus(self)
        self.statusBar().setSizeGripEnabled(False)
        if not self.restoreGeometry(QByteArray.fromHex(recall("geometry").encode())):
            resize_within_screen(self, 1500, 900)
        if recall("tab") in MODELS:
            self.pages.setCurrentIndex(1 + list(MODELS).index(recall("tab")))
        self.pages.currentChanged.connect(lambda index: index and self.tab)
        self._show_project()

    @property
    def page(self) -> str:
        """The name of the model in front, or "guide" on the start page, whose help that is."""
        return ["guide", *MODELS][self.pages.currentIndex()]

    @property
    def tab(self) -> DecisionTab:
        """The tab in front; from the start page, the first. Tabs are built when first seen, for a quick start."""
        self.pages.setCurrentIndex(max(1, self.pages.currentIndex()))
        name = self.page
        if name not in self.tabs:
            document = self.document
            tab = self.tabs[name] = DecisionTab(MODELS[name], document.project.tabs[name], document.project.currency)
            tab.edited.connect(
                lambda state, field: document.edit(document.project.with_tab(name, state), field and f"{name} {field}")
            )
            tab.said.connect(self.say)
            tab.example_wanted.connect(self.open_example)
            layout = self.pages.currentWidget().layout()
            assert layout is not None
            layout.addWidget(tab)
        return self.tabs[name]

    def show_tab(self, name: str) -> DecisionTab:
        self.pages.setCurrentIndex(1 + list(MODELS).index(name))
        return self.tab

    def _drop_tabs(self) -> None:
        """Nothing of the last project may linger: no result, filter or range."""
        for tab in self.tabs.values():
            _stop_work_in(tab)
            tab.hide()
            tab.deleteLater()
        self.tabs = {}

    def _show_project(self) -> None:
        project = self.document.project
        for name, tab in self.tabs.items():
            tab.show_state(project.tabs[name], project.currency)
        if self.document.path and self.page not in MODELS:  # a project was opened from the start page
            self.pages.setCurrentIndex(1)
        if self.page in MODELS and self.isVisible():
            self.show_tab(self.page)
        self.setWindowTitle(f"{self.document.name}[*] - Rotable")
        self.setWindowModified(self.document.is_modified)
        self.actions_named["Undo"].setEnabled(bool(self.document.past))
        self.actions_named["Redo"].setEnabled(bool(self.document.future))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.tabs and self.page in MODELS:  # the remembered tab is built once the window is up
            QTimer.singleShot(0, self, lambda: self.page in MODELS and self.tab)

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, 15_000)

    def step_history(self, forward: bool) -> None:
        """Undo or redo, and show the tab in which that happens."""
        before = self.document.project
        self.document.redo() if forward else self.document.undo()
        changed = [name for name, state in self.document.project.tabs.items() if state is not before.tabs[name]]
        if len(changed) == 1:
            self.show_tab(changed[0])

    def open_example(self) -> None:
        if self.files.open_example():
            self.tab.show_view(PartsListView)

    def open_path(self, path: Path) -> None:
        """A project, or a parts list, which goes to the tab whose columns it has."""
        if path.suffix.lower() in (SUFFIX, ".json"):
            self.files.open(path)
            return
        in_front = self.tab.model
        name = wait_for(
            self, f"Reading {path.name}", lambda _: likeliest_model(path, [in_front, *MODELS.values()]).name
        )
        self.show_tab(name).show_view(PartsListView).open(path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        # Later, so that the program that the file came from is not held up by our dialogs.
        path = Path(event.mimeData().urls()[0].toLocalFile())
        QTimer.singleShot(0, self, lambda: self.open_path(path))

    def export_tab(self) -> None:
        results = self.tab.results()
        if parent := choose_folder(self, "Export this tab into a new folder in"):
            self.say(f"Exported to {export_tab(self, parent, results)}")

    def save_brief(self) -> None:
        results = self.tab.results()
        if path := choose_to_save(
            self, "Save the brief", file_stem(f"{results.model.title} {results.item}"), "PDF (*.pdf)"
        ):
            Brief(results).save_pdf(path)
            self.say(f"Saved {path}")

    def print_brief(self) -> None:
        Brief(self.tab.results()).print_with_dialog(self)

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
        self.help.show_page(page or self.page)

    def cancel_work(self) -> None:
        for runner in self.pages.currentWidget().findChildren(Runner):
            if runner.busy:
                runner.stop()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()  # until it is sure that nothing is lost
        if not self.files.may_leave():
            return
        event.accept()
        self.files.recovery.close()
        remember("geometry", bytes(self.saveGeometry().toHex().data()).decode())
        remember("tab", self.page)
        _stop_work_in(self)
