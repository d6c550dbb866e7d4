"""From a file's sheets to the tables of a data set."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace

from core.basics.errors import FileError
from core.basics.numbers import quoted
from core.basics.units import DAYS_IN, time_unit_named
from core.data.data_set import BY_SITE, ITEMS, SITES, DataColumn, DataSet, DataTable, usual_time_unit
from core.data.meanings import (
    header_reader,
    inputs_of,
    settled_table,
    site_names,
    with_calendar_mtbf,
    with_meaning,
)
from core.data.mixed_money import check_one_currency
from core.data.naming import with_item_judged
from core.data.qualifiers import with_qualifiers
from core.files.choices import NO_CHOICES, Choices
from core.files.export import READ_BACK_SHEET
from core.files.headers import Match
from core.files.layout import layout_of, with_groups_filled
from core.files.sheet import Row, Sheet, with_one_reading
from core.modelling.model import AnyModel
from core.modelling.parameters import Level


@dataclass(frozen=True)
class Part:
    """One sheet of a file, and what it becomes."""

    sheet: Sheet
    table: DataTable
    notes: tuple[str, ...]
    role: str = ""  # empty: it is left out
    header: Row = ()  # as the file has it, before any scale was worked into the cells
    trouble: str = ""  # why it can't be used


def with_decimal(table: DataTable, model: AnyModel, sheet: Sheet, chosen: str | None = None) -> DataTable:
    """With the mark that the user chose, or else that its columns of numbers show."""
    inputs = inputs_of(model)
    names = (column.meaning(model).name for column in table.columns)
    places = {place for place, name in enumerate(names) if name and inputs[name].quantity}
    mark = chosen or sheet.decimal_of(row[place] for row in table.rows for place in places if place < len(row))
    if mark == "." or not sheet.tab:
        return replace(table, decimal=mark)
    # Other columns may be read as numbers later, but a name must stay as it is.
    names_at = {table.places(model).get(name) for name in ("item", "base")}
    rows = tuple(
        tuple(cell if place in names_at else with_one_reading(cell) for place, cell in enumerate(row))
        for row in table.rows
    )
    return replace(table, decimal=mark, rows=rows)


def _with_columns_said(table: DataTable, model: AnyModel, choices: Choices) -> DataTable:
    said = choices.matches(header_reader(model), table.header)
    taken = {match.name for match in said.values()}
    for place, column in enumerate(table.columns):
        if place in said or column.meaning(model).name in taken - {""}:
            table = with_meaning(table, place, model, said.get(place, Match()))
    return table


def part_of(model: AnyModel, sheet: Sheet, sites: Sequence[str] = (), choices: Choices = NO_CHOICES) -> Part:
    layout = layout_of(sheet, header_reader(model), None, choices.skip_hidden)
    table = settled_table(DataTable(tuple(map(DataColumn, layout.header)), layout.rows, layout.lines), model, sites)
    table = _with_columns_said(with_item_judged(model, table), model, choices)
    places = table.places(model)
    if "item" in places and "base" in places:
        layout = with_groups_filled(layout, places["item"], [places["item_name"]] if "item_name" in places else [])
        layout = with_groups_filled(layout, places["base"])
    table = replace(table, rows=layout.rows, lines=layout.lines)
    table = replace(table, decimal=with_decimal(table, model, sheet, choices.decimal).decimal)
    table, notes, trouble = with_qualifiers(model, table, choices.matches(header_reader(model), table.header))
    table = with_decimal(table, model, sheet, choices.decimal or table.decimal)
    return Part(sheet, table, (*sheet.notes, *layout.notes, *notes), "", layout.header, layout.trouble or trouble)


def check_parts(model: AnyModel, parts: Sequence[Part], one_currency: bool, replaced: Container[str] = ()) -> None:
    """Raises FileError where the sheets that are used would give wrong numbers."""
    used = [part for part in parts if part.role]
    if trouble := next((part.trouble for part in used if part.trouble), ""):
        raise FileError(trouble)
    if not one_currency:
        check_one_currency(model, (part.table for part in used), replaced)


def _numbers_read(model: AnyModel, table: DataTable) -> set[str]:
    names = {column.meaning(model).name for column in table.columns}
    return {name for name in names if name and inputs_of(model)[name].quantity}


def _likely_role(model: AnyModel, table: DataTable) -> str:
    places, numbers = table.places(model), [inputs_of(model)[name] for name in _numbers_read(model, table)]
    of_sites = [bool(each.fact and each.fact.of_site) for each in numbers]
    of_items = any(each.level == Level.ITEM and each.fact for each in numbers) or any(each.records for each in numbers)
    if "item" not in places and not of_items and (any(of_sites) if "base" in places else numbers and all(of_sites)):
        return SITES
    return BY_SITE if "base" in places else ITEMS


def as_sites(model: AnyModel, table: DataTable) -> DataTable:
    """In a table of sites, a first column of names is the base, whatever its heading."""
    if (
        "base" in table.places(model)
        or not table.columns
        or _numbers_read(model, replace(table, columns=table.columns[:1]))
    ):
        return table
    return with_meaning(table, 0, model, Match("base", doubt="It is taken to name the base, as no other column does."))


def sites_part(model: AnyModel, sheets: Sequence[Sheet], choices: Choices) -> Part:
    """Of a file that is said to hold the sites."""
    parts = [replace(part_of(model, sheet, (), choices), role=SITES) for sheet in sheets]
    best = max(parts, key=lambda part: (_likely_role(model, part.table) == SITES, len(part.table.places(model))))
    if not best.table.rows:
        raise FileError(f"{best.sheet.title} has no rows under its header.")
    return replace(best, table=as_sites(model, best.table))


def parts_of(
    model: AnyModel,
    sheets: Sequence[Sheet],
    sites: Sequence[str] = (),
    choices: Choices = NO_CHOICES,
    is_ledger: Callable[[Part], bool] = lambda _: False,
) -> list[Part]:
    """The sheet with most known headings leads. Another joins it if its role is free and it adds numbers.

    A ledger has the headings of a list of stock, but is used only if there is nothing else.
    """
    sheets = [sheet for sheet in sheets if sheet.tab == READ_BACK_SHEET] or sheets
    parts = [part_of(model, sheet, sites, choices) for sheet in sheets]
    roles = [_likely_role(model, part.table) for part in parts]
    scores = [sheet.best_score(header_reader(model).score) for sheet in sheets]
    ranked = sorted(
        [index for index, part in enumerate(parts) if not is_ledger(part)] or range(len(parts)),
        key=lambda index: (not parts[index].table.rows, roles[index] == SITES, -scores[index]),
    )
    lead = parts[ranked[0]]
    if not lead.table.rows:
        raise FileError(f"{lead.sheet.title} has no rows under its header.")
    taken = {roles[ranked[0]]: ranked[0]}
    for index in ranked[1:]:
        numbers, table = _numbers_read(model, parts[index].table), parts[index].table
        adds = numbers if roles[index] == BY_SITE else numbers - _numbers_read(model, lead.table)
        if adds and table.rows and (roles[index] == SITES or "item" in table.places(model)):
            taken.setdefault(roles[index], index)
    if SITES in taken:
        found = as_sites(model, parts[taken[SITES]].table)
        names = site_names(DataSet("", {SITES: found}, ""), model)
        parts[taken[SITES]] = replace(parts[taken[SITES]], table=found)
        if ITEMS in taken:  # its headings may name those sites
            parts[taken[ITEMS]] = part_of(model, sheets[taken[ITEMS]], names, choices)
    elif len(taken) == 1 and not (model.is_by_site or sites):  # each row is then a case of its own
        taken = {ITEMS: ranked[0]}
    role_of = {index: role for role, index in taken.items()}
    return [replace(part, role=role_of.get(index, "")) for index, part in enumerate(parts)]


def own_time_unit(model: AnyModel, table: DataTable) -> str | None:
    """The unit that a table's own time_unit column gives."""
    place = table.places(model).get("time_unit")
    typed = set(table.cells(place)) - {""} if place is not None else set()
    named = {time_unit_named(text) for text in typed}
    if None in named or len(named) > 1:
        found = ", ".join(quoted(text) for text in sorted(typed)[:3])
        raise FileError(f"The time unit column has {found}. Use one of {', '.join(DAYS_IN)} for the whole list.")
    return named.pop() if named else None


def time_unit_of(model: AnyModel, parts: Sequence[Part]) -> str:
    own = (own_time_unit(model, part.table) for part in parts if part.role)
    return next(filter(None, own), usual_time_unit(model))


def with_lives_settled(model: AnyModel, parts: Sequence[Part], time_unit: str, has_use: bool = False) -> list[Part]:
    if has_use or any("operating_hours" in _numbers_read(model, part.table) for part in parts if part.role):
        return list(parts)
    return [replace(part, table=with_calendar_mtbf(part.table, model, time_unit)) for part in parts]


def with_parts(data: DataSet, parts: Sequence[Part]) -> DataSet:
    """Each part takes the place of the table of its role."""
    for part in parts:
        if part.role:
            data = replace(data, currency=data.currency or part.sheet.currency).with_table(part.role, part.table)
    return data


def likeliest_model(sheets: Sequence[Sheet], models: Sequence[AnyModel]) -> AnyModel:
    """The model that knows most of a file's headings. The first one keeps a near tie."""
    scores = [max(sheet.best_score(header_reader(model).score) for sheet in sheets) for model in models]
    return models[0] if max(scores) <= scores[0] + 1 else models[scores.index(max(scores))]
