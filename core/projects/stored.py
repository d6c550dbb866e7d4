"""Checks on what a project file holds. Each raises ValueError, saying what is wrong."""

from typing import Any, TypeVar

from core.basics.units import DAYS_IN
from core.data.data_set import DataColumn, DataTable
from core.data.meanings import inputs_of
from core.files.headers import Match
from core.files.sheet import check_size
from core.modelling.model import AnyModel
from core.models import MODELS

T = TypeVar("T")


def need(condition: object, what: str) -> None:
    if not condition:
        raise ValueError(what)


def part(stored: Any, key: str, kind: type[T]) -> T:
    value = stored.get(key) if isinstance(stored, dict) else None
    if not isinstance(value, kind):
        raise ValueError(f'"{key}" is missing or of the wrong kind')
    return value


def is_texts(cells: Any) -> bool:
    return isinstance(cells, list) and set(map(type, cells)) <= {str}


def model_named(name: str) -> AnyModel:
    need(name in MODELS, f'there is no tab "{name}"')
    return MODELS[name]


def stored_match(model: AnyModel, stored: Any) -> Match:
    need(is_texts(stored) and len(stored) == 3 and stored[0] in ("", *inputs_of(model)), "a column is not known")
    need(stored[1].strip("% ") in ("", "?", *DAYS_IN), "a column's unit is not known")
    return Match(*stored)


def stored_table(name: str, columns: list[DataColumn], stored: Any) -> DataTable:
    rows = part(stored, "rows", list)
    check_size(name, len(rows), len(columns), len(rows) * len(columns))
    need(
        all(isinstance(row, list) and row and type(row[0]) is int and is_texts(row[1:]) for row in rows),
        "a table's rows are faulty",
    )
    need(stored.get("decimal_mark") in (".", ",", None), "a table's decimal mark is not known")
    return DataTable(
        tuple(columns), tuple(tuple(row[1:]) for row in rows), tuple(row[0] for row in rows), stored.get("decimal_mark")
    )
