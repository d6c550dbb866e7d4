"""Keeping a tab's answer in step with its data set, off the window's thread."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal

from core.basics.errors import FileError
from core.basics.progress import Progress, step
from core.cases.faults import Fault, UnusableData
from core.cases.reader import CaseReader
from core.data.data_set import DataSet
from core.modelling.model import AnyModel
from core.results.solved import Solved, solved_of
from core.results.solving import Results, solve_data
from gui.work.collecting import Discarding
from gui.work.runner import Runner


class Solving(QObject):
    changed = Signal()
    became_slow = Signal()

    def __init__(self, model: AnyModel, parent: QObject) -> None:
        super().__init__(parent)
        self._model, self.runner, self._discarding = model, Runner(self), Discarding(self)
        self.results: Results | None = None  # only ever for the data as it stands
        self.solved: Solved | None = None
        self.trouble = ""
        self.faults: Sequence[Fault] = ()
        self._earlier: Results | None = None
        self._whole: Solved | None = None  # kept, so that a look at one item does not outdate the list's checks
        self._is_shown_as_slow = False
        self.runner.slow.connect(self._show_as_slow)
        self.runner.stopped.connect(lambda: self._end(None, "Cancelled. Change an input, or press F5, to solve again."))

    def _show_as_slow(self) -> None:
        if not self._is_shown_as_slow:
            self._is_shown_as_slow = True
            self.became_slow.emit()

    def solve(self, data: DataSet, currency: str, item: int | None, is_new: bool = True) -> None:
        """With `is_new` false, only the scope has changed."""
        self._earlier = self.results or self._earlier
        self.results, self._whole = (None, None) if is_new else (self.results, self._whole)
        if item is None and self._whole and self.results:
            self.runner.cancel()
            self._landed((self.results, self._whole))
            return
        self.solved, self.trouble, self._is_shown_as_slow = None, "", False
        model, known, earlier = self._model, self.results, self._earlier

        def job(progress: Progress) -> tuple[Results, Solved | UnusableData]:
            results = known or solve_data(CaseReader(model, data), currency, step(progress, 0, 2), earlier)
            try:
                return results, solved_of(results, item, step(progress, 1, 2))
            except UnusableData as refusal:
                return results, refusal

        self.runner.start(job, self._landed, self._failed)

    def _landed(self, outcome: tuple[Results, Solved | UnusableData]) -> None:
        self.results, solved = outcome
        if self._earlier:
            self._discarding.take(self._earlier.pieces())
        self._earlier = None
        if isinstance(solved, UnusableData):
            self.faults = list(dict.fromkeys((*solved.faults, *self.results.all_faults)))
            self._end(None, f"No answer. {solved}")
        else:
            self.faults, self._whole = self.results.all_faults, solved if solved.item is None else self._whole
            self._end(solved, "")

    def _failed(self, error: Exception) -> None:
        self.faults = error.faults if isinstance(error, UnusableData) else ()
        self._end(None, f"No answer. {error if isinstance(error, FileError) else 'This case could not be solved.'}")

    def _end(self, solved: Solved | None, trouble: str) -> None:
        self.solved, self.trouble = solved, trouble
        self.changed.emit()
