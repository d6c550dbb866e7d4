"""Fields for a model's inputs, built from their declarations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QObject, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QToolButton, QWidget

from core.basics.errors import InputError
from core.basics.numbers import has_two_readings, under_mark
from core.basics.units import Units, as_typed, rounded
from core.cases.faults import Fault
from core.data.data_set import DataSet
from core.modelling.abilities import other_aims
from core.modelling.model import AnyModel
from core.modelling.parameters import Parameter
from gui.widgets.controls import Chooser
from gui.widgets.dialogs import plain_label, plain_tip
from gui.widgets.preferences import decimal_mark
from gui.widgets.theme import TonedLabel, colours, scaled_font


@dataclass(frozen=True)
class Entry:
    """What a field shows."""

    text: str
    units: Units  # `time` is the unit of a bare number here
    decimal: str | None = "."
    is_percent: bool = False
    instead: str = ""  # what counts while it is empty
    fault: Fault | None = None
    has_alternative: bool = False  # another field would do in its place


def value_entry(model: AnyModel, data: DataSet, declared: Parameter, currency: str, faults: Sequence[Fault]) -> Entry:
    """For an input's value for all items."""
    own = (each for each in faults if each.name == declared.name and (not each.role or each.place is None))
    fault = next((each for each in own if not each.role or each.is_missing or not data.value(model, declared)), None)
    alternatives = {each.name for each in other_aims(model, declared)}
    fault = fault or next((each for each in faults if each.is_missing and each.name in alternatives), None)
    units = Units(data.time_unit, currency)
    return Entry(data.value(model, declared), units, data.decimal, fault=fault, has_alternative=bool(alternatives))


class Field:
    def __init__(self, declared: Parameter) -> None:
        self.declared = declared
        self.editor: QLineEdit | Chooser
        if declared.choices:
            self.editor = Chooser(declared.label)
            self.editor.setPlaceholderText("Choose")
            for name, label in declared.choices.items():
                self.editor.addItem(label, name)
        else:
            self.editor = QLineEdit(maxLength=200 if declared.quantity else 20_000)
            self.editor.setAccessibleName(declared.label)
            self.editor.setMinimumWidth(self.editor.fontMetrics().horizontalAdvance("0" * 12))
        self.editor.setObjectName(declared.name)
        self.editor.setToolTip(plain_tip(declared.help))
        self.label = plain_label(declared.label, wrap=True)
        self.label.setBuddy(self.editor)
        self.unit, self.reading, self.error = TonedLabel("muted"), TonedLabel("muted"), TonedLabel("error")
        self.estimate = QToolButton() if declared.records else None
        self._ground = ""

    @property
    def text(self) -> str:
        return self.editor.text() if isinstance(self.editor, QLineEdit) else self.editor.currentData() or ""

    def show(self, entry: Entry | None) -> None:
        for widget in (self.label, self.editor, self.estimate):
            if widget:
                widget.setVisible(entry is not None)
        self.unit.say(self._unit_text(entry) if entry else "")
        self.reading.say(self._reading(entry) if entry else "")
        self._mark(entry.fault if entry else None)
        if entry and isinstance(self.editor, QLineEdit):
            self._show_text(self.editor, entry)
        elif entry and isinstance(self.editor, Chooser):
            try:
                chosen = self.declared.read(entry.text or entry.instead, "")
            except InputError:
                chosen = None
            self.editor.setCurrentIndex(self.editor.findData(chosen))

    def _show_text(self, editor: QLineEdit, entry: Entry) -> None:
        declared = self.declared
        default = (
            rounded(declared.default) if isinstance(declared.default, int | float) and not declared.required else ""
        )
        is_needed = entry.fault and entry.fault.is_missing
        needed = "one of these two" if entry.has_alternative else "needed"
        editor.setPlaceholderText(needed if is_needed else self._instead(entry) or declared.if_empty or default)
        # What is stored may be a tidied form of what is being typed, which must not change under the user's hands.
        typed = under_mark(editor.text(), decimal_mark(), entry.decimal) if declared.quantity else editor.text()
        if typed.strip() != entry.text.strip():
            editor.setText(entry.text)
            editor.setCursorPosition(0)

    def _instead(self, entry: Entry) -> str:
        """Without its unit, if that is the one that stands beside the field."""
        unit = self.declared.unit_text(Units(entry.units.time)).strip()
        if not entry.instead.endswith(unit):
            return entry.instead
        return entry.instead.removesuffix(unit).removeprefix(entry.units.currency).strip()

    def _unit_text(self, entry: Entry) -> str:
        quantity = self.declared.quantity
        if quantity and quantity.time_power and (entry.text.strip() or self._instead(entry))[-1:].isalpha():
            return ""  # the text names its own
        return f"{'%' * entry.is_percent} {self.declared.unit_text(entry.units)}".strip()

    def _reading(self, entry: Entry) -> str:
        """How a number with two readings was taken."""
        if not self.declared.quantity or not (has_two_readings(entry.text) or has_two_readings(self.text)):
            return ""
        try:
            value = self.declared.read(entry.text, entry.units.time, entry.decimal)
        except InputError:
            return ""
        return f"= {as_typed(value)} {self.declared.unit_text(entry.units)}"

    def _mark(self, fault: Fault | None) -> None:
        ground = "" if fault is None else colours().warning_ground if fault.is_missing else colours().error_ground
        if ground != self._ground:
            self._ground, palette = ground, QPalette()
            if ground:
                palette.setColor(QPalette.ColorRole.Base, QColor(ground))
                palette.setColor(QPalette.ColorRole.Text, QColor(colours().ink))
            self.editor.setPalette(palette)
        self.editor.setAccessibleDescription(fault.reason if fault else "")
        self.error.say(fault.reason if fault and not fault.is_missing else "")


