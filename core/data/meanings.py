"""What a data set's columns mean to one model. Each tab reads them for itself."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cache

from core.basics.numbers import tidy
from core.data.data_set import SITES, DataColumn, DataSet, DataTable
from core.data.site_columns import with_site_columns
from core.files.headers import UNKNOWN_UNIT, HeaderReader, Match, time_units_in
from core.modelling import facts
from core.modelling.model import AnyModel, Output
from core.modelling.parameters import ITEM, Parameter, simplified
from core.models import MODELS

NAME = Parameter(
    name="item_name", label="Name", help="Shown beside the stock number.", default="", fact=facts.NAME, is_source=True
)
SITE = Parameter(name="base", label="Base", help="The name of the base.", default="", fact=facts.SITE, is_source=True)
TIME_UNIT = Parameter(name="time_unit", label="Time unit", help="The unit of every time and rate that names none.")
CAUTION = Parameter(
    name="record_warning", label="Warning from the records", help="Repeated as a warning on its row.", default=""
)
RECORD_RANGE = Parameter(
    name="record_range",
    label="Range from the records",
    help="How sure an estimate from records is. It is printed in the brief.",
    default="",
    is_source=True,
)


@cache
def inputs_of(model: AnyModel) -> dict[str, Parameter]:
    """Everything that a column can be read as."""
    timed = (TIME_UNIT,) * model.has_time_unit
    return {each.name: each for each in (ITEM, NAME, SITE, *model.inputs.values(), *timed, CAUTION, RECORD_RANGE)}


def input_for(model: AnyModel, key: str) -> Parameter | None:
    """The model's input for a fact, whatever the model calls it."""
    return next((each for each in inputs_of(model).values() if each.fact and each.fact.key == key), None)


def outputs_of(model: AnyModel) -> tuple[Output, ...]:
    return (
        *model.outputs,
        Output("current_cost", f"{model.words.cost}, today", "money", totalled=True, optional=True),
        Output("current_service", f"{model.words.service}, today", "share", optional=True),
        Output("saving", "Saving", "money", totalled=True, optional=True),
        Output("saving_rank", "Rank by saving", optional=True),
    )


@cache
def result_names(model: AnyModel) -> frozenset[str]:
    return frozenset({"status", "message", "advice", *(each.name for each in outputs_of(model))} - {*model.parameters})


def is_result_heading(model: AnyModel, heading: str) -> bool:
    return heading in result_names(model) or heading.startswith("simulated_")


@cache
def header_reader(model: AnyModel) -> HeaderReader:
    return HeaderReader(inputs_of(model).values(), result_names(model))


def matches_of(model: AnyModel, header: Sequence[str], sites: Collection[str] = ()) -> tuple[Match, ...]:
    """By the headings alone."""
    reader = header_reader(model)
    matches = list(reader.matches(header))
    for place, match in enumerate(matches):
        if match.name == "mtbf" and match.unit not in ("", UNKNOWN_UNIT):  # in months, say: that is calendar time
            is_free = all(each.name != "mean_life" for each in matches)
            matches[place] = Match("mean_life", match.unit) if is_free else Match()
    return with_site_columns(reader, header, matches, sites)


def _twin(declared: Parameter, model: AnyModel) -> str:
    """The input of another model that is the same thing, if it has one."""
    if declared.fact:
        found = input_for(model, declared.fact.key)
    else:
        found = inputs_of(model).get(declared.name)
        found = found if found and found.label == declared.label else None
    return found.name if found else ""


def _taken_over(column: DataColumn, model: AnyModel, own: Match) -> Match:
    """Where another tab reads the column, or was told not to, that settles it."""
    read = [(inputs_of(MODELS[name])[match.name], match) for name, match in column.meanings.items() if match.name]
    for declared, match in read:
        if twin := _twin(declared, model):
            return replace(match, name=twin, doubt="")
    passed_over = (
        inputs_of(MODELS[name]).get(header_reader(MODELS[name]).match(column.heading).name) for name in column.meanings
    )
    return Match() if read or any(each and _twin(each, model) == own.name for each in passed_over) else own


def site_names(data: DataSet, model: AnyModel) -> list[str]:
    table = data.tables.get(SITES)
    place = table.places(model).get("base") if table else None
    return [name for name in table.cells(place) if name] if table and place is not None else []


def settled_table(table: DataTable, model: AnyModel, sites: Collection[str] = ()) -> DataTable:
    if all(model.name in column.meanings for column in table.columns):
        return table
    taken = {(match.name, match.site) for column in table.columns if (match := column.meaning(model)).name}
    columns = []
    for column, own in zip(table.columns, matches_of(model, table.header, sites), strict=True):
        if model.name not in column.meanings:
            match = _taken_over(column, model, own)
            match = Match() if (match.name, match.site) in taken else match
            column = replace(column, meanings={**column.meanings, model.name: match})
        columns.append(column)
    return replace(table, columns=tuple(columns))


def settled(data: DataSet, model: AnyModel) -> DataSet:
    """With a meaning on this model's tab for every column. Those that it has already stay."""
    for role in sorted(data.tables, key=lambda role: role != SITES):  # the sites' names may stand in other headings
        table = settled_table(data.tables[role], model, site_names(data, model))
        data = data if table is data.tables[role] else data.with_table(role, table)
    return data


def with_meaning(table: DataTable, place: int, model: AnyModel, match: Match) -> DataTable:
    """The user says what a column holds. Tabs that read it as the same thing follow, when they next look."""
    column = table.columns[place]
    was = column.meaning(model).name
    kept = {
        name: other
        for name, other in column.meanings.items()
        if other.name and not (was and _twin(inputs_of(model)[was], MODELS[name]) == other.name)
    }
    changed = replace(column, meanings={**kept, model.name: match})
    return replace(table, columns=(*table.columns[:place], changed, *table.columns[place + 1 :]))


def with_calendar_mtbf(table: DataTable, model: AnyModel, time_unit: str) -> DataTable:
    """For data that states no use: on a tab that takes a mean life, an MTBF that is not in hours is that life.

    One in hours is operating hours, and needs a use, unless hours are the unit of all times.
    """
    places = table.places(model)
    if "mean_life" not in model.parameters or "mean_life" in places or "mtbf" not in places:
        return table
    column = table.columns[places["mtbf"]]
    heading, unit = column.heading, column.meaning(model).unit
    in_hours = "hour" in time_units_in(heading) or "fh" in simplified(heading)
    if in_hours and time_unit != "hour":
        return table
    doubt = f"It is read as calendar time, in {time_unit}s. Operating hours need the hours that a system runs too."
    return with_meaning(
        table, places["mtbf"], model, Match("mean_life", unit * ("cycles" not in tidy(heading)), "", doubt)
    )
