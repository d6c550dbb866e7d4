"""Sorting items into kinds. Those of one kind have the same cells filled, at the same sites, with the same choices."""

import re
from collections.abc import Hashable, Sequence

from core.basics.numbers import stands_for_empty
from core.cases.columns import ReadColumn
from core.cases.finding import NONE_OF_IT
from core.cases.joining import Joined, JoinedItem
from core.cases.trees import SHARE
from core.modelling import facts

_NAMES = ("item", "item_name")
_DIGITS = re.compile(r"[\d.,]+")


def _what_matters(joined: Joined, column: ReadColumn, texts: Sequence[str]) -> Sequence[Hashable]:
    """Of each cell, all that bears on how its row is read. For most numbers, that is only that there is one."""
    declared = column.declared
    if declared.name in _NAMES or declared.is_tally:
        return list(map(bool, texts))
    if not declared.quantity or declared.name == SHARE:
        return texts
    different = set(texts)
    matters: dict[str, str] = {text: text for text in ("", *filter(stands_for_empty, different))}
    if joined.trees.hubs:  # a hub may be given none of something
        matters |= dict.fromkeys(filter(NONE_OF_IT.fullmatch, different), "0")
    if declared.fact is facts.MEAN_LIFE:  # its unit can be doubted
        matters = {text: _DIGITS.sub("1", text) for text in different} | matters
    return list(map(matters.get, texts))


def kinds_of(joined: Joined, items: Sequence[JoinedItem]) -> list[list[JoinedItem]]:
    """A part is read through its assembly, so each is a kind by itself, as is an item that is listed twice."""
    patterns: dict[str, dict[int, Hashable]] = {}
    for role, columns in joined.columns.items():
        rows = [row for item in items for each, row in item.records if each == role]
        width, typed = len(joined.tables[role].columns), [joined.tables[role].rows[row] for row in rows]
        by_place = list(zip(*(cells + ("",) * (width - len(cells)) for cells in typed), strict=False))
        matters = [_what_matters(joined, column, by_place[column.place]) for column in columns if rows]
        patterns[role] = dict(zip(rows, zip([role] * len(rows), *matters, strict=True), strict=True))
    kinds: dict[Hashable, list[JoinedItem]] = {}
    for item in items:
        is_apart = item.parent or item.is_repeated
        kind = item.place if is_apart else tuple([patterns[role][row] for role, row in item.records])
        kinds.setdefault(kind, []).append(item)
    return list(kinds.values())
