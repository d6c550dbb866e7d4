"""A project as one readable JSON file. docs/files.md describes the format."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from core.basics.errors import FileError
from core.basics.numbers import has_two_readings
from core.basics.units import DAYS_IN
from core.files.atomic import read_bytes, write_whole
from core.files.headers import Match
from core.files.parts_list import PartsList, columns_of
from core.files.sheet import check_size
from core.inputs import Entry, Texts
from core.modelling.model import AnyModel
from core.models import MODELS
from core.pasted_rows import MOST_TYPED_ROWS
from core.projects.project import LONGEST_CURRENCY, NamedCase, Project, TabState, new_project

FORMAT, VERSION, SUFFIX = "rotable-project", 1, ".rotable"
MOST_BYTES = 200_000_000
_SWAP_MARKS = str.maketrans(".,", ",.")
_compact = json.JSONEncoder(ensure_ascii=False).encode
T = TypeVar("T")


def _laid_out(value: Any, indent: str = "") -> str:
    """Indented, but with each row of a list on one line."""
    inner = indent + "  "
    if value and isinstance(value, dict):
        lines = (f"{inner}{_compact(key)}: {_laid_out(each, inner)}" for key, each in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if value and isinstance(value, list):
        return "[\n" + ",\n".join(inner + _laid_out(each, inner) for each in value) + f"\n{indent}]"
    return _compact(value)


def _entry_data(entry: Entry) -> dict[str, Any]:
    return {"time_unit": entry.time_unit, "fields": dict(entry.fields), "rows": [dict(row) for row in entry.rows]}


def _list_data(parts: PartsList) -> dict[str, Any]:
    return {
        "name": parts.name,
        "decimal_mark": parts.decimal,
        "columns": [
            (heading, match.name, match.unit) for heading, match in zip(parts.header, parts.matches, strict=True)
        ],
        "rows": [(line, *row) for line, row in zip(parts.lines, parts.rows, strict=True)],
    }


def save_project(path: Path, project: Project, decimal: str) -> None:
    """`decimal` is the mark under which the fields were typed."""
    tabs = {
        name: {
            **_entry_data(state.entry),
            "parts_list": _list_data(state.parts) if state.parts else None,
            "cases": [{"name": case.name, **_entry_data(case.entry)} for case in state.pinned],
        }
        for name, state in project.tabs.items()
    }
    data = {"format": FORMAT, "version": VERSION, "currency": project.currency, "decimal_mark": decimal, "tabs": tabs}
    content = (_laid_out(data) + "\n").encode(errors="backslashreplace")
    if len(content) > MOST_BYTES:
        raise FileError(f"The project is past the limit of {MOST_BYTES // 10**6} MB. Remove a parts list, then save.")
    write_whole(path, content)


def _need(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(what)


def _part(data: Any, key: str, kind: type[T]) -> T:
    value = data.get(key) if isinstance(data, dict) else None
    if not isinstance(value, kind):
        raise ValueError(f'"{key}" is missing or of the wrong kind')
    return value


def _texts(model: AnyModel, data: Any, other_mark: bool) -> Texts:
    columns = columns_of(model)
    _need(isinstance(data, dict) and all(isinstance(text, str) for text in data.values()), "an input is not text")
    for name, text in data.items():
        _need(name in columns, f'"{name}" is not an input of {model.name}')
        _need(not columns[name].choices or text in ("", *columns[name].choices), f'"{text}" is not a choice of {name}')
    return {
        name: text.translate(_SWAP_MARKS) if other_mark and columns[name].quantity and has_two_readings(text) else text
        for name, text in data.items()
    }


def _entry(model: AnyModel, data: Any, other_mark: bool) -> Entry:
    time_unit, rows = _part(data, "time_unit", str), _part(data, "rows", list)
    _need(time_unit in (DAYS_IN if model.has_time_unit else (model.time_unit,)), f'"{time_unit}" is not a time unit')
    _need(0 < len(rows) <= MOST_TYPED_ROWS if model.level else not rows, f"{model.name} has the wrong number of rows")
    fields = _texts(model, _part(data, "fields", dict), other_mark)
    return Entry(fields, tuple(_texts(model, row, other_mark) for row in rows), time_unit)


def _is_texts(cells: Any) -> bool:
    return isinstance(cells, list) and set(map(type, cells)) <= {str}


def _parts(model: AnyModel, data: Any) -> PartsList:
    name, columns, rows = _part(data, "name", str), _part(data, "columns", list), _part(data, "rows", list)
    check_size(name, len(rows), len(columns), len(rows) * len(columns))
    for column in columns:
        _need(
            _is_texts(column) and len(column) == 3 and column[1] in ("", *columns_of(model)),
            "a list's column is not known",
        )
        _need(column[2].strip("% ") in ("", "?", *DAYS_IN), "a list's unit is not known")
    _need(
        rows and all(isinstance(row, list) and row and type(row[0]) is int and _is_texts(row[1:]) for row in rows),
        "a list's rows are faulty",
    )
    _need(data.get("decimal_mark") in (".", ",", None), "a list's decimal mark is not known")
    return PartsList(
        name,
        tuple(column[0] for column in columns),
        tuple(tuple(row[1:]) for row in rows),
        tuple(row[0] for row in rows),
        tuple(Match(*column[1:]) for column in columns),
        data.get("decimal_mark"),
    )


def _project(data: Mapping[str, Any], decimal: str) -> Project:
    _need(data.get("decimal_mark") in (".", ","), "the decimal mark is not known")
    other_mark, currency = data["decimal_mark"] != decimal, _part(data, "currency", str)
    _need(len(currency) <= LONGEST_CURRENCY, "the currency symbol is too long")
    project = new_project(currency)
    for name, tab in _part(data, "tabs", dict).items():
        _need(name in MODELS, f'there is no tab "{name}"')
        model = MODELS[name]
        entry = _entry(model, tab, other_mark)
        cases = tuple(
            NamedCase(_part(case, "name", str), _entry(model, case, other_mark)) for case in _part(tab, "cases", list)
        )
        parts = None if tab.get("parts_list") is None else _parts(model, tab["parts_list"])
        project = project.with_tab(name, TabState(entry, parts, cases))
    return project


def load_project(path: Path, decimal: str) -> Project:
    """Fields come back meaning the same under `decimal`, whatever mark they were typed under."""
    try:
        data = json.loads(read_bytes(path, MOST_BYTES))
        if not isinstance(data, dict) or data.get("format") != FORMAT:
            raise FileError(f"{path.name} is not a Rotable project.")
        if _part(data, "version", int) > VERSION:
            raise FileError(
                f"{path.name} was saved by a newer Rotable (format {data['version']}). Open it with that one."
            )
        _need(data["version"] == VERSION, "its version is not known")
        return _project(data, decimal)
    except (ValueError, RecursionError) as error:
        raise FileError(f"{path.name} is damaged and was left as it is: {str(error)[:200]}.") from None
