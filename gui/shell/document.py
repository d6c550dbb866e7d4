"""The open project, with its undo history."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from core.projects.project import Project

MOST_UNDO_STEPS = 200


class Document(QObject):
    changed = Signal()
    replaced = Signal()  # by another project; `changed` follows

    def __init__(self, project: Project, parent: QObject) -> None:
        super().__init__(parent)
        self.project = project
        self.path: Path | None = None
        self.fingerprint = ""  # of the file, when it was last read or written
        self._saved: Project | None = project
        self.past: list[Project] = []
        self.future: list[Project] = []
        self._typing_in = ""

    @property
    def name(self) -> str:
        return self.path.stem if self.path else "Untitled"

    @property
    def is_modified(self) -> bool:
        return self.project != self._saved

    def begin(self, project: Project, path: Path | None, is_saved: bool = True, fingerprint: str = "") -> None:
        self.fingerprint = fingerprint
        self.path, self._saved, self.past, self.future = path, project if is_saved else None, [], []
        self.project = project
        self.replaced.emit()
        self._become(project)

    def mark_saved(self, project: Project, path: Path, fingerprint: str = "") -> None:
        self.path, self._saved, self.fingerprint = path, project, fingerprint
        self._become(self.project)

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
