"""A project as one readable JSON file. docs/files.md describes the format."""

import json
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from itertools import chain, repeat
from pathlib import Path
from typing import Any

from core.basics.errors import FileError, InputError
from core.basics.progress import Progress, silent
from core.basics.units import DAYS_IN
from core.data.data_set import TABLE_TITLES, DataColumn, DataSet, DataTable, value_key
from core.data.meanings import inputs_of
from core.data.what_ifs import Change, WhatIf, read_step
from core.files.atomic import read_bytes, write_whole
from core.modelling.model import AnyModel
from core.models import MODELS
from core.projects.cover import Cover
from core.projects.format_1 import project_of_format_1
from core.projects.project import LONGEST_CURRENCY, Project, TabState, with_every_tab
from core.projects.stored import is_texts, model_named, need, part, stored_match, stored_table

FORMAT, VERSION, SUFFIX = "rotable-project", 2, ".rotable"
MOST_BYTES = 200_000_000
_compact = json.JSONEncoder(ensure_ascii=False).encode


def is_project(path: Path) -> bool:
    return path.suffix.lower() in (SUFFIX, ".json")


def _laid_out(value: Any, progress: Progress, indent: str = "") -> Iterator[str]:
    """Indented, but with each row or column of a table on one line."""
    if not (value and isinstance(value, dict | list)):
        progress(0)
        yield _compact(value)
        return
    inner, (before, end) = indent + "  ", ("{", "}") if isinstance(value, dict) else ("[", "]")
    named = (
        ((f"{_compact(key)}: ", each) for key, each in value.items())
        if isinstance(value, dict)
        else zip(repeat(""), value)
    )
    for name, each in named:
        yield f"{before}\n{inner}{name}"
        yield from _laid_out(each, progress, inner)
        before = ","
    yield f"\n{indent}{end}"


def _table_stored(table: DataTable) -> dict[str, Any]:
    return {
        "decimal_mark": table.decimal,
        "columns": [
            (column.heading, {name: (match.name, match.unit, match.site) for name, match in column.meanings.items()})
            for column in table.columns
        ],
        "rows": [(line, *row) for line, row in zip(table.lines, table.rows, strict=True)],
    }


def _data_stored(data: DataSet) -> dict[str, Any]:
    return {
        "name": data.name,
        "is_example": data.is_example,
        "currency": data.currency,
        "time_unit": data.time_unit,
        "decimal_mark": data.decimal,
        "values": dict(data.values),
        "tables": {role: _table_stored(table) for role, table in data.tables.items()},
    }


def fingerprint(content: bytes) -> str:
    return f"{len(content)} {zlib.crc32(content)} {zlib.adler32(content)}"


def fingerprint_of(path: Path) -> str:
    """Of the file as it is now; empty if there is none."""
    return fingerprint(read_bytes(path, MOST_BYTES)) if path.is_file() else ""


def save_project(path: Path, project: Project, progress: Progress = silent) -> str:
    """Gives the fingerprint of what was written."""
    stored = {
        "format": FORMAT,
        "version": VERSION,
        "currency": project.currency,
        "cover": asdict(project.cover),
        "tabs": {
            name: {
                "data_set": tab.data,
                "brief_title": tab.brief_title,
                "what_ifs": [asdict(each) for each in tab.what_ifs],
            }
            for name, tab in project.tabs.items()
        },
        "data_sets": [_data_stored(each) for each in project.data_sets.values()],
    }
    content = b"".join([piece.encode(errors="backslashreplace") for piece in chain(_laid_out(stored, progress), "\n")])
    if len(content) > MOST_BYTES:
        raise FileError(f"The project is past the limit of {MOST_BYTES // 10**6} MB. Delete a data set, then save.")
    write_whole(path, content)
    return fingerprint(content)


def _currency(stored: Any) -> str:
    currency = part(stored, "currency", str)
    need(len(currency) <= LONGEST_CURRENCY, "the currency symbol is too long")
    return currency


def _column(stored: Any) -> DataColumn:
    need(isinstance(stored, list) and list(map(type, stored)) == [str, dict], "a column is not known")
    return DataColumn(stored[0], {name: stored_match(model_named(name), match) for name, match in stored[1].items()})


def _data(stored: Any) -> DataSet:
    name, values = part(stored, "name", str), part(stored, "values", dict)
    time_unit, decimal = part(stored, "time_unit", str), part(stored, "decimal_mark", str)
    need(time_unit in DAYS_IN, f'"{time_unit}" is not a time unit')
    need(decimal in (".", ","), "the decimal mark is not known")
    known = {value_key(model, each) for model in MODELS.values() for each in inputs_of(model).values()}
    for key, text in values.items():
        need(key in known and isinstance(text, str), f'"{key}" is not an input, or is not text')
    data = DataSet(name, {}, time_unit, values, decimal, part(stored, "is_example", bool), _currency(stored))
    for role, table in part(stored, "tables", dict).items():
        need(role in TABLE_TITLES, f'there is no table "{role}"')
        data = data.with_table(
            role, stored_table(name, [_column(each) for each in part(table, "columns", list)], table)
        )
    return data


def _change(model: AnyModel, stored: Any) -> Change:
    name, text, rows = part(stored, "name", str), part(stored, "text", str), part(stored, "rows", list)
    need(name in model.inputs and all(is_texts(key) and len(key) == 2 for key in rows), "a change is not known")
    try:
        read_step(model.inputs[name], text, "year", ".")
    except InputError as error:
        raise ValueError(error.reason) from None
    return Change(name, text, tuple(map(tuple, rows)))


def _what_if(model: AnyModel, stored: Any) -> WhatIf:
    changes = tuple(_change(model, each) for each in part(stored, "changes", list))
    return WhatIf(part(stored, "name", str), changes, part(stored, "other_data", str), part(stored, "in_brief", bool))


def _project(stored: Mapping[str, Any], currency: str) -> Project:
    listed = [_data(each) for each in part(stored, "data_sets", list)]
    data_sets, tabs = {data.name: data for data in listed}, {}
    need(len(data_sets) == len(listed), "two data sets have one name")
    for name, tab in part(stored, "tabs", dict).items():
        need(part(tab, "data_set", str) in data_sets, f"the data set of {model_named(name).name} is missing")
        what_ifs = tuple(_what_if(model_named(name), each) for each in part(tab, "what_ifs", list))
        tabs[name] = TabState(tab["data_set"], what_ifs, part(tab, "brief_title", str))
    cover = part(stored, "cover", dict)
    return Project(
        data_sets,
        tabs,
        currency,
        Cover(**{name: part(cover, name, type(usual)) for name, usual in asdict(Cover()).items()}),
    )


_READERS = {1: project_of_format_1, VERSION: _project}


def load_project(path: Path) -> Project:
    try:
        stored = json.loads(read_bytes(path, MOST_BYTES))
        if not isinstance(stored, dict) or stored.get("format") != FORMAT:
            raise FileError(f"{path.name} is not a Rotable project.")
        if (version := part(stored, "version", int)) > VERSION:
            raise FileError(f"{path.name} was saved by a newer Rotable (format {version}). Open it with that one.")
        need(version in _READERS, "its version is not known")
        return with_every_tab(_READERS[version](stored, _currency(stored)))
    except (ValueError, RecursionError) as error:
        raise FileError(f"{path.name} is damaged and was left as it is: {str(error)[:200]}.") from None
