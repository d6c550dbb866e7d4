"""Drives the window by keys and clicks."""

import time

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QMessageBox

from core.models import MODELS
from gui.shell.window import MainWindow
from gui.work.runner import Runner

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, qtbot):
        self.qtbot, self.told, self._replies, self._faults = qtbot, [], [], []
        self._watcher = QTimer(interval=5)
        self._watcher.timeout.connect(self._see_dialog)
        self._watcher.start()
        self._seen = []
        self.start()

    def start(self):
        self.window = MainWindow()
        self.window.resize(1366, 728)
        self.window.show_tab("base-spares")
        self.window.show()
        self.settle()

    def close(self):
        self._replies = [lambda box: self.click("Discard", box)]
        self.window.close()
        self._replies = []

    def leave(self):
        if self.window.isVisible():
            self.close()
        self.window.deleteLater()
        self._watcher.stop()
        assert not self._faults

    @property
    def tab(self):
        return self.window.tab

    @property
    def solved(self):
        return self.tab.solving.solved

    @property
    def result(self):
        return self.tab.view.result

    def _see_dialog(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.objectName() == "waiting" or any(dialog is seen for seen in self._seen):
            return
        self._seen.append(dialog)
        if isinstance(dialog, QMessageBox):
            self.told.append(dialog.text())
        # From a timer of its own, so that this one stays free for a dialog that the reply opens.
        QTimer.singleShot(0, lambda: self._reply_to(dialog))

    def _reply_to(self, dialog):
        try:
            if isinstance(dialog, QMessageBox) and len(dialog.buttons()) == 1:
                self.click("OK", dialog)
            else:
                self._replies.pop(0)(dialog)
        except BaseException as fault:
            self._faults.append(fault)
            dialog.reject()

    def will(self, *replies):
        """What to do in the dialogs to come: a path for a file chooser, a button's text, or a function."""

        def action(reply):
            if callable(reply):
                return reply
            return lambda dialog: (
                self._pick_file(dialog, reply) if isinstance(dialog, QFileDialog) else self.click(reply, dialog)
            )

        self._replies += [action(reply) for reply in replies]

    def _pick_file(self, dialog, path):
        name = dialog.findChild(QLineEdit, "fileNameEdit")
        name.setText(str(path))
        QTest.keyClick(name, Qt.Key.Key_Return)

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while True:
            QApplication.processEvents()
            assert not self._faults
            if condition():
                return
            assert time.monotonic() < deadline
            time.sleep(0.002)

    def settle(self):
        self.wait_until(lambda: not self._replies and not any(each.busy for each in self.window.findChildren(Runner)))
        QApplication.processEvents()

    def activate(self, window):
        if not window.isActiveWindow():
            window.activateWindow()
            self.wait_until(window.isActiveWindow)

    def keys(self, text, widget=None):
        if widget is None:
            self.activate(self.window)
        QTest.keySequence(widget or QApplication.focusWidget() or self.window, QKeySequence(text))

    def press(self, text):
        self.keys(text)
        self.settle()

    def click(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        found = next(each for each in buttons if each.isVisible() and each.text().replace("&", "") == text)
        assert found.isEnabled()
        QTest.mouseClick(
            found,
            LEFT,
            pos=found.rect().center() if found.inherits("QPushButton") else found.rect().adjusted(8, 8, 0, 0).topLeft(),
        )

    def menu(self, text):
        action = self.window.actions_named[text]
        menu = action.parent()
        menu.popup(self.window.pos())
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        self.settle()

    def _click_tab(self, pages, title):
        bar = pages.tabBar()
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect([bar.tabText(i) for i in range(bar.count())].index(title)).center())
        self.settle()

    def open_tab(self, name):
        self._click_tab(self.window.pages, MODELS[name].title)

    def open_view(self, title):
        self._click_tab(self.tab.pages, title)

    def write(self, editor, text):
        assert editor.isVisible()
        editor.setFocus()
        QTest.keyClick(editor, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
        QTest.keyClicks(editor, text) if text else QTest.keyClick(editor, Qt.Key.Key_Delete)

    def choose(self, chooser, text):
        assert chooser.isVisible()
        gap = [chooser.itemText(index) for index in range(chooser.count())].index(text) - chooser.currentIndex()
        for _ in range(abs(gap)):
            QTest.keyClick(chooser, Qt.Key.Key_Down if gap > 0 else Qt.Key.Key_Up)

    def field(self, name, within=None):
        """The visible field of an input: the selected item's, if there are two."""
        groups = [within] if within else (self.tab.form.for_item, self.tab.form.for_all, self.tab.form.general)
        return next(
            (each.fields[name] for each in groups if name in each.fields and each.fields[name].editor.isVisible()), None
        )

    def fill(self, within=None, **fields):
        for name, text in fields.items():
            editor = self.field(name, within).editor
            self.write(editor, str(text)) if isinstance(editor, QLineEdit) else self.choose(editor, text)

    def type(self, **fields):
        self.fill(**fields)
        self.settle()

    def brief(self, path, **cover):
        """From the preview to a PDF."""

        def save(dialog):
            for name, text in cover.items():
                self.write(dialog.fields[name], text)
            self.click("Save as PDF...", dialog)
            self.click("Close", dialog)

        self.will(save, path)
        self.press("Ctrl+B")

    def load_example(self, name, index=0):
        """One with known figures, from the menu."""
        self.open_tab(name)
        self.keys("Alt+X")
        menu = self.window.menuBar().activeAction().menu()
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[1 + index]).center())
        self.settle()

    def pick(self, menu, text):
        menu.popup(self.window.pos())
        action = next(each for each in menu.actions() if each.text() == text)
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        self.settle()

    def click_cell(self, view, row, column, modifier=Qt.KeyboardModifier.NoModifier):
        index = view.model().index(row, column)
        view.scrollTo(index)
        QTest.mouseClick(view.viewport(), LEFT, modifier, view.visualRect(index).center())

    def tap(self, text):
        """Keys for whatever has the focus, with tabs and line ends as Tab and Enter."""
        for letter in text:
            QTest.keyClick(
                QApplication.focusWidget(), {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}.get(letter, letter)
            )

    @property
    def grid(self):
        return self.tab.view.grid

    def type_in_grid(self, row, name, text):
        self.open_view("Data")
        self.activate(self.window)
        self.click_cell(self.grid, row, self.grid.table.places(self.tab.model)[name])
        self.tap(text + "\n")
        self.settle()

    def shown(self, name):
        """A column of the table in the answer, as it reads."""
        rows = self.result.tables.view.rows
        place = [column.name or column.label for column in rows.table.columns].index(name)
        return [rows.index(row, place).data() for row in range(rows.rowCount())]
