"""A parts list: rows as they were typed, with the meaning of each column."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from core.basics.errors import FileError
from core.basics.numbers import first_quoted, quoted, read_number, tidy
from core.basics.units import DAYS_IN, time_unit_named
from core.files.headers import UNKNOWN_UNIT, HeaderReader, Match
from core.files.opening import open_sheet
from core.files.sheet import ROWS_ABOVE_HEADER, Row, Sheet
from core.modelling.model import AnyModel
from core.modelling.parameters import ITEM, Parameter, simplified

TIME_UNIT = Parameter(name="time_unit", label="Time unit", help="The unit of every time and rate that names none.")
CAUTION = Parameter(
    name="record_warning", label="Warning from the records", help="Repeated as a warning on its row.", default=""
)
ROW_REPORT = ("status", "message", "advice")


@dataclass(frozen=True)
class PartsList:
    name: str
    header: Row
    rows: tuple[Row, ...]
    lines: tuple[int, ...]
    matches: tuple[Match, ...]
    decimal: str | None

    @property
    def places(self) -> dict[str, int]:
        return {match.name: place for place, match in enumerate(self.matches) if match.name}

    def cells(self, place: int) -> list[str]:
        return [row[place] if place < len(row) else "" for row in self.rows]


def columns_of(model: AnyModel) -> dict[str, Parameter]:
    """Every column that a list for this model can have."""
    return {
        "item": ITEM,
        **model.parameters,
        **({"time_unit": TIME_UNIT} if model.has_time_unit else {}),
        CAUTION.name: CAUTION,
    }


def names_the_item(heading: str) -> bool:
    return simplified(heading) in ("name", "description", "nomenclature", "itemname", "partname")


def result_names(model: AnyModel) -> set[str]:
    return {*ROW_REPORT, *(output.name for output in model.all_outputs)} - set(model.parameters)


@cache
def header_reader(model: AnyModel) -> HeaderReader:
    return HeaderReader(columns_of(model).values(), result_names(model))


def number_cells(model: AnyModel, rows: Iterable[Row], matches: tuple[Match, ...]) -> set[str]:
    columns = columns_of(model)
    places = [place for place, match in enumerate(matches) if match.name and columns[match.name].quantity]
    return {row[place] for row in rows for place in places if place < len(row)}


def list_from_sheet(model: AnyModel, sheet: Sheet) -> PartsList:
    reader = header_reader(model)
    header_row = sheet.header_row(reader.score)
    header, (rows, lines) = sheet.rows[header_row], sheet.body(header_row)
    if not rows:
        raise FileError(f"{sheet.name} has no rows under its header.")
    if sheet.tab:  # in a workbook, cells can't slip sideways, so a column without a heading is only that
        header += ("",) * (max(map(len, rows)) - len(header))
    matches = reader.matches(header)
    return PartsList(sheet.name, header, rows, lines, matches, sheet.decimal_of(number_cells(model, rows, matches)))


def open_list_sheet(model: AnyModel, path: Path, tab: str | None = None, encoding: str | None = None) -> Sheet:
    return open_sheet(path, header_reader(model).score, tab, encoding)


def likeliest_model(path: Path, models: Sequence[AnyModel]) -> AnyModel:
    """The model that knows most of a file's headings. The first one keeps a near tie."""
    sheet = open_sheet(path, lambda row: max(header_reader(model).score(row) for model in models))
    scores = [max(map(header_reader(model).score, sheet.rows[:ROWS_ABOVE_HEADER])) for model in models]
    return models[0] if max(scores) <= scores[0] + 1 else models[scores.index(max(scores))]


def time_unit_of(parts: PartsList) -> str | None:
    """The unit that the list's own time_unit column gives."""
    place = parts.places.get("time_unit")
    typed = set(parts.cells(place)) - {""} if place is not None else set()
    named = {time_unit_named(text) for text in typed}
    if None in named or len(named) > 1:
        found = ", ".join(quoted(text) for text in sorted(typed)[:3])
        raise FileError(f"The time unit column has {found}. Use one of {', '.join(DAYS_IN)} for the whole list.")
    return named.pop() if named else None


def _looks_like_shares(cells: Iterable[str]) -> bool:
    values = []
    for cell in set(cells):
        try:
            values += [typed.value] if not (typed := read_number(cell)).rest else []
        except ValueError:
            continue
    return 0 < max(values, default=0) <= 1


def check_columns(parts: PartsList) -> None:
    """Refuse a matching under which numbers could be misread."""
    for place, match in enumerate(parts.matches):
        heading = quoted(parts.header[place])
        if match.name and parts.places[match.name] != place:
            other = quoted(parts.header[parts.places[match.name]])
            raise FileError(f"The columns {heading} and {other} both give {match.name}. Keep one of them.")
        if match.unit == UNKNOWN_UNIT:
            raise FileError(f"The unit in the heading {heading} is not understood. Use hours to years, % or none.")
        if "%" in match.unit and _looks_like_shares(parts.cells(place)):
            raise FileError(
                f"The heading {heading} says percent, but no value is above 1, so they may be shares. "
                "Take the % out of the heading, or put it in the cells."
            )
    time_unit_of(parts)


def reading_notes(model: AnyModel, parts: PartsList, time_unit: str) -> list[str]:
    """What the user should know of how the list is read."""
    notes, columns = [], columns_of(model)
    pairs = list(zip(parts.header, parts.matches, strict=True))
    unread = [
        heading
        for heading, match in pairs
        if heading and not match.name and heading not in result_names(model) and not heading.startswith("simulated_")
    ]
    if unread:
        notes.append(f"Carried through unread: {first_quoted(unread)}.")
    timed = [
        (heading, match, each) for heading, match in pairs if match.name and (each := columns[match.name].quantity)
    ]
    with_unit = [(heading, each) for heading, match, each in timed if match.unit.strip("%? ")]
    bare = [quoted(heading) for heading, match, each in timed if each.time_power and not match.unit.strip("% ")]
    if with_unit and bare and "time_unit" not in parts.places:
        notes.append(f"Read in {time_unit}s, as they name no time unit: {', '.join(bare)}.")
    notes += [
        f"The time unit of {quoted(heading)} is not used: the numbers are read as they stand."
        for heading, each in with_unit
        if not each.time_power
    ]
    if "item" in parts.places and any(
        re.fullmatch(r"\d[.,]\d+E\+\d\d", cell) for cell in parts.cells(parts.places["item"])
    ):
        notes.append(
            "Some stock numbers look like 5.96E+12: a spreadsheet has cut their digits. Format that column as text."
        )
    items = (
        [item for item in parts.cells(parts.places["item"]) if item]
        if "item" in parts.places and not model.level
        else []
    )
    if len(set(items)) < len(items):
        notes.append(
            f"Some items stand more than once, such as {quoted(Counter(items).most_common(1)[0][0])}. "
            "Each row is solved and counted."
        )
    for name in ("item", "base") if model.level else ():
        spellings: dict[str, str] = {}
        for text in dict.fromkeys(parts.cells(parts.places[name])) if name in parts.places else ():
            if tidy(first := spellings.setdefault(simplified(text), text)) != tidy(text):
                notes.append(
                    f"{quoted(first)} and {quoted(text)} count as different. If they are one {name}, spell them alike."
                )
                break
    return notes
