"""Doubtful readings of a new table's columns. The preview proposes and marks them; the commands only mention them."""

import re
import statistics
from contextlib import suppress
from dataclasses import replace

from core.basics.numbers import read_number, tidy
from core.basics.units import DAYS_IN
from core.data.data_set import DataTable
from core.data.meanings import header_reader, inputs_of, is_result_heading, with_meaning
from core.data.naming import possible_item
from core.files.headers import Match
from core.modelling import facts
from core.modelling.model import AnyModel

_SAMPLE = 200
_MOST_FLYING_HOURS = 1000  # of one aircraft in a year, that go unquestioned
_OF_ONE_SYSTEM = re.compile(r"each|(per|/) ?(aircraft|a/?c|acft|tail|system|veh|ship|heli|machine|truck)")
_SUPPLY_TIMES = (facts.SHIP_TIME, facts.BASE_REPAIR_TIME, facts.DEPOT_REPAIR_TIME, facts.PURCHASE_LEAD_TIME)


def _bare_numbers(table: DataTable, place: int) -> tuple[list[float], int]:
    """From the first rows: the numbers that name no unit, and how many cells are numbers of any kind."""
    typed = []
    for row in range(min(len(table.rows), _SAMPLE)):
        with suppress(ValueError):
            typed.append(read_number(table.cell(row, place), table.decimal or "."))
    return [each.value for each in typed if not each.rest], len(typed)


def guesses(model: AnyModel, table: DataTable) -> dict[int, Match]:
    """For unread columns whose heading suggests an input that no other column gives."""
    found, inputs = {}, inputs_of(model)
    taken = {column.meaning(model).name for column in table.columns}
    for place, column in enumerate(table.columns):
        if column.meaning(model).name or is_result_heading(model, column.heading):
            continue
        match = header_reader(model).guess(column.heading)
        if (
            match.name
            and match.name not in taken
            and (not inputs[match.name].quantity or _bare_numbers(table, place)[1])
        ):
            taken.add(match.name)
            found[place] = replace(match, doubt="The heading only suggests this.")
    return found


def _with_likely_unit(model: AnyModel, table: DataTable, place: int, time_unit: str) -> Match:
    column = table.columns[place]
    match = column.meaning(model)
    declared = inputs_of(model).get(match.name)
    if not (declared and declared.quantity and declared.quantity.time_power) or match.unit.strip("% "):
        return match
    numbers = [value for value in _bare_numbers(table, place)[0] if value > 0]
    if not numbers or column.heading == declared.name:  # a column's own name is in the time unit, as the manual says
        return match
    usual, unit = statistics.median(numbers), time_unit
    if declared.fact in _SUPPLY_TIMES and usual * DAYS_IN[time_unit] >= (365 if time_unit == "year" else 600):
        unit = "day"
    elif declared.fact is facts.OPERATING_HOURS:
        unit = "month" if usual <= 150 else "year"
    elif declared.fact is facts.CARRYING_CHARGE:
        unit = "year"
    elif declared.fact is facts.MEAN_LIFE and match.doubt and usual * DAYS_IN[time_unit] > 15 * 365:
        return Match("mtbf", doubt="The heading names no unit. Numbers this large are taken as operating hours.")
    words = f"in {unit}s" if declared.quantity.time_power > 0 else f"per {unit}"
    doubt = f"{match.doubt} It names no time unit, and is taken as {words}.".strip()
    return replace(match, unit=f"{match.unit} {unit}".strip(), doubt=doubt)


def _with_doubt_of_hours(model: AnyModel, table: DataTable, place: int) -> Match:
    """A squadron's flying hours are often given for all its aircraft together."""
    match, heading = table.columns[place].meaning(model), tidy(table.columns[place].heading)
    if match.name != facts.OPERATING_HOURS.key or match.unit not in DAYS_IN or _OF_ONE_SYSTEM.search(heading):
        return match
    yearly = max(_bare_numbers(table, place)[0], default=0) * DAYS_IN["year"] / DAYS_IN[match.unit]
    if "total" not in heading and not (yearly > _MOST_FLYING_HOURS and re.search(r"\b(fl|fh\b)", heading)):
        return match
    doubt = "It is taken as the hours of one system. If it is a whole base's, divide it by the systems, under Data."
    return replace(match, doubt=f"{match.doubt} {doubt}".strip())


def with_guesses(model: AnyModel, table: DataTable, time_unit: str) -> DataTable:
    for place, match in guesses(model, table).items():
        table = with_meaning(table, place, model, match)
    if (naming := possible_item(model, table)) is not None:
        table = with_meaning(table, naming, model, Match("item", doubt="No heading names the item, and this may."))
    for place in range(len(table.columns) if "time_unit" not in table.places(model) else 0):
        table = with_meaning(table, place, model, _with_likely_unit(model, table, place, time_unit))
    for place in range(len(table.columns)):
        if (match := _with_doubt_of_hours(model, table, place)).doubt != table.columns[place].meaning(model).doubt:
            table = with_meaning(table, place, model, match)
    return table
