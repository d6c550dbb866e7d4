"""Results as plain data. The window, the exports and the printed brief all draw from these."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import ne
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from core.basics.units import Units, amount, percent, rounded

MENTION = "\u2063"  # invisible
Cell = float | int | str | None
Numbers = Sequence[float] | NDArray[Any]
_PLAIN_TYPES = {float, int, str, type(None)}
Style = Literal["number", "money", "share"]


@dataclass(frozen=True)
class Figure:
    label: str
    text: str
    is_technical: bool = False  # a brief keeps it off its first page


@dataclass(frozen=True)
class Series:
    label: str
    x: Numbers
    y: Numbers
    style: Literal["line", "dots", "steps", "bars"] = "line"


@dataclass(frozen=True)
class Mark:
    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    marks: tuple[Mark, ...] = ()
    log_y: bool = False
    categories: tuple[str, ...] = ()  # names the rows of a sideways bar chart
    picks: tuple[str, ...] = ()  # a click sets the first of these inputs to the x under it, and empties the others
    is_diagram: bool = False  # its lines and marks are drawn without axes


@dataclass(frozen=True)
class Column:
    label: str
    values: Sequence[Cell] | NDArray[Any]
    style: Style = "number"
    infinite: str = "no limit"
    name: str = ""  # the heading in files, where it differs from the label
    totalled: bool = False
    is_technical: bool = False  # a brief leaves it out

    def cell(self, row: int) -> Cell:
        value = self.values[row]
        cell: Cell = value.item() if isinstance(value, np.generic) else value
        return None if isinstance(cell, float) and math.isnan(cell) else cell

    def cells(self, rows: Sequence[int]) -> Sequence[Cell]:
        """As `cell`, for many rows."""
        is_run = isinstance(rows, range) and rows.step == 1
        values = self.values[rows[0] : rows[-1] + 1] if is_run else [self.values[row] for row in rows]
        values = values.tolist() if isinstance(values, np.ndarray) else values
        is_plain = set(map(type, values)) <= _PLAIN_TYPES and not any(map(ne, values, values))
        return values if is_plain else list(map(self.cell, rows))

    def text(self, row: int) -> str:
        value = self.cell(row)
        if value is None or isinstance(value, str):
            return value or ""
        if math.isinf(value):
            return self.infinite
        if self.style == "number":
            return rounded(value, 5)
        return amount(value) if self.style == "money" else percent(value)

    def sort_order(self, descending: bool) -> NDArray[np.int64]:
        """Numbers first, then text, and empty cells last in either direction."""
        keys = np.array([np.nan if isinstance(value, str) else value for value in self.values], dtype=float)
        order = np.argsort(-keys if descending else keys, kind="stable")[: np.count_nonzero(~np.isnan(keys))]
        words = {row: value.casefold() for row, value in enumerate(self.values) if value and isinstance(value, str)}
        empty = np.isnan(keys)
        empty[list(words)] = False
        by_word = np.array(sorted(words, key=words.__getitem__, reverse=descending), dtype=np.int64)
        return np.concatenate((order, by_word, np.flatnonzero(empty)))


@dataclass(frozen=True)
class Table:
    title: str
    columns: tuple[Column, ...]
    best_row: int | None = None
    caption: str = ""  # printed above it in a brief
    is_to_do: bool = False  # it lists what the plan asks for, so a brief prints it whole
    is_summary: bool = False  # a brief prints it after those
    is_for_workbook: bool = False  # it is to work from, so the workbook has it, though the PDF does not
    depths: Sequence[int] = ()  # in a tree: how far each row is set in, under the row above that is set in less

    @property
    def row_count(self) -> int:
        return len(self.columns[0].values) if self.columns else 0


@dataclass(frozen=True)
class Report:
    advice: str
    figures: tuple[Figure, ...] = ()
    plots: tuple[Plot, ...] = ()
    tables: tuple[Table, ...] = ()
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # worth saying, but no reason for doubt
    recommendation: str = ""  # for a brief, where the advice alone would not stand without the screen


def mention(item: str) -> str:
    """An item in a sentence, marked so that its name can be put beside it."""
    return f"{MENTION}{item}{MENTION}"


def table_of_rows(
    title: str,
    headings: Sequence[str | tuple[str, Style]],
    rows: Sequence[Sequence[Cell]],
    best_row: int | None = None,
) -> Table:
    columns = []
    for index, heading in enumerate(headings):
        values = [row[index] for row in rows]
        columns.append(Column(heading, values) if isinstance(heading, str) else Column(heading[0], values, heading[1]))
    return Table(title, tuple(columns), best_row)


def _sum_of(label: str) -> str:
    return label.replace("for one unit", "for one unit of each") if "for one unit" in label else f"{label}, in all"


def totals_of(table: Table, kept: NDArray[np.bool_], units: Units) -> tuple[Figure, ...]:
    sums = (
        (each, float(np.nansum(np.array(each.values, dtype=float)[kept]))) for each in table.columns if each.totalled
    )
    return tuple(
        Figure(_sum_of(column.label), units.money(total) if column.style == "money" else rounded(total))
        for column, total in sums
    )


def spread(low: int, high: int, most: int, *include: int) -> NDArray[np.int64]:
    """All whole numbers from low to high, or `most` of them evenly apart."""
    points = np.linspace(low, high, min(most, high - low + 1)).round()
    return np.unique(np.append(points, include)).astype(np.int64)
