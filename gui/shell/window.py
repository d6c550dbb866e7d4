"""The main window: a tab for each model."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from PySide6.QtWidgets import QInputDialog, QMainWindow, QScrollArea, QTabWidget, QWidget

from core.data.importing import likeliest_model
from core.models import MODELS
from core.projects.project import LONGEST_CURRENCY, new_project
from core.projects.project_file import SUFFIX, is_project
from gui.editing.grid import Grid
from gui.exports.tab_export import export_results, export_tab, findings_for
from gui.importing.reading_options import TABLE_FILES, TABLE_PATTERNS
from gui.shell.document import Document
from gui.shell.help import HelpWindow
from gui.shell.menus import Commands, build_menus
from gui.shell.project_files import ProjectFiles
from gui.shell.start_page import StartPage
from gui.tabs.bringing_in import life_in_records, read_sheets
from gui.tabs.tab import DecisionTab
from gui.widgets.controls import down, holding, resize_within_screen
from gui.widgets.dialogs import choose_folder, choose_to_open, tell
from gui.widgets.preferences import recall, remember, show_numbers_as_typed
from gui.work.giving_way import window_first
from gui.work.runner import Runner


def _stop_work_in(widget: QWidget) -> None:
    runners = widget.findChildren(Runner)
    for runner in runners:
        runner.cancel()
    for runner in runners:
        runner.close()


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        show_numbers_as_typed()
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
            "Open a project...": self.open,
            "Read the guide": partial(self.show_help, "guide"),
        }
        self.pages.addTab(StartPage(self.open_list, self.show_tab, ways_in), "Start")
        for model in MODELS.values():
            self.pages.setTabToolTip(self.pages.addTab(holding(down()), model.title), model.question)
        # On a screen too small for a tab, it scrolls rather than pushing the window off the edge.
        frame = QScrollArea(widgetResizable=True)
        frame.setFrameShape(QScrollArea.Shape.NoFrame)
        frame.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        frame.setWidget(self.pages)
        self.setCentralWidget(frame)
        self.actions_named = build_menus(self.menuBar(), self._commands())
        self.statusBar().setSizeGripEnabled(False)
        if not self.restoreGeometry(QByteArray.fromHex(recall("geometry").encode())):
            resize_within_screen(self, 1500, 900)
        if recall("tab") in MODELS:
            self.pages.setCurrentIndex(1 + list(MODELS).index(recall("tab")))
        self.pages.currentChanged.connect(self._show_project)
        self._show_project()

    def _commands(self) -> Commands:
        return Commands(
            before_each=self.finish_typing,
            tab=lambda: self.tab,
            files=self.files,
            open=self.open,
            open_list=self.open_list,
            open_example=self.open_example,
            export_results=self.export_results,
            export_tab=self.export_tab,
            show_brief=self.show_brief,
            quit=self.close,
            step_history=self.step_history,
            cancel_work=self.cancel_work,
            choose_currency=self.choose_currency,
            show_page=self.pages.setCurrentIndex,
            show_help=self.show_help,
        )

    def finish_typing(self) -> None:
        """A cell that is still open counts."""
        for grid in self.findChildren(Grid):
            grid.finish_typing()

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
            tab = self.tabs[name] = DecisionTab(MODELS[name], self.document.project)
            tab.edited.connect(lambda project, field: self.document.edit(project, field and f"{name} {field}"))
            tab.said.connect(self.say)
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
        if self.document.path and self.page not in MODELS:  # a project was opened from the start page
            self.pages.setCurrentIndex(1)

    def _show_project(self) -> None:
        """Only the tab in front follows: the others that share its data catch up when they are next seen."""
        if self.page in self.tabs or (self.page in MODELS and self.isVisible()):
            self.tab.show_project(self.document.project)
        self.setWindowTitle(f"{self.document.name}[*] - Rotable")
        self.setWindowModified(self.document.is_modified)
        self.actions_named["Undo"].setEnabled(bool(self.document.past))
        self.actions_named["Redo"].setEnabled(bool(self.document.future))

    def event(self, event: QEvent) -> bool:
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with window_first():  # all that is in the window is drawn for this one event
            return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.tabs and self.page in MODELS:  # the remembered tab is built once the window is up
            QTimer.singleShot(0, self, lambda: self.page in MODELS and self.tab)

    def say(self, text: str) -> None:
        self.statusBar().showMessage(text, 15_000)

    def step_history(self, forward: bool) -> None:
        """Undo or redo, and show the tab in which that happens."""
        before = self.document.project
        self.document.redo() if forward else self.document.undo()
        after = self.document.project
        changed = [
            name
            for name, model in MODELS.items()
            if (after.tabs[name], after.data_of(model)) != (before.tabs[name], before.data_of(model))
        ]
        if changed and self.page not in changed:
            self.show_tab(changed[0])

    def open_example(self) -> None:
        if self.files.open_example():
            self.pages.setCurrentIndex(max(1, self.pages.currentIndex()))

    def open(self) -> None:
        if path := choose_to_open(
            self, "Open", f"Projects and parts lists (*{SUFFIX} {TABLE_PATTERNS});;All files (*)"
        ):
            self.open_path(path)

    def open_list(self) -> None:
        """For the tab in front or, from the start page, for the tab whose columns it has."""
        if self.page in MODELS:
            self.tab.open_list()
        elif path := choose_to_open(self, "Open my parts list", TABLE_FILES):
            self.open_path(path)

    def open_path(self, path: Path) -> None:
        """A project, or a parts list, which goes to the tab whose columns it has."""
        if is_project(path):
            self.files.open(path)
            return
        sheets, in_front = read_sheets(self, path), MODELS.get(self.page, next(iter(MODELS.values())))
        models = [in_front, *MODELS.values()]
        for_lives = (model for model in models if life_in_records(model, sheets))
        self.show_tab((next(for_lives, None) or likeliest_model(sheets, models)).name).take_sheets(sheets, path)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        urls = event.mimeData().urls()
        event.setAccepted(len(urls) == 1 and urls[0].isLocalFile())

    def dropEvent(self, event: QDropEvent) -> None:
        # Later, so that the program that the file came from is not held up by our dialogs.
        path = Path(event.mimeData().urls()[0].toLocalFile())
        QTimer.singleShot(0, self, lambda: self.open_path(path))

    def export_results(self) -> None:
        if path := export_results(self, self.tab.results(), self.document.project):
            self.say(f"Exported to {path}")

    def export_tab(self) -> None:
        results = self.tab.results()
        if parent := choose_folder(self, "Export this tab into a new folder in"):
            self.say(f"Exported to {export_tab(self, parent, results)}")

    def show_brief(self, will_print: bool) -> None:
        from gui.exports.brief_dialog import BriefDialog  # not needed at start

        model, state, project = self.tab.model, self.tab.state, self.document.project
        self.tab.briefed = findings = findings_for(self, self.tab.results(), project, simulate=True)
        dialog = BriefDialog(self, findings, state.brief_title, project.cover, will_print)
        dialog.exec()
        dialog.deleteLater()
        what_ifs = tuple(replace(each, in_brief=each.name in dialog.chosen) for each in state.what_ifs)
        project = project.with_tab(model, replace(state, what_ifs=what_ifs, brief_title=dialog.title))
        self.document.edit(replace(project, cover=dialog.cover))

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
        self.finish_typing()
        event.ignore()  # until it is sure that nothing is lost
        if not self.files.may_leave():
            return
        event.accept()
        self.files.recovery.close()
        remember("geometry", bytes(self.saveGeometry().toHex().data()).decode())
        remember("tab", self.page)
        _stop_work_in(self)
