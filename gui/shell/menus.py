"""The menus and their shortcuts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from core.models import MODELS
from gui.shell.project_files import ProjectFiles
from gui.tabs.tab import VIEWS, DecisionTab
from gui.widgets.preferences import recall, remember
from gui.widgets.theme import APPEARANCES, set_appearance

_Action = Callable[[], object]


def _choose_appearance(name: str) -> None:
    remember("appearance", name)
    set_appearance(name)


@dataclass(frozen=True)
class Commands:
    """What the menus can ask of the window."""

    before_each: _Action
    tab: Callable[[], DecisionTab]
    files: ProjectFiles
    open: _Action
    open_list: _Action
    open_example: _Action
    export_results: _Action
    export_tab: _Action
    show_brief: Callable[[bool], object]
    quit: _Action
    step_history: Callable[[bool], object]
    cancel_work: _Action
    choose_currency: _Action
    show_page: Callable[[int], object]
    show_help: Callable[[str], object]


def build_menus(bar: QMenuBar, window: Commands) -> dict[str, QAction]:
    actions = {}

    def add(menu: QMenu, text: str, action: _Action, *keys: str) -> QAction:
        entry = actions[text.replace("&", "").removesuffix("...")] = menu.addAction(text)
        entry.setShortcuts([QKeySequence(each) for each in keys])
        entry.triggered.connect(lambda: window.before_each())
        entry.triggered.connect(lambda: action())
        return entry

    file = bar.addMenu("&File")
    add(file, "&New project", window.files.new, "Ctrl+N")
    add(file, "&Open...", window.open, "Ctrl+O")
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(lambda: window.files.list_recent(recent))
    add(file, "Open the exa&mple project", window.open_example)
    add(file, "&Save", window.files.save, "Ctrl+S")
    add(file, "Save &as...", partial(window.files.save, choose_place=True), "Ctrl+Shift+S")
    file.addSeparator()
    add(file, "Open a parts &list...", window.open_list, "Ctrl+I")
    add(file, "Pas&te a parts list", lambda: window.tab().paste_list(), "Ctrl+Shift+V")
    file.addSeparator()
    add(file, "&Export the results...", window.export_results, "Ctrl+E")
    add(file, "Export t&his tab...", window.export_tab, "Ctrl+Shift+E")
    add(file, "&Brief...", partial(window.show_brief, False), "Ctrl+B")
    add(file, "&Print a brief...", partial(window.show_brief, True), "Ctrl+P")
    file.addSeparator()
    add(file, "&Quit", window.quit, "Ctrl+Q")

    edit = bar.addMenu("&Edit")
    add(edit, "&Undo", partial(window.step_history, False), "Ctrl+Z")
    add(edit, "&Redo", partial(window.step_history, True), "Ctrl+Y", "Ctrl+Shift+Z")
    edit.addSeparator()
    add(edit, "&Solve again", lambda: window.tab().start_again(), "F5")
    add(edit, "Cancel &work", window.cancel_work, "Ctrl+.")
    add(edit, "&Currency...", window.choose_currency)

    view = bar.addMenu("&View")
    add(view, "Start", partial(window.show_page, 0), "Ctrl+0")
    for number, model in enumerate(MODELS.values(), 1):
        add(view, model.title, partial(window.show_page, number), f"Ctrl+{number}")
    view.addSeparator()
    for number, kind in enumerate(VIEWS, 1):
        add(view, kind.title, lambda kind=kind: window.tab().show_view(kind), f"Alt+{number}")  # type: ignore[misc]
    view.addSeparator()
    appearance, group = view.addMenu("&Appearance"), QActionGroup(bar)
    for name, text in APPEARANCES.items():
        entry = group.addAction(add(appearance, text, partial(_choose_appearance, name)))
        entry.setCheckable(True)
        entry.setChecked(name == recall("appearance", "system"))

    examples = bar.addMenu("E&xamples")
    examples.aboutToShow.connect(lambda: window.tab().header.list_examples(examples))

    help_menu = bar.addMenu("&Help")
    add(help_menu, "&This tab", partial(window.show_help, ""), "F1")
    add(help_menu, "&Guide", partial(window.show_help, "guide"), "Shift+F1")
    add(help_menu, "&About Rotable", partial(window.show_help, "about"))
    return actions
