"""Sorting items, or their rows, into kinds: the same cells filled, at the same sites, with the same choices."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from core.basics.numbers import stands_for_empty
from core.cases.columns import ReadColumn
from core.cases.context import Context
from core.cases.finding import NONE_OF_IT
from core.cases.joining import Joined, JoinedItem, Record
from core.cases.trees import SHARE, SUPPLIER
from core.data.data_set import SITES
from core.modelling import facts
from core.modelling.parameters import Level

_NAMES = ("item", "item_name")
_DIGITS = re.compile(r"[\d.,]+")


class Member(NamedTuple):
    item: JoinedItem
    turn: int | None  # the one of its rows that is meant, or None for all
    records: Sequence[Record]  # those of the item's own on which that depends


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


def _patterns(joined: Joined, items: Sequence[JoinedItem]) -> dict[Record, int]:
    """A number for each of the items' own records, which those of one kind share."""
    numbers, patterns = dict[Hashable, int](), dict[Record, int]()
    for role, columns in joined.columns.items():
        if records := [record for item in items for record in item.records if record[0] == role]:
            width, rows = len(joined.tables[role].columns), joined.tables[role].rows
            by_place = list(zip(*(rows[row] + ("",) * (width - len(rows[row])) for _, row in records), strict=False))
            matters = [_what_matters(joined, column, by_place[column.place]) for column in columns]
            if (place := joined.trees.places[role].get(SUPPLIER)) is not None:  # also where no input takes it
                matters.append(by_place[place])
            for record, pattern in zip(records, zip([role] * len(records), *matters, strict=True), strict=True):
                patterns[record] = numbers.setdefault(pattern, len(numbers))
    return patterns


def _are_rows_apart(context: Context) -> bool:
    """Whether each row of a plan reads the same whichever others its item has, as with stock owned at some sites."""
    joined = context.joined
    if not (joined.model.level == Level.LIST and joined.site_table and joined.item_table):
        return False
    of_sites = (*joined.columns[joined.site_table], *joined.columns.get(SITES, ()))
    shared = (column.declared for column in of_sites if column.declared.level == Level.ITEM)
    is_split = facts.FLEET_DEMAND.key in (*joined.given, *context.values)
    return not is_split and all(declared.name in _NAMES for declared in shared)


def kinds_of(context: Context, items: Sequence[JoinedItem]) -> list[list[Member]]:
    """A part is read through its assembly, so each is a kind by itself, as is an item that is listed twice."""
    patterns, are_rows_apart = _patterns(context.joined, items), _are_rows_apart(context)
    kinds: dict[Hashable, list[Member]] = defaultdict(list)
    for item in items:
        if item.parent or item.is_repeated:
            kinds[item.place].append(Member(item, None, item.records))
        elif are_rows_apart and not all(facts.is_depot(row.site) for row in item.sites):
            for turn, row in enumerate(item.sites):
                records = [record for record in row.records if record[0] != SITES]
                kinds[row.site, *map(patterns.__getitem__, records)].append(Member(item, turn, records))
        else:
            kinds[tuple(map(patterns.__getitem__, item.records))].append(Member(item, None, item.records))
    return list(kinds.values())
