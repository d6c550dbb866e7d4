"""The two trees of a list: which site supplies which, and which item is a part of which."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import TypeVar

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.units import percent
from core.modelling.facts import DEPOT, is_depot
from core.models.fleet_budget.case import Case

Key = TypeVar("Key", bound=Hashable)
MOST_LEVELS = 50


def fault(reason: str, field: str, rows: Sequence[int]) -> InputError:
    return InputError(reason, field, rows[0], tuple(rows[1:]))


def _loop_in(above: Mapping[Key, Key]) -> list[Key]:
    """The members of a loop, each followed by the one above it. Empty if there is none."""
    sound: set[Key] = set()
    for key in above:
        path: dict[Key, None] = {}
        while key in above and key not in sound:
            if key in path:
                return list(path)[list(path).index(key) :]
            path[key] = None
            key = above[key]
        sound.update(path)
    return []


def depth_in(above: Mapping[Key, Key], key: Key) -> int:
    depth = 0
    while key in above:
        key, depth = above[key], depth + 1
    return depth


def suppliers_of(cases: Sequence[Case]) -> dict[str, str]:
    """The supplier of each site that the depot does not supply itself, both as tidied names."""
    rows: dict[str, list[int]] = {}
    for row, case in enumerate(cases):
        if case.supplied_by:
            rows.setdefault(tidy(case.base), []).append(row)
    known = {tidy(case.base) for case in cases} if rows else set()
    suppliers = {}
    for site, said in rows.items():
        name, supplier = cases[said[0]].base, cases[said[0]].supplied_by
        if other := next((cases[row] for row in said if tidy(cases[row].supplied_by) != tidy(supplier)), None):
            reason = f"{name} is supplied by both {supplier} and {other.supplied_by}. A site has one supplier."
            raise fault(reason, "supplied_by", said)
        if is_depot(supplier):
            continue
        if site == DEPOT:
            raise fault("No site supplies the depot. Leave this empty.", "supplied_by", said)
        if tidy(supplier) not in known:
            reason = f"{name} is supplied by {supplier}, which is not among the sites. Add it, or mend the name."
            raise fault(reason, "supplied_by", said)
        suppliers[site] = tidy(supplier)
    if loop := _loop_in(suppliers):
        links = ", ".join(f"{cases[rows[site][0]].base} by {cases[rows[site][0]].supplied_by}" for site in loop)
        reason = f"Sites are supplied in a loop: {links}. Leave one empty, so that the depot supplies it."
        raise fault(reason, "supplied_by", [row for site in loop for row in rows[site]])
    for site in suppliers:
        if depth_in(suppliers, site) > MOST_LEVELS:
            raise fault(f"Sites may be at most {MOST_LEVELS} deep.", "supplied_by", rows[site])
    return suppliers


def rows_by_item(cases: Sequence[Case]) -> list[list[int]]:
    """A part that stands under two assemblies is an item for each."""
    rows: dict[tuple[str, str], list[int]] = {}
    keys = list(map(attrgetter("item", "parent"), cases))
    for (item, parent), run in groupby(range(len(cases)), keys.__getitem__):
        rows.setdefault((tidy(item), parent and tidy(parent)), []).extend(run)
    return list(rows.values())


def _check_part(cases: Sequence[Case], rows: Sequence[int]) -> None:
    part = cases[rows[0]]
    if part.share_of_parent_repairs is None:
        reason = f"{part.item} is a part of {part.parent}. Enter the share of its repairs that need this part."
        raise fault(reason, "share_of_parent_repairs", rows)
    if demanded := [row for row in rows if cases[row].demand_rate]:
        reason = (
            f"{part.item} is a part of {part.parent}, whose repairs give its demand. Leave this empty. "
            "If it is also fitted to the system, list it again with no assembly."
        )
        raise fault(reason, "demand_rate", demanded)


def parents_of(cases: Sequence[Case], rows: Sequence[Sequence[int]]) -> dict[int, int]:
    """The assembly of each part, both as places in `rows`."""
    firsts = [cases[each[0]] for each in rows]
    named: dict[str, list[int]] = {}
    for index, case in enumerate(firsts):
        named.setdefault(tidy(case.item), []).append(index)
    parents, parts = {}, dict[int, list[int]]()
    for index, case in enumerate(firsts):
        if not case.parent:
            continue
        found = named.get(tidy(case.parent), [])
        if not found:
            reason = (
                f"{case.item} is a part of {case.parent}, which is not in the list, or is left out for a fault. "
                "Add or mend it, or correct this name."
            )
            raise fault(reason, "parent", rows[index])
        if len(found) > 1:
            reason = (
                f"{case.item} is a part of {case.parent}, which itself stands in {len(found)} places. "
                f"Give {case.parent} its own name in each, and list its parts under each name."
            )
            raise fault(reason, "parent", [row for each in dict.fromkeys((index, *found)) for row in rows[each]])
        parents[index] = found[0]
        parts.setdefault(found[0], []).append(index)
    if loop := _loop_in(parents):
        links = ", ".join(f"{firsts[index].item} of {firsts[index].parent}" for index in loop)
        reason = f"Items are parts in a loop: {links}. Leave this empty for the one that is fitted to the system."
        raise fault(reason, "parent", [row for index in loop for row in rows[index]])
    for index in parents:
        _check_part(cases, rows[index])
        if depth_in(parents, index) > MOST_LEVELS:
            raise fault(f"Parts may be at most {MOST_LEVELS} deep.", "parent", rows[index])
    for parent, own in parts.items():
        if (total := sum(firsts[index].share_of_parent_repairs or 0 for index in own)) > 1 + 1e-9:
            reason = (
                f"The parts of {firsts[parent].item} ({', '.join(firsts[index].item for index in own)}) are needed in "
                f"{percent(total)} of its repairs. A repair needs at most one, so lower the shares to 100% in all."
            )
            raise fault(reason, "share_of_parent_repairs", [row for index in own for row in rows[index]])
    return parents
