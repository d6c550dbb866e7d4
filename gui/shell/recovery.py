"""A copy of unsaved work, which outlives a crash or a kill."""

import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from core.basics.progress import Progress
from core.basics.user_folder import data_folder
from core.files.atomic import write_whole
from core.projects.project_file import SUFFIX, save_project
from gui.shell.document import Document
from gui.work.giving_way import give_way
from gui.work.runner import Runner

DELAY_MS = 1000


@dataclass(frozen=True)
class Copy:
    """While a program runs, it holds the lock of its copy."""

    path: Path
    lock: QLockFile

    @classmethod
    def claim(cls, path: Path) -> "Copy | None":
        lock = QLockFile(str(path.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # stale only when its process is gone
        return cls(path, lock) if lock.tryLock(0) else None

    @property
    def origin(self) -> tuple[Path | None, str]:
        """The file that the work came from, and its fingerprint then."""
        with suppress(OSError, ValueError):
            name, _, fingerprint = self.path.with_suffix(".origin").read_text(encoding="utf-8").partition("\0")
            return Path(name) if name else None, fingerprint
        return None, ""

    def clear(self) -> None:
        for path in (self.path, self.path.with_suffix(".origin")):
            with suppress(OSError):
                path.unlink()


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._folder = document, data_folder() / "unsaved"
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        self._copy = Copy.claim(self._folder / f"{uuid.uuid4().hex}{SUFFIX}")
        self.runner = Runner(self)
        self._timer = QTimer(self, interval=DELAY_MS, singleShot=True)
        self._timer.timeout.connect(self._keep)
        document.changed.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._document.is_modified:
            self._keep()
        elif not self._timer.isActive():
            self._timer.start()

    def _keep(self) -> None:
        copy, document = self._copy, self._document
        project, origin, wanted = (
            document.project,
            f"{document.path or ''}\0{document.fingerprint}",
            document.is_modified,
        )

        def job(progress: Progress) -> None:
            if copy and wanted:
                write_whole(copy.path.with_suffix(".origin"), origin.encode(errors="replace"))
                save_project(copy.path, project, lambda _: give_way())  # a later edit must not cancel it
            elif copy:
                copy.clear()

        self.runner.start(
            job, lambda _: None, lambda error: self.failed.emit(f"Unsaved work is not being kept. {error}")
        )

    def orphan(self) -> Copy | None:
        """The newest copy whose program is no longer running."""
        with suppress(OSError):
            for path in sorted(self._folder.glob(f"*{SUFFIX}"), key=lambda each: -each.stat().st_mtime):
                if copy := Copy.claim(path):
                    return copy
        return None

    def adopt(self, copy: Copy) -> None:
        """Carry on in a recovered copy, so that there is no moment without one."""
        self.close()
        self._copy = copy

    def close(self) -> None:
        self._timer.stop()
        self.runner.close()
        if self._copy:
            self._copy.clear()
            self._copy.lock.unlock()
            self._copy = None
