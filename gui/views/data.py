"""The data set's tables, to read and to edit."""

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QTabBar

from core.basics.units import counted, whole
from core.cases.faults import Fault
from core.cases.needs import with_table_started
from core.data.data_set import BY_SITE, ITEMS, SITES, TABLE_TITLES, DataColumn, DataSet, DataTable
from core.data.editing import with_column, with_input
from core.data.what_ifs import RowKey
from core.modelling.model import AnyModel
from core.modelling.parameters import Level
from core.results.solved import Solved
from gui.editing.columns import ColumnsDialog, NewColumnDialog
from gui.editing.grid import Grid
from gui.views.view import Shown, View
from gui.widgets.controls import across, button, down, holding, local_action
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel

_ROLES = tuple(TABLE_TITLES)
_ABOUT = {
    ITEMS: "Items has a row for each part: its stock number, name, price and so on.",
    SITES: "Sites has a row for each base: its systems, their operating hours, and the time from the depot.",
    BY_SITE: "By site has a row for a part at a base, with whatever differs there: demand, stock on hand, limits.",
}


def _in_short(solved: Solved) -> str:
    left_out = len(solved.results.faults) * (solved.item is None)
    caution = f" That leaves out {counted(left_out, 'item')}." * bool(left_out)
    return f"{solved.report.advice.partition('. ')[0].rstrip('.')}.{caution}"


