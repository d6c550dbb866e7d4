"""Seeing and correcting how a table's columns are read, and adding one."""

from dataclasses import replace
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QDialog, QFormLayout, QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem, QWidget

from core.basics.units import DAYS_IN
from core.data.data_set import DataColumn, DataTable
from core.data.editing import column_for
from core.data.meanings import header_reader, inputs_of, with_meaning
from core.files.headers import UNKNOWN_UNIT, Match
from core.modelling.model import AnyModel
from core.modelling.parameters import Level
from gui.widgets.controls import Chooser, across, dialog_buttons, down, resize_within_screen
from gui.widgets.dialogs import plain_label, plain_tip
from gui.widgets.theme import TonedLabel, colours, scaled_font

MOST_COLUMNS_SHOWN = 120
MARKS = {None: "As the file shows", ".": "1,234.5", ",": "1.234,5"}


def _add_heading(chooser: Chooser, text: str) -> None:
    heading, entries = QStandardItem(text), chooser.model()
    assert isinstance(entries, QStandardItemModel)
    heading.setFlags(Qt.ItemFlag.NoItemFlags)
    heading.setFont(scaled_font(1, bold=True))
    entries.appendRow(heading)


def _offer_inputs(chooser: Chooser, model: AnyModel, match: Match, unread: str) -> None:
    chooser.addItem(unread, "")
    topic = ""
    for declared in sorted(inputs_of(model).values(), key=lambda each: (bool(each.topic), each.topic)):
        name = declared.name
        if declared.topic != topic:
            _add_heading(chooser, topic := declared.topic)
        chooser.addItem(declared.label + f" at {match.site}" * (name == match.name and bool(match.site)), name)
        chooser.setItemData(chooser.count() - 1, plain_tip(declared.help), Qt.ItemDataRole.ToolTipRole)
    chooser.choose(match.name)


def _offer_units(chooser: Chooser, model: AnyModel, match: Match, usual: str) -> None:
    quantity = inputs_of(model)[match.name].quantity if match.name else None
    offered = {"": "as typed" if quantity else ""}
    if quantity:
        if quantity.time_power:
            offered[""] = usual
            offered |= {unit: f"{unit}s" if quantity.time_power > 0 else f"per {unit}" for unit in DAYS_IN}
        if quantity.is_share:
            offered |= {f"% {unit}".strip(): f"percent {words if unit else ''}" for unit, words in offered.items()}
        if match.unit == UNKNOWN_UNIT:
            offered[UNKNOWN_UNIT] = "not understood: choose"
    chooser.clear()
    for unit, words in offered.items():
        chooser.addItem(words, unit)
    chooser.choose(match.unit)
    chooser.setEnabled(len(offered) > 1)


