"""Cells from a spreadsheet, pasted into the table of a single case."""

from collections.abc import Sequence

from core.basics.errors import FileError
from core.files.delimited import sheet_from_text
from core.files.parts_list import header_reader, list_from_sheet
from core.inputs import Texts, is_in_table
from core.list_inputs import ListInputs
from core.modelling.model import AnyModel

MOST_TYPED_ROWS = 500


def pasted(
    model: AnyModel, text: str, rows: Sequence[Texts], first_row: int, names: Sequence[str], time_unit: str
) -> tuple[tuple[Texts, ...], Texts]:
    """The new rows, and form fields. Rows under their headings replace the table; bare cells go in at the corner."""
    sheet = sheet_from_text("The clipboard", text)
    has_header = max(map(header_reader(model).score, sheet.rows[:3])) >= 3
    if not has_header:
        sheet = sheet_from_text("The clipboard", text, separator="\t")
    if len(sheet.rows) + (-1 if has_header else first_row) > MOST_TYPED_ROWS:
        raise FileError(f"This table holds up to {MOST_TYPED_ROWS} rows. Use a parts list for more.")
    if has_header:
        inputs = ListInputs(model, list_from_sheet(model, sheet), {}, time_unit)
        typed = [inputs.as_typed_in_form(row) for row in range(len(inputs.parts.rows))]
        in_table = {name for name, declared in model.parameters.items() if is_in_table(model, declared)}
        fields: dict[str, str] = {}
        for name, cell in (
            (name, cell) for row in typed for name, cell in row.items() if cell and name not in in_table
        ):
            if fields.setdefault(name, cell) != cell:
                raise FileError(f"The rows differ in {name}, which one case shares. Paste them as a parts list.")
        return tuple({name: cell for name, cell in row.items() if name in in_table} for row in typed), fields
    widest = max(map(len, sheet.rows))
    if widest > len(names):
        raise FileError(f"The clipboard has {widest} columns, and {len(names)} fit from here. Copy the headings too.")
    result = [dict(row) for row in rows]
    for line, cells in zip(sheet.lines, sheet.rows, strict=True):
        result += [{} for _ in range(first_row + line - len(result))]
        result[first_row + line - 1].update(zip(names, (*cells, *[""] * (widest - len(cells))), strict=False))
    return tuple(result), {}
