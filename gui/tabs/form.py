"""The form of any model: the aim, the values for all items, and the selected item's inputs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractListModel, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QListView, QScrollArea, QWidget

from core.basics.units import DAYS_IN, Units
from core.cases.faults import Fault
from core.cases.joining import Joined
from core.cases.reader import CaseReader
from core.data.meanings import TIME_UNIT, inputs_of
from core.modelling.model import AnyModel
from core.modelling.parameters import Level, Parameter, Role
from gui.editing.fields import Entry, FieldGroup
from gui.reports.tables import ROOT, Index
from gui.tabs.entries import Entries, Wishes
from gui.widgets.controls import Chooser, chain_tab_order, down, holding
from gui.widgets.dialogs import plain_label
from gui.widgets.theme import TonedLabel, scaled_font

_TIME_UNIT = replace(
    TIME_UNIT,
    help="The unit of the answers, and of numbers typed without one. Changing it keeps what is typed meaning the same.",
    choices={unit: unit.capitalize() for unit in DAYS_IN},
)


class _ItemTitles(QAbstractListModel):
    joined: Joined | None = None

    def rowCount(self, parent: Index = ROOT) -> int:
        return self.joined.count if self.joined else 0

    def data(self, index: Index, role: int = 0) -> Any:
        return (self.joined.title(index.row()) or f"Item {index.row() + 1}") if self.joined and role == 0 else None


def _in_form_order(model: AnyModel) -> list[Parameter]:
    """A source follows the first input that is worked out from it, under the same heading."""
    inputs = inputs_of(model)
    ordered = {name: inputs[name] for name in ("item", "item_name")}

    def add(declared: Parameter) -> None:
        ordered.setdefault(declared.name, declared)
        for key in (key for rule in declared.rules for key in rule.needs):
            if key in inputs and inputs[key].is_source and key not in ordered:
                add(replace(inputs[key], group=declared.group))

    for declared in sorted(
        model.parameters.values(), key=lambda each: (each.role not in (Role.TODAY, Role.STRESS), each.rare)
    ):
        add(declared)
    return [*ordered.values(), inputs["record_warning"]]


class Form(QWidget):
    value_edited = Signal(str, str)  # an input's name, and its new text for all items
    cell_edited = Signal(str, str)  # the same for the selected item
    time_unit_chosen = Signal(str)
    item_chosen = Signal(int)
    estimate_wanted = Signal(str)

    def __init__(self, model: AnyModel) -> None:
        super().__init__()
        self.model, self._inputs = model, _in_form_order(model)
        self.for_all = FieldGroup(
            sorted(self._inputs, key=lambda each: (each.level != Level.LIST) + 2 * each.rare), can_estimate=True
        )
        self.for_item, self.general = FieldGroup(self._inputs, can_estimate=True), FieldGroup([_TIME_UNIT])
        self.for_all.edited.connect(self.value_edited)
        self.for_item.edited.connect(self.cell_edited)
        self.general.edited.connect(lambda _, unit: self.time_unit_chosen.emit(unit))
        self.hint = TonedLabel("muted", text="Click a field to see what it means.")
        self.hint.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 4)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        for group in (self.for_all, self.for_item, self.general):
            group.explained.connect(self.hint.say)
            group.estimate_wanted.connect(self.estimate_wanted)
        self._titles, self.items = _ItemTitles(self), Chooser("Selected item")
        self.items.setView(QListView(uniformItemSizes=True))
        self.items.setModel(self._titles)
        self.items.activated.connect(self.item_chosen)
        heading = plain_label("Selected item")
        heading.setFont(scaled_font(1, bold=True))
        heading.setContentsMargins(0, 8, 0, 0)
        self._choosing = holding(down(heading, self.items))
        self.more = QCheckBox("More options")
        if not any(each.rare for each in self._inputs):
            self.more.hide()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QScrollArea.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._column = down(self.for_all, self._choosing, self.for_item, self.general, self.more, None, margin=4)
        scroller.setWidget(holding(self._column))
        self.setLayout(down(scroller, self.hint, grow=scroller))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 49))

    def _is_in_hand(self, name: str, for_all: bool) -> bool:
        return (self.for_all if for_all else self.for_item).is_in_hand(name)

    def _list_items(self, joined: Joined, index: int) -> None:
        if self._titles.joined is None or joined.count != self._titles.joined.count:
            self._titles.beginResetModel()
            self._titles.joined = joined
            self._titles.endResetModel()
        self._titles.joined = joined
        self.items.setCurrentIndex(index)
        self.items.update()
        self._choosing.setVisible(joined.count > 1 and self.model.level < Level.LIST)

    def show_data(self, reader: CaseReader, index: int, faults: Sequence[Fault], currency: str, role: Role) -> None:
        entries = Entries(reader, index, faults, currency, Wishes(role, self.more.isChecked(), self._is_in_hand))
        own, groups = entries.for_item(), {each.name: each.group for each in self._inputs}
        whom = "For all bases" if entries.is_single and self.model.is_by_site else "For all items"
        keeps_group = {
            each.name for each in self._inputs if each.group and (each.level == Level.LIST or each.role == Role.STRESS)
        }
        self._list_items(reader.joined, index)
        self.for_all.show_entries(
            entries.for_all(list(own)), {name: group if name in keeps_group else whom for name, group in groups.items()}
        )
        self.for_item.show_entries(own, groups if entries.is_single else {})
        self.general.show_entries(
            {"time_unit": Entry(reader.joined.data.time_unit, Units())} if self.model.has_time_unit else {}, {}
        )
        # A single case leads with its own inputs, and a list with what holds for all its items.
        if self._column.indexOf(self.for_all) != (place := 2 * entries.is_single):
            self._column.removeWidget(self.for_all)
            self._column.insertWidget(place, self.for_all)
        of_item, for_all = [self.items, *self.for_item.in_order()], self.for_all.in_order()
        fields = [*of_item, *for_all] if entries.is_single else [*for_all, *of_item]
        chain_tab_order([*fields, *self.general.in_order(), self.more])
