"""Which column names the item, judged by what the columns hold as well as by their headings."""

from core.basics.numbers import tidy
from core.data.data_set import DataTable
from core.data.meanings import header_reader, is_result_heading, with_meaning
from core.files.contents import is_line_numbers, may_name_items
from core.files.headers import Match
from core.modelling.model import AnyModel


def _candidates(model: AnyModel, table: DataTable) -> list[int]:
    """The likeliest first."""
    places = [
        place
        for place, column in enumerate(table.columns[:40])
        if column.meaning(model).name in ("", "item_name") and not is_result_heading(model, column.heading)
    ]
    reader = header_reader(model)
    places.sort(key=lambda place: reader.match(table.header[place]).name != "item")
    return [
        place
        for place in places
        if reader.match(table.header[place]).name == "item" or may_name_items(table.cells(place))
    ]


def with_item_judged(model: AnyModel, table: DataTable) -> DataTable:
    """A line number is not the item, and names under a blank first heading are."""
    places, reader = table.places(model), header_reader(model)
    if "item" not in places:
        is_corner = table.columns and not table.header[0] and may_name_items(table.cells(0))
        doubt = "It has no heading, but stands first and holds names."
        return with_meaning(table, 0, model, Match("item", doubt=doubt)) if is_corner else table
    if is_line_numbers(table.cells(places["item"])):
        for place in _candidates(model, table):
            cells = table.cells(place)
            is_repeated_by_base = "base" in places and len(set(cells)) < len(cells) and place == places.get("item_name")
            if not is_line_numbers(cells) and (reader.match(table.header[place]).name == "item" or is_repeated_by_base):
                doubt = f'"{table.header[places["item"]]}" only numbers the lines.'
                table = with_meaning(table, places["item"], model, Match())
                return with_meaning(table, place, model, Match("item", doubt=doubt))
    return table


def possible_item(model: AnyModel, table: DataTable) -> int | None:
    """Where rows that name no item would all be taken as the bases of one, a column that may tell them apart."""
    places = table.places(model)
    if not model.is_by_site or "item" in places or len(table.rows) < 2:
        return None
    if "base" in places and len(set(map(tidy, table.cells(places["base"])))) == len(table.rows):
        return None
    return next(iter(_candidates(model, table)), None)
