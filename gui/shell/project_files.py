"""New, Open, Save, recent files and recovery."""

import json
from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QMainWindow, QMenu

from core.basics.errors import FileError
from core.projects.example_project import example_project
from core.projects.project import Project, new_project
from core.projects.project_file import SUFFIX, fingerprint_of, load_project, save_project
from gui.shell.document import Document
from gui.shell.recovery import Recovery
from gui.widgets.dialogs import Button, ask, choose, choose_to_save
from gui.widgets.preferences import recall, remember
from gui.work.waiting import wait_for

FILTER = f"Rotable project (*{SUFFIX})"
MOST_RECENT = 8


def recent_files() -> list[str]:
    with suppress(ValueError, TypeError):
        return [str(path) for path in json.loads(recall("recent"))]
    return []


class ProjectFiles:
    def __init__(self, window: QMainWindow, document: Document) -> None:
        self._window, self._document = window, document
        self.recovery = Recovery(document)
        self.recovery.failed.connect(window.statusBar().showMessage)

    def may_leave(self) -> bool:
        if not self._document.is_modified:
            return True
        answer = ask(
            self._window, f"Save the changes to {self._document.name}?", Button.Save | Button.Discard | Button.Cancel
        )
        return self.save() if answer == Button.Save else answer == Button.Discard

    def new(self) -> None:
        if self.may_leave():
            self._document.begin(new_project(recall("currency")), None)

    def open_example(self) -> bool:
        if may := self.may_leave():
            self._document.begin(example_project(), None)
        return may

    def _load(self, path: Path) -> Project:
        return wait_for(self._window, f"Opening {path.name}", lambda _: load_project(path))

    def open(self, path: Path) -> None:
        if self.may_leave():
            self._begin_with(path)

    def _begin_with(self, path: Path) -> None:
        seen = fingerprint_of(path)  # before reading, so that a change meanwhile is noticed later
        self._document.begin(self._load(path), path.resolve(), fingerprint=seen)
        self._note_recent(path)

    def _settle_conflict(self, path: Path) -> bool | None:
        """None: go on and overwrite. Otherwise, whether the work is now saved."""
        text = (
            f"{path.name} has changed on disk since it was opened here, perhaps in another window. Overwriting loses "
            "those changes, and reloading loses the ones made here."
        )
        answer = choose(self._window, text, ("Save elsewhere...", "Reload", "Overwrite"))
        if answer == "Reload":
            self._begin_with(path)
        return None if answer == "Overwrite" else answer == "Save elsewhere..." and self.save(choose_place=True)

    def save(self, choose_place: bool = False) -> bool:
        document = self._document
        path = None if choose_place else document.path
        has_changed = path and fingerprint_of(path) not in ("", document.fingerprint)
        if path and has_changed and (is_saved := self._settle_conflict(path)) is not None:
            return is_saved
        if not (target := path or choose_to_save(self._window, "Save the project", document.name, FILTER)):
            return False
        project = document.project
        written = wait_for(
            self._window, f"Saving {target.name}", lambda _: save_project(target, project), can_cancel=False
        )
        document.mark_saved(project, target, written)
        self._note_recent(target)
        return True

    def _note_recent(self, path: Path) -> None:
        remember("recent", json.dumps(list(dict.fromkeys([str(path.resolve()), *recent_files()]))[:MOST_RECENT]))

    def list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            menu.addAction(path.replace("&", "&&")).triggered.connect(lambda _=False, path=path: self.open(Path(path)))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def offer_unsaved_work(self) -> None:
        if not (copy := self.recovery.orphan()):
            return
        origin, seen = copy.origin
        text = (
            f"Rotable stopped before the changes to {origin.name if origin else 'your project'} were saved. "
            "Open them now? Ignore keeps them for the next start."
        )
        answer = ask(self._window, text, Button.Open | Button.Discard | Button.Ignore)
        if answer == Button.Open:
            try:
                project = self._load(copy.path)
            except FileError:
                copy.lock.unlock()
                raise
            self.recovery.adopt(copy)
            self._document.begin(project, origin, is_saved=False, fingerprint=seen)
            return
        if answer == Button.Discard:
            copy.clear()
        copy.lock.unlock()
