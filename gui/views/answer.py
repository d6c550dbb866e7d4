"""The answer."""

from PySide6.QtCore import QModelIndex, Signal

from core.modelling.model import AnyModel
from core.results.solved import Solved
from gui.reports.report_view import ReportView
from gui.views.view import Shown, View
from gui.widgets.controls import across, button, down, holding
from gui.widgets.theme import TonedLabel


class AnswerView(View):
    title = "Answer"
    picked = Signal(object, float)  # inputs, and the value that a click on a plot chose for the first
    item_chosen = Signal(int)
    item_opened = Signal()
    ask_wanted = Signal()

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self._solved: Solved | None = None
        self.result = ReportView()
        self.result.picked.connect(self.picked)
        self.table = self.result.tables.view
        self.table.selectionModel().currentRowChanged.connect(self._follow_row)
        self.table.activated.connect(self._open_item)
        self.row_advice = TonedLabel("ink", "advice_ground")
        self._asking = holding(across(button("Enter what is missing...", self.ask_wanted.emit), None))
        self.result.put_under_notice(self._asking)
        self.setLayout(down(self.result, self.row_advice, grow=self.result, margin=5))

    def _item_at(self, index: QModelIndex) -> int | None:
        solved = self._solved
        if not (solved and index.isValid() and self.table.rows.table is solved.results.short_table):
            return None
        return solved.results.line_items[int(self.table.rows.order[index.row()])]

    def _open_item(self, index: QModelIndex) -> None:
        if self._item_at(index) is not None:
            self.item_opened.emit()

    def _follow_row(self, index: QModelIndex) -> None:
        item, words = self._item_at(index), ""
        if self._solved and item is not None:
            results, line = self._solved.results, int(self.table.rows.order[index.row()])
            said = " ".join(str(results.column(name).cell(line)) for name in ("advice", "message"))
            words = f"{results.reader.joined.title(item)}: {said}"
            self.item_chosen.emit(item)
        self.row_advice.say(words)

    def follow(self, shown: Shown) -> None:
        self._asking.setVisible(shown.can_ask)
        if shown.solved is None:
            self._solved = None
            self.row_advice.setEnabled(False)
            self.result.outdate(shown.trouble)
            return
        if shown.solved is not self._solved:
            self._solved = shown.solved
            self.row_advice.setEnabled(True)
            self.row_advice.say("")
            self.result.show_report(shown.solved.report)
        results = shown.solved.results
        if self.table.rows.table is results.short_table and self._item_at(self.table.currentIndex()) != shown.item:
            self.table.select(results.line_items.index(shown.item))