class FieldGroup(QWidget):
    """Fields under their headings. Each is built when it is first shown."""

    edited = Signal(str, str)  # an input's name and its new text
    explained = Signal(str)
    estimate_wanted = Signal(str)

    _ROWS = 5  # of the grid, for each field: heading, field, reading, error, estimate

    def __init__(self, inputs: Sequence[Parameter], can_estimate: bool = False) -> None:
        super().__init__()
        self._inputs, self._can_estimate = inputs, can_estimate
        self.fields: dict[str, Field] = {}
        self._headings: dict[str, QLabel] = {}
        self._grid, digit = QGridLayout(self), self.fontMetrics().horizontalAdvance("0")
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnMinimumWidth(0, 18 * digit)
        self._grid.setColumnMinimumWidth(2, 11 * digit)
        self._grid.setColumnStretch(1, 1)

    def _build(self, place: int, declared: Parameter) -> None:
        name, grid, row = declared.name, self._grid, self._ROWS * place
        field = self.fields[name] = Field(declared)
        heading = self._headings[name] = plain_label()
        heading.setFont(scaled_font(1, bold=True))
        heading.setContentsMargins(0, 6, 0, 0)
        grid.addWidget(heading, row, 0, 1, 3)
        grid.addWidget(field.label, row + 1, 0)
        grid.addWidget(field.editor, row + 1, 1, 1, 1 if declared.quantity else 2)
        grid.addWidget(field.unit, row + 1, 2)
        grid.addWidget(field.reading, row + 2, 1, 1, 2)
        grid.addWidget(field.error, row + 3, 0, 1, 3)
        field.estimate = field.estimate if self._can_estimate else None
        if field.estimate:
            field.estimate.setText("Estimate from records...")
            field.estimate.clicked.connect(lambda: self.estimate_wanted.emit(name))
            grid.addWidget(field.estimate, row + 4, 1, 1, 2)
        changed = field.editor.textEdited if isinstance(field.editor, QLineEdit) else field.editor.activated
        changed.connect(lambda _: self.edited.emit(name, field.text))
        field.editor.installEventFilter(self)

    def add_inputs(self, inputs: Sequence[Parameter]) -> None:
        """At the end, so that no field moves while the user is typing."""
        self._inputs = [*self._inputs, *(each for each in inputs if each not in self._inputs)]

    def in_order(self) -> list[QWidget]:
        fields = (self.fields[each.name] for each in self._inputs if each.name in self.fields)
        return [widget for field in fields for widget in (field.editor, field.estimate) if widget]

    def is_in_hand(self, name: str) -> bool:
        return name in self.fields and self.fields[name].editor.hasFocus()

    def show_entries(self, entries: Mapping[str, Entry], headings: Mapping[str, str]) -> None:
        """Only the inputs in `entries` are shown. `headings` has that of each."""
        above = ""
        for place, declared in enumerate(self._inputs):
            name, entry = declared.name, entries.get(declared.name)
            if entry and name not in self.fields:
                self._build(place, declared)
            if name in self.fields:
                heading = headings.get(name, above) if entry else above
                self._headings[name].setText(heading)
                self._headings[name].setVisible(bool(heading) and heading != above)
                self.fields[name].show(entry)
                above = heading
        self.setVisible(bool(entries))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.explained.emit(self.fields[watched.objectName()].declared.help)
        # Undo belongs to the project, not to the one field.
        return (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and (event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo))
        )