class DataView(View):
    title = "Data"
    edited = Signal(object)  # the new data set
    item_chosen = Signal(int)
    explained = Signal(str)
    estimate_wanted = Signal(str)

    _shown: Shown

    def __init__(self, model: AnyModel) -> None:
        super().__init__(model)
        self._name: str | None = None
        self.tables = QTabBar(drawBase=False, expanding=False)
        for title in TABLE_TITLES.values():
            self.tables.addTab(title)
        self.tables.currentChanged.connect(self._switch_table)
        self.search = QLineEdit(placeholderText="Find (Ctrl+F)", clearButtonEnabled=True)
        self.search.setAccessibleName("Find in the table")
        self.search.textEdited.connect(lambda: self._find(skip=False))
        self.search.returnPressed.connect(lambda: self._find(skip=True))
        self.grid = Grid(model)
        self.grid.edited.connect(lambda table: self.edited.emit(self._data.with_table(self._role, table)))
        self.grid.remarked.connect(self.explained)
        self.grid.selectionModel().currentChanged.connect(self._follow_cell)
        local_action(self.grid, "Next bad cell", self.next_fault, "F8")
        for keys, action in (("Ctrl+F", self._begin_search), ("F3", lambda: self._find(skip=True))):
            QShortcut(QKeySequence(keys), self, action, context=Qt.ShortcutContext.WindowShortcut)
        self.headline, self.notice = TonedLabel("ink", "advice_ground"), TonedLabel("error", "error_ground")
        self._next_fault = button("Next bad cell", self.next_fault)
        self._about = plain_label(wrap=True)
        self._absent = holding(
            down(self._about, across(button("Add this table", self._add_table), None), None, margin=20)
        )
        self._tools = holding(across(*self._buttons(), self.search, grow=self.search))
        below = across(self.notice, self._next_fault, grow=self.notice)
        layout = down(self.tables, self._tools, self.grid, self._absent, below, self.headline, grow=self.grid, margin=5)
        layout.setStretchFactor(self._absent, 1)
        self.setLayout(layout)

    def _buttons(self) -> list[QPushButton]:
        edit = QPushButton("Edit")
        self.edit_menu = menu = QMenu(self)
        menu.addActions(self.grid.actions())
        menu.addAction("Remove this table").triggered.connect(
            lambda: self.edited.emit(self._data.with_table(self._role, None))
        )
        edit.setMenu(menu)
        estimated = next((name for name, each in self.model.parameters.items() if each.records), "")
        records = button(
            "From records...", lambda: self.estimate_wanted.emit(estimated), "Estimate an input from records"
        )
        return [
            button("Add row", self.grid.add_row),
            button("Add column...", self.add_column),
            button("Columns...", self.review_columns, "See and correct how this tab reads each column"),
            edit,
            *[records] * bool(estimated),
        ]

    @property
    def _data(self) -> DataSet:
        return self._shown.reader.joined.data

    @property
    def _role(self) -> str:
        return _ROLES[self.tables.currentIndex()]

    def follow(self, shown: Shown) -> None:
        self._shown, data = shown, shown.reader.joined.data
        if data.name != self._name:
            self._name, self.grid.currency = data.name, data.currency
            self.search.clear()
            self.tables.setCurrentIndex(_ROLES.index(shown.reader.joined.item_table or shown.reader.joined.site_table))
        for index, (role, title) in enumerate(TABLE_TITLES.items()):
            self.tables.setTabText(
                index, f"{title} ({whole(len(data.tables[role].rows))})" if role in data.tables else title
            )
        table = data.tables.get(self._role)
        self._about.setText(_ABOUT[self._role])
        self._absent.setVisible(table is None)
        for widget in (self._tools, self.grid):
            widget.setVisible(table is not None)
        self.grid.show_table(table or DataTable(), data.time_unit, shown.reader.joined.trees.places.get(self._role))
        self.grid.mark([fault for fault in self._faults() if fault.role == self._role])
        self._say_fault()
        if shown.solved:
            self.grid.currency = shown.solved.units.currency
        if shown.solved or shown.trouble:
            self.headline.say(_in_short(shown.solved) if shown.solved else "")
        self.headline.setEnabled(shown.solved is not None)

    def selected_keys(self) -> tuple[RowKey, ...]:
        """The items, bases or both of the selected rows, as far as they are named."""
        joined, role = self._shown.reader.joined, self._role
        rows = self.grid.selected_rows() if role in joined.tables else []
        records = [(role, row) for row in rows if row < len(joined.tables[role].rows)]
        keys = (
            (
                joined.label(each) or joined.text(each, "item_name") * (role == ITEMS),
                joined.text(each, "base") * joined.has_sites,
            )
            for each in records
        )
        return tuple(key for key in dict.fromkeys(keys) if any(key))

    def _faults(self) -> list[Fault]:
        tables = self._data.tables
        return [
            fault for fault in self._shown.faults if fault.role in tables and fault.row < len(tables[fault.role].rows)
        ]

    def _say_fault(self) -> None:
        faults, index = self._faults(), self.grid.currentIndex()
        here = self.grid.cells.faults.get((index.row(), index.column()))
        count = f"{counted(len(faults), 'bad cell')}. " * (len(faults) > 1)
        self.notice.say(count + self._shown.reader.plain_message(here or faults[0]) if faults else self._shown.trouble)
        self._next_fault.setVisible(bool(faults))

    def _switch_table(self) -> None:
        self.follow(self._shown)
        self.grid.go_to(0, 0)

    def _follow_cell(self, index: QModelIndex) -> None:
        self._say_fault()
        self.explained.emit(self.grid.cells.explanation(index.column()))
        record = (self._role, self.grid.order.kept_row(index.row()))
        if index.isValid() and (item := self._shown.reader.joined.item_at(record)) is not None:
            self.item_chosen.emit(item)

    def _begin_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _find(self, skip: bool) -> None:
        self.explained.emit(
            "" if self.grid.find_text(self.search.text(), skip) else "No cell of this table holds that."
        )

    def next_fault(self) -> None:
        here = (self.tables.currentIndex(), self.grid.currentIndex().row(), self.grid.currentIndex().column())

        def position(fault: Fault) -> tuple[int, int, int]:
            row = self.grid.order.shown_row(fault.row) if fault.role == self._role else fault.row
            return _ROLES.index(fault.role), row, fault.place or 0

        if faults := sorted(self._faults(), key=position):
            fault = next((each for each in faults if position(each) > here), faults[0])
            self.tables.setCurrentIndex(_ROLES.index(fault.role))
            self.grid.go_to_kept(fault.row, fault.place or 0)
            self.grid.setFocus()

    def _add_table(self) -> None:
        self.edited.emit(with_table_started(self._shown.reader, self._role))

    def add_column(self) -> None:
        dialog = NewColumnDialog(self, self.model, self._data.time_unit, self._role == ITEMS)
        if dialog.exec():
            self._add(dialog.column)
        dialog.deleteLater()

    def _add(self, column: DataColumn) -> None:
        """A hub or an assembly is named where it belongs, and comes with the column that it can't do without."""
        name, joined = column.meaning(self.model).name, self._shown.reader.joined
        if (declared := self.model.parameters.get(name)) and declared.topic:
            home = SITES if declared.level == Level.ROW else joined.item_table or joined.site_table
            if home in self._data.tables and self._role != BY_SITE:
                self.tables.setCurrentIndex(_ROLES.index(home))
        place = len(self.grid.table.columns)
        table = with_column(self.grid.table, column)
        for needed in self.model.parameters.values():
            if name and needed.then_required and needed.only_with == name and needed.name not in joined.given:
                is_time = bool(needed.quantity and needed.quantity.time_power)
                table = with_input(table, self.model, needed.name, "day" * is_time)[0]
        self.grid.edited.emit(table)
        self.grid.go_to(self.grid.currentIndex().row(), place)
        self.grid.setFocus()

    def review_columns(self) -> None:
        dialog = ColumnsDialog(self, self.model, self.grid.table, self._data.time_unit)
        if dialog.exec():
            self.grid.edited.emit(dialog.table)
        dialog.deleteLater()
