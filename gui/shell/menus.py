"""The menus and their shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from core.models import MODELS
from gui.tabs.tab import VIEWS
from gui.views.parts_list import PartsListView
from gui.widgets.preferences import recall, remember
from gui.widgets.theme import APPEARANCES, set_appearance

if TYPE_CHECKING:
    from gui.shell.window import MainWindow


def _choose_appearance(name: str) -> None:
    remember("appearance", name)
    set_appearance(name)


def build_menus(window: "MainWindow") -> dict[str, QAction]:
    actions = {}

    def add(menu: QMenu, text: str, action: Callable[[], object], *keys: str) -> QAction:
        entry = actions[text.replace("&", "").removesuffix("...")] = menu.addAction(text)
        entry.setShortcuts([QKeySequence(each) for each in keys])
        entry.triggered.connect(lambda: action())
        return entry

    bar = window.menuBar()
    file = bar.addMenu("&File")
    add(file, "&New project", window.files.new, "Ctrl+N")
    add(file, "&Open project...", window.files.open, "Ctrl+O")
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(lambda: window.files.list_recent(recent))
    add(file, "Open the exa&mple project", window.open_example)
    add(file, "&Save", window.files.save, "Ctrl+S")
    add(file, "Save &as...", partial(window.files.save, choose=True), "Ctrl+Shift+S")
    file.addSeparator()
    add(file, "Open a parts &list...", lambda: window.tab.show_view(PartsListView).open(), "Ctrl+I")
    add(file, "Pas&te a parts list", lambda: window.tab.show_view(PartsListView).paste(), "Ctrl+Shift+V")
    file.addSeparator()
    add(file, "&Export this tab...", window.export_tab, "Ctrl+Shift+E")
    add(file, "Save a &brief as PDF...", window.save_brief, "Ctrl+B")
    add(file, "&Print a brief...", window.print_brief, "Ctrl+P")
    file.addSeparator()
    add(file, "&Quit", window.close, "Ctrl+Q")

    edit = bar.addMenu("&Edit")
    add(edit, "&Undo", partial(window.step_history, False), "Ctrl+Z")
    add(edit, "&Redo", partial(window.step_history, True), "Ctrl+Y", "Ctrl+Shift+Z")
    edit.addSeparator()
    add(edit, "&Solve again", lambda: window.tab.view.solve_again(), "F5")
    add(edit, "Cancel &work", window.cancel_work, "Ctrl+.")
    add(edit, "&Currency...", window.choose_currency)

    view = bar.addMenu("&View")
    add(view, "Start", partial(window.pages.setCurrentIndex, 0), "Ctrl+0")
    for number, model in enumerate(MODELS.values(), 1):
        add(view, model.title, partial(window.show_tab, model.name), f"Ctrl+{number}")
    view.addSeparator()
    for number, kind in enumerate(VIEWS, 1):
        add(view, kind.title, lambda kind=kind: window.tab.show_view(kind), f"Alt+{number}")  # type: ignore[misc]
    view.addSeparator()
    appearance, group = view.addMenu("&Appearance"), QActionGroup(window)
    for name, text in APPEARANCES.items():
        entry = group.addAction(add(appearance, text, partial(_choose_appearance, name)))
        entry.setCheckable(True)
        entry.setChecked(name == recall("appearance", "system"))

    examples = bar.addMenu("E&xamples")
    examples.aboutToShow.connect(lambda: window.tab.list_examples(examples))

    help_menu = bar.addMenu("&Help")
    add(help_menu, "&This tab", window.show_help, "F1")
    add(help_menu, "&Guide", partial(window.show_help, "guide"), "Shift+F1")
    add(help_menu, "&About Rotable", partial(window.show_help, "about"))
    return actions
