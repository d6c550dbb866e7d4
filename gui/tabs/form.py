"""The form of any model, built from its parameters."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QPalette
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QScrollArea, QToolButton, QWidget

from core.basics.errors import InputError
from core.basics.numbers import has_two_readings
from core.basics.units import DAYS_IN, Units, rounded
from core.inputs import Entry, is_in_table
from core.modelling.model import AnyModel
from core.modelling.parameters import ITEM, Parameter, Role
from gui.widgets.controls import Chooser, down, holding
from gui.widgets.dialogs import plain_label, plain_tip
from gui.widgets.preferences import decimal_mark
from gui.widgets.theme import TonedLabel, colours, scaled_font

_TIME_UNIT = Parameter(
    name="time_unit",
    label="Time unit",
    help='The unit of every time and rate that names none. Changing it converts nothing. "90 days" works in any.',
    choices={unit: unit.capitalize() for unit in DAYS_IN},
)


class Field:
    def __init__(self, declared: Parameter) -> None:
        self.declared = declared
        self.editor: QLineEdit | Chooser
        if declared.choices:
            self.editor = Chooser(declared.label)
            if declared.required:
                self.editor.setPlaceholderText("Choose")
            for name, label in declared.choices.items():
                self.editor.addItem(label, name)
        else:
            self.editor = QLineEdit(maxLength=20_000 if declared.is_tally else 200)
            self.editor.setAccessibleName(declared.label)
            default = rounded(declared.default) if isinstance(declared.default, int | float) else ""
            self.editor.setPlaceholderText(declared.if_empty or default)
            self.editor.setMinimumWidth(self.editor.fontMetrics().horizontalAdvance("0" * 12))
        self.editor.setObjectName(declared.name)
        self.editor.setToolTip(plain_tip(declared.help))
        self.label = plain_label(declared.label, wrap=True)
        self.label.setBuddy(self.editor)
        self.unit = TonedLabel("muted")
        self.estimate = QToolButton() if declared.records else None
        self.reading = TonedLabel("muted")
        self.error = TonedLabel("error")
        self.shown = self.is_used = True

    @property
    def text(self) -> str:
        return self.editor.text() if isinstance(self.editor, QLineEdit) else self.editor.currentData() or ""

    def set_text(self, text: str) -> None:
        if isinstance(self.editor, Chooser):
            self.editor.setCurrentIndex(self.editor.findData(text or self.declared.default))
        elif text != self.editor.text():
            self.editor.setText(text)
            self.editor.setCursorPosition(0)

    def show(self, shown: bool, units: Units) -> None:
        self.shown = shown
        self.label.setVisible(shown)
        self.editor.setVisible(shown)
        if self.estimate:
            self.estimate.setVisible(shown)
        self.unit.say(self.declared.unit_text(units) if shown else "")
        self.reading.say(self._reading(units) if shown else "")

    def _reading(self, units: Units) -> str:
        """How a typed unit, or a number with two readings, was taken."""
        text, quantity = self.text, self.declared.quantity
        if not quantity or not (has_two_readings(text) or (quantity.time_power and text[-1:].isalpha())):
            return ""
        try:
            value = self.declared.read(text, units.time, decimal_mark())
        except InputError:
            return ""
        return f"= {value:.6g} {self.declared.unit_text(units)}"

    def mark(self, reason: str) -> None:
        if reason != self.error.text():
            palette = QPalette()
            if reason:
                palette.setColor(QPalette.ColorRole.Base, QColor(colours().error_ground))
            self.editor.setPalette(palette)
            self.editor.setAccessibleDescription(reason)
            self.error.say(reason)


class Form(QWidget):
    edited = Signal(str, str)  # a field's name and its new text
    estimate_wanted = Signal(str)

    def __init__(self, model: AnyModel) -> None:
        super().__init__()
        self.model, self.role = model, Role.INPUT
        self._units = Units()
        self._listed: frozenset[str] = frozenset()
        general = [ITEM] * ("item" not in model.parameters) + [_TIME_UNIT] * model.has_time_unit
        own = [each for each in model.parameters.values() if not is_in_table(model, each)]
        own.sort(key=lambda each: (each.role not in (Role.TODAY, Role.STRESS), each.rare))
        self.fields = {each.name: Field(each) for each in general + own}
        self.more = QCheckBox("More options")
        self.hint = TonedLabel("muted", text="Click a field to see what it means.")
        self.hint.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 4)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.from_list = TonedLabel("muted")
        self._headings: dict[str, QWidget] = {}
        self.scroller = QScrollArea(widgetResizable=True)
        self.scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.grid = self._lay_out()
        self.scroller.setWidget(holding(down(self.from_list, self.grid, None, margin=4)))
        self.setLayout(down(self.scroller, self.hint, grow=self.scroller))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 49))

    def _lay_out(self) -> QGridLayout:
        grid, digit = QGridLayout(), self.fontMetrics().horizontalAdvance("0")
        grid.setVerticalSpacing(4)
        grid.setColumnMinimumWidth(0, 20 * digit)
        grid.setColumnMinimumWidth(2, 11 * digit)
        grid.setColumnStretch(1, 1)
        for name, field in self.fields.items():
            declared = field.declared
            if declared.rare and grid.indexOf(self.more) < 0:
                grid.addWidget(self.more, grid.rowCount(), 0, 1, 3)
            if declared.group and declared.group not in self._headings:
                heading = self._headings[declared.group] = plain_label(declared.group)
                heading.setFont(scaled_font(1, bold=True))
                heading.setContentsMargins(0, 6, 0, 0)
                grid.addWidget(heading, grid.rowCount(), 0, 1, 3)
            row = grid.rowCount()
            grid.addWidget(field.label, row, 0)
            grid.addWidget(field.editor, row, 1, 1, 1 if declared.quantity else 2)
            grid.addWidget(field.unit, row, 2)
            grid.addWidget(field.reading, row + 1, 1, 1, 2)
            grid.addWidget(field.error, row + 2, 0, 1, 3)
            if field.estimate:
                field.estimate.setText("Estimate from records...")
                field.estimate.clicked.connect(lambda _=False, name=name: self.estimate_wanted.emit(name))
                grid.addWidget(field.estimate, row + 3, 1, 1, 2)
            changed = field.editor.textEdited if isinstance(field.editor, QLineEdit) else field.editor.activated
            changed.connect(lambda _, name=name: self.edited.emit(name, self.fields[name].text))
            field.editor.installEventFilter(self)
        if grid.indexOf(self.more) < 0 and any(each.rare for each in self.model.parameters.values()):
            grid.addWidget(self.more, grid.rowCount(), 0, 1, 3)
        return grid

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            self.hint.say(self.fields[watched.objectName()].declared.help)
        # Undo belongs to the project, not to the one field.
        return (
            event.type() == QEvent.Type.ShortcutOverride
            and isinstance(event, QKeyEvent)
            and (event.matches(QKeySequence.StandardKey.Undo) or event.matches(QKeySequence.StandardKey.Redo))
        )

    def show_entry(self, entry: Entry, units: Units, role: Role, listed: frozenset[str]) -> None:
        self._units, self.role, self._listed = units, role, listed - {"time_unit"}
        for name, field in self.fields.items():
            field.set_text(entry.time_unit if name == "time_unit" else entry.fields.get(name, ""))
        self.from_list.say("The list gives the inputs that are not shown here." if listed else "")
        self._arrange()

    def _arrange(self) -> None:
        texts = {name: field.text for name, field in self.fields.items()}
        for field in self.fields.values():
            declared = field.declared
            # A value that counts is never out of sight.
            is_set = field.text.strip() not in ("", declared.default)
            wanted = declared.role in (Role.INPUT, Role.SETTING, self.role) and (
                self.more.isChecked() or not declared.rare
            )
            in_hand = field.editor.hasFocus() or bool(field.error.text())
            # An option that is switched on shows all its fields.
            wanted = wanted or bool(declared.when and declared.rare)
            used = (
                declared.is_used({name: text for name, text in texts.items() if self.fields[name].is_used})
                or declared.when[0] in self._listed
            )
            field.is_used = used
            field.show(used and (wanted or is_set or in_hand) and declared.name not in self._listed, self._units)
        for group, heading in self._headings.items():
            heading.setVisible(any(each.shown for each in self.fields.values() if each.declared.group == group))

    def mark(self, errors: Sequence[InputError]) -> None:
        reasons: Mapping[str | None, str] = {error.field: error.reason for error in errors}
        for name, field in self.fields.items():
            field.mark(reasons.get(name, ""))
        if errors:
            self._arrange()