class ColumnReadings(QTableWidget):
    corrected = Signal(int)  # the column's place; `table` has the change

    def __init__(self, model: AnyModel) -> None:
        super().__init__(0, 5)
        self._model, self.table, self._usual = model, DataTable(), ""
        self.choosers: dict[int, tuple[Chooser, Chooser]] = {}
        self.setHorizontalHeaderLabels(["Heading", "First values", "Read as", "Unit", "Meaning"])
        self.horizontalHeader().setSectionResizeMode(4, QHeaderView.ResizeMode.Stretch)
        for column, letters in enumerate((25, 24, 24, 18)):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance("0" * letters))
        self.verticalHeader().hide()
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)

    def show_table(self, table: DataTable, time_unit: str) -> None:
        self.table, self.choosers, model = table, {}, self._model
        self._usual = "its time unit column's" if "time_unit" in table.places(model) else f"the data's: {time_unit}"
        places = [
            place
            for place, column in enumerate(table.columns)
            if column.meaning(model).name
            or (place < MOST_COLUMNS_SHOWN and (column.heading or any(table.cells(place))))
        ]
        self.setRowCount(0)
        self.setRowCount(len(places))
        for row, place in enumerate(places):
            column = table.columns[place]
            filled = (cells[place][:30] for cells in table.rows[:500] if place < len(cells) and cells[place])
            samples = "  |  ".join(islice(filled, 3))
            self.setItem(row, 0, QTableWidgetItem(column.heading))
            self.setItem(row, 1, QTableWidgetItem(samples[:32].replace(" ", "\xa0")))
            meaning, unit = self.choosers[place] = Chooser(f"Read {column.heading} as"), Chooser("Unit")
            _offer_inputs(meaning, model, column.meaning(model), "(carry through unread)")
            for side, chooser in ((2, meaning), (3, unit)):
                chooser.activated.connect(lambda _, place=place: self._correct(place))
                self.setCellWidget(row, side, chooser)
            self._show_match(place)

    def _show_match(self, place: int) -> None:
        match, row = self.table.columns[place].meaning(self._model), list(self.choosers).index(place)
        _offer_units(self.choosers[place][1], self._model, match, self._usual)
        about = inputs_of(self._model)[match.name].help if match.name else ""
        note = QTableWidgetItem(f"Doubtful. {match.doubt}" if match.doubt else about)
        note.setToolTip(plain_tip(f"{match.doubt} {about}".strip()))
        self.setItem(row, 4, note)
        for cell in filter(None, (self.item(row, side) for side in (0, 1, 4))):
            cell.setBackground(QColor(colours().warning_ground if match.doubt else colours().ground))
        self.setRowHeight(row, (2 if len(note.text()) > 55 else 1) * self.fontMetrics().lineSpacing() + 12)

    def _correct(self, place: int) -> None:
        (meaning, unit), column = self.choosers[place], self.table.columns[place]
        match = column.meaning(self._model)
        if meaning.currentData() == match.name:
            match = Match(match.name, unit.currentData(), match.site)
        else:
            match = header_reader(self._model).read_as(column.heading, meaning.currentData())
        self.table = with_meaning(self.table, place, self._model, match)
        self._show_match(place)
        self.corrected.emit(place)


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, model: AnyModel, table: DataTable, time_unit: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"How the columns are read on {model.title}")
        self.readings, self.decimal = ColumnReadings(model), Chooser("Numbers", 14)
        self.readings.show_table(table, time_unit)
        for mark, label in MARKS.items():
            self.decimal.addItem(label, mark)
        self.decimal.choose(table.decimal)
        marks = across(plain_label("Numbers"), self.decimal, None)
        self.setLayout(down(marks, self.readings, dialog_buttons(self), grow=self.readings, margin=10))
        resize_within_screen(self, 1000, 560)

    @property
    def table(self) -> DataTable:
        return replace(self.readings.table, decimal=self.decimal.currentData())


class NewColumnDialog(QDialog):
    def __init__(self, parent: QWidget, model: AnyModel, time_unit: str, can_name_site: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add a column")
        self._model, self._time_unit, self._can_name_site = model, time_unit, can_name_site
        self.meaning, self.unit = Chooser("It holds", 28), Chooser("Unit")
        self.heading, self.site = QLineEdit(maxLength=200), QLineEdit(maxLength=200, placeholderText="all bases")
        self.about = plain_label(wrap=True)
        _offer_inputs(self.meaning, model, Match(), "A note of my own")
        form = QFormLayout()
        for label, control in (
            ("It holds", self.meaning),
            ("Unit", self.unit),
            ("For the base", self.site),
            ("Heading", self.heading),
        ):
            form.addRow(label, control)
        self.meaning.activated.connect(self._follow_meaning)
        self.unit.activated.connect(self._suggest_heading)
        self.site.textEdited.connect(self._suggest_heading)
        topics = sorted({each.topic.lower() for each in model.parameters.values()} - {""})
        further = TonedLabel("muted", text=f"At the end of the list: {'; '.join(topics)}." * bool(topics))
        self.setLayout(down(form, self.about, None, further, dialog_buttons(self, "Add"), margin=10))
        self.setMinimumSize(440, 250)
        self._follow_meaning()

    def _follow_meaning(self) -> None:
        declared = inputs_of(self._model).get(self.meaning.currentData())
        quantity = declared.quantity if declared else None
        unit = (
            self._time_unit if quantity and quantity.time_power < 0 else "day" * bool(quantity and quantity.time_power)
        )
        _offer_units(self.unit, self._model, Match(self.meaning.currentData(), unit), f"the data's: {self._time_unit}")
        self.site.clear()
        self.site.setEnabled(bool(self._can_name_site and quantity and declared and declared.level == Level.ROW))
        self.about.setText(declared.help if declared else "It is carried through to the export.")
        self._suggest_heading()

    def _suggest_heading(self) -> None:
        declared = inputs_of(self._model).get(self.meaning.currentData())
        usual = column_for(self._model, declared, self.unit.currentData().strip("% ")).heading if declared else "Note"
        self.heading.setPlaceholderText(f"{usual} {self.site.text()}".strip())

    @property
    def column(self) -> DataColumn:
        match = Match(self.meaning.currentData(), self.unit.currentData(), self.site.text().strip())
        return DataColumn(self.heading.text().strip() or self.heading.placeholderText(), {self._model.name: match})
