"""Opening format 1, in which each tab had a typed case, perhaps a list, and pinned cases."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from core.basics.errors import InputError
from core.basics.units import DAYS_IN
from core.data.data_set import BY_SITE, ITEMS, DataColumn, DataSet, DataTable, usual_time_unit
from core.data.meanings import NAME, header_reader, inputs_of, with_meaning
from core.data.typed import typed_data
from core.data.what_ifs import WhatIf
from core.files.headers import Match
from core.modelling.example import Texts
from core.modelling.model import AnyModel
from core.modelling.parameters import Role
from core.projects.project import Project, TabState
from core.projects.stored import is_texts, model_named, need, part, stored_match, stored_table


@dataclass(frozen=True)
class _Case:
    fields: Texts
    rows: list[Texts]  # each with the fields
    time_unit: str


def _texts(model: AnyModel, stored: Any) -> Texts:
    inputs = inputs_of(model)
    need(isinstance(stored, dict) and is_texts(list(stored.values())), "an input is not text")
    for name, text in stored.items():
        need(name in inputs, f'"{name}" is not an input of {model.name}')
        need(not inputs[name].choices or text in ("", *inputs[name].choices), f'"{text}" is not a choice of {name}')
    return dict(stored)


def _case(model: AnyModel, stored: Any) -> _Case:
    time_unit, rows = part(stored, "time_unit", str), part(stored, "rows", list)
    need(time_unit in (DAYS_IN if model.has_time_unit else (model.time_unit,)), f'"{time_unit}" is not a time unit')
    need(bool(rows) == model.is_by_site, f"{model.name} has the wrong number of rows")
    fields = _texts(model, part(stored, "fields", dict))
    whole = [{"item": "", "base": "", **fields, **_texts(model, row)} for row in rows] or [{"item": "", **fields}]
    return _Case(fields, list(whole), time_unit if model.has_time_unit else usual_time_unit(model))


def _settled_by(model: AnyModel, table: DataTable) -> set[str]:
    """The inputs that a list gave, or that its own options left unused. The form gave it the rest."""
    places = table.places(model)
    options: dict[str, set[str]] = {}
    if "carrying_charge" in places and not {"holding_from", "ready_holding_cost"} & places.keys():
        options["holding_from"] = {"prices"}
    if "demand_counts" in places and "demand_distribution" not in places:
        options["demand_distribution"] = {"observed"}
    for name, place in places.items():
        if (declared := inputs_of(model)[name]).choices:
            options[name] = set()
            for text in set(table.cells(place)):
                with suppress(InputError):
                    options[name].add(declared.read(text, ""))
    unused = {
        name
        for name, declared in model.parameters.items()
        if declared.when and declared.when[0] in options and options[declared.when[0]].isdisjoint(declared.when[1:])
    }
    return {"item", "base", *places, *options, *unused, *["budget"] * ("target_availability" in places)}


def _list(model: AnyModel, stored: Any, case: _Case, decimal: str) -> DataSet:
    name, columns = part(stored, "name", str), []
    for column in part(stored, "columns", list):
        need(is_texts(column) and len(column) == 3, "a list's column is not known")
        columns.append(DataColumn(column[0], {model.name: stored_match(model, [*column[1:], ""])}))
    table = stored_table(name, columns, stored)
    need(table.rows, "a list has no rows")
    unread = (place for place, column in enumerate(columns) if not column.meaning(model).name)
    if (
        place := next(
            (each for each in unread if header_reader(model).match(table.header[each]).name == NAME.name), None
        )
    ) is not None:
        table = with_meaning(table, place, model, Match(NAME.name))
    data = DataSet(name, {BY_SITE if model.is_by_site else ITEMS: table}, case.time_unit, decimal=decimal)
    settled = _settled_by(model, table)
    for key, text in case.rows[0].items():
        declared = model.parameters.get(key)
        if declared and key not in settled and declared.role in (Role.INPUT, Role.SETTING):
            data = data.with_value(model, declared, text, decimal)
    return data


def project_of_format_1(stored: Mapping[str, Any], currency: str) -> Project:
    decimal = part(stored, "decimal_mark", str)
    need(decimal in (".", ","), "the decimal mark is not known")
    project = Project({}, {}, currency)
    for name, tab in part(stored, "tabs", dict).items():
        model = model_named(name)
        case, pinned = _case(model, tab), []
        for each in part(tab, "cases", list):
            kept = _case(model, each)
            pinned.append(typed_data(model, part(each, "name", str), kept.rows, kept.time_unit, decimal))
        data_sets = [typed_data(model, f"{model.title}: typed case", case.rows, case.time_unit, decimal)]
        if tab.get("parts_list") is not None:
            data_sets.append(_list(model, tab["parts_list"], case, decimal))
        names = []
        for data in (*pinned, *data_sets):
            wanted = f"{data.name} ({model.title})" if data.name in project.data_sets else data.name
            names.append(project.free_name(wanted))
            project = project.with_data(replace(data, name=names[-1]))
        what_ifs = tuple(WhatIf(data.name, (), name) for data, name in zip(pinned, names, strict=False))
        project = project.with_tab(model, TabState(names[-1], what_ifs))
    return project
