"""The dialogs through which data comes into a tab: a file, the clipboard, records, and what is still missing."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from core.cases.reader import CaseReader
from core.data.data_set import DataSet
from core.data.meanings import header_reader
from core.files.formats.delimited import sheet_from_text
from core.files.opening import open_sheets
from core.files.sheet import ROWS_ABOVE_HEADER, Sheet
from core.modelling import facts
from core.modelling.model import AnyModel
from gui.importing.reading_options import TABLE_FILES
from gui.widgets.dialogs import choose_to_open
from gui.work.waiting import wait_for


def read_sheets(parent: QWidget, path: Path) -> list[Sheet]:
    return wait_for(parent, f"Reading {path.name}", lambda _: open_sheets(path))


def pasted_sheets(parent: QWidget) -> list[Sheet]:
    text = QApplication.clipboard().text()
    return [wait_for(parent, "Reading the clipboard", lambda _: sheet_from_text("Pasted list", text))]


def previewed(
    parent: QWidget, reader: CaseReader, sheets: Sequence[Sheet], path: Path | None
) -> tuple[DataSet, bool] | None:
    """The data set that the user accepts, and whether it is a new one."""
    from gui.importing.preview import ImportPreview  # not needed at start

    preview = ImportPreview(parent, reader.model, reader.joined.data, sheets, path)
    outcome = (preview.data, not preview.joins_current) if preview.exec() else None
    preview.deleteLater()
    return outcome


def completed(parent: QWidget, reader: CaseReader, currency: str) -> DataSet:
    """With whatever the user types when asked for what is missing, even if they then put the rest off."""
    from gui.importing.missing import MissingDialog

    dialog = MissingDialog(parent, reader, currency)
    dialog.exec()
    dialog.deleteLater()
    return dialog.data


def demand_in_history(model: AnyModel, sheets: Sequence[Sheet]) -> str:
    """The input to estimate, if these sheets are a demand history and no parts list."""
    from core.records.reading_history import is_history  # not needed at start

    name = next((name for name, each in model.parameters.items() if each.records and each.records.is_demand), "")
    reader = header_reader(model)
    for sheet in sheets if name else ():
        known = {reader.match(cell).name for row in sheet.rows[:ROWS_ABOVE_HEADER] for cell in row[:200]}
        if known & {name, *(fact.key for fact in facts.GIVING_DEMAND)}:
            return ""
        has_numbers = any(reader.parameters[each].quantity for each in known - {""})
        if "item" in known and has_numbers and not is_history(sheet):  # its prices and times would be lost
            return ""
    return name * any(map(is_history, sheets))


def life_in_records(model: AnyModel, sheets: Sequence[Sheet]) -> str:
    """The input to estimate, if these sheets are removal records and no parts list."""
    from core.records.reading_lives import holds_lives  # not needed at start

    name = next((name for name, each in model.parameters.items() if each.records and each.fact is facts.MEAN_LIFE), "")
    reader, of_a_list = header_reader(model), (facts.PRICE.key, facts.MTBF.key, "lead_time")
    cells = (cell for sheet in sheets for row in sheet.rows[:ROWS_ABOVE_HEADER] for cell in row[:200])
    if not (name and any(map(holds_lives, sheets))) or any(reader.match(cell).name in of_a_list for cell in cells):
        return ""
    return name


def estimated(
    parent: QWidget, reader: CaseReader, item: int, name: str, path: Path | None = None
) -> tuple[DataSet, bool, str] | None:
    """The data set with estimates from records, whether it is a new one, and what was done in words."""
    from gui.records.demand import DemandDialog
    from gui.records.life import LifeDialog

    declared = reader.inputs[name]
    assert declared.records
    if not (path := path or choose_to_open(parent, f"Records for {declared.label.lower()}", TABLE_FILES)):
        return None
    dialog = (DemandDialog if declared.records.is_demand else LifeDialog)(parent, reader, item, declared, path)
    dialog.refit()
    dialog.exec()
    dialog.deleteLater()
    return dialog.outcome
