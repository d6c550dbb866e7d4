"""The open project, with its undo history."""

from PySide6.QtCore import QObject, Signal

from core.project import Project

MOST_UNDO_STEPS = 200


class Document(QObject):
    changed = Signal()

    def __init__(self, project: Project, parent: QObject) -> None:
        super().__init__(parent)
        self.project = project
        self.past: list[Project] = []
        self.future: list[Project] = []
        self._typing_in = ""

    def edit(self, project: Project, typing_in: str = "") -> None:
        """Keystrokes in one field, one after another, undo as one step."""
        if project == self.project:
            return
        if not typing_in or typing_in != self._typing_in:
            self.past = [*self.past[1 - MOST_UNDO_STEPS :], self.project]
        self.future = []
        self._become(project, typing_in)

    def undo(self) -> None:
        if self.past:
            self.future.append(self.project)
            self._become(self.past.pop())

    def redo(self) -> None:
        if self.future:
            self.past.append(self.project)
            self._become(self.future.pop())

    def _become(self, project: Project, typing_in: str = "") -> None:
        self.project, self._typing_in = project, typing_in
        self.changed.emit()
