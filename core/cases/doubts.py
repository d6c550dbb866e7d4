"""Inputs that are allowed but hard to believe, and inputs that go unused."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from core.basics.units import DAYS_IN, Units, counted
from core.cases.assumptions import Tally, value_words
from core.cases.context import Context, Origin
from core.cases.finding import Finder
from core.cases.like_rows import LikeRows
from core.cases.reader import STOCKS
from core.cases.trees import SHARE
from core.files.headers import time_units_in
from core.modelling import facts
from core.modelling.parameters import Parameter, Role

# In years. Purchases can take three.
_LONGEST_TRAVEL, _LONGEST_WAIT = 1, 4
_LIFE_IN_HOURS = (
    "The mean life is in hours, and is taken as calendar time: 24 of them a day. If these are operating hours, "
    "leave it empty and give them as the MTBF."
)


def _longest(declared: Parameter) -> float | None:
    """In days, for a time that something takes. A life has no such bound."""
    if not declared.quantity or declared.quantity.time_power != 1 or declared.role != Role.INPUT:
        return None
    if declared.fact is facts.MEAN_LIFE:
        return None
    return 365 * (_LONGEST_TRAVEL if declared.fact is facts.SHIP_TIME else _LONGEST_WAIT)


@dataclass
class Unused:
    """What some rows give, but don't use."""

    passed_over: dict[str, Parameter] = field(default_factory=dict)  # because of a choice
    parts_with_demand: set[int] = field(default_factory=set)


class Doubts:
    def __init__(self, context: Context) -> None:
        self._context, self._units = context, Units(context.joined.data.time_unit)
        days = DAYS_IN[self._units.time]
        self._longest = {name: most / days for name, each in context.inputs.items() if (most := _longest(each))}
        given = {*context.joined.given, *context.values}
        self._optional = [each for name, each in context.model.parameters.items() if each.when and name in given]
        self.unused = Unused()  # of the rows seen so far

    def _too_long(self, name: str, value: Any) -> str:
        declared = self._context.inputs[name]
        span = value_words(declared, value, value, self._units)
        return f"{declared.label} is {span}, which is hard to believe. Check its unit."

    def _is_life_in_hours(self, finder: Finder) -> bool:
        if "mean_life" not in finder.found or self._units.time == "hour":
            return False
        cell = finder.cells.get("mean_life")
        typed = cell.text if cell else self._context.values.get("mean_life", "")
        return "hour" in (time_units_in(re.sub(r"[\d.,]+", " ", typed)) or {cell.column.unit if cell else ""})

    def _of_stock(self, finder: Finder) -> list[str]:
        """For an item that is listed in more than one place, each of which is planned by itself."""
        joined = self._context.joined
        cells = [cell for name in STOCKS[:-1] if finder.found.get(name) and (cell := finder.cells.get(name))]
        if not (cells and (item := joined.item(finder.row.item)).is_repeated):
            return []
        if any(joined.is_for_all_listings((cell.column.role, cell.row)) for cell in cells):
            return [
                f"{item.item} is listed more than once. Its stock in By site is all counted for {item.label}. "
                'To share it out, add "Part of" there.'
            ]
        others = (joined.item(index) for index in joined.items_named(item.item) if index != finder.row.item)
        typed = (joined.cells(row).get(name) for other in others for row in other.sites for name in STOCKS[:-1])
        if any(cell and cell.text.strip("0.,") for cell in typed):
            return [
                f"{item.item} is listed more than once, and the stock of each row is added up. "
                "If they are the same spares, share them out between the rows."
            ]
        return []

    def _of_part(self, finder: Finder) -> list[str]:
        if finder.parent and finder.has_own_demand:
            self.unused.parts_with_demand.add(finder.row.item)
        share = finder.cells.get(SHARE)
        is_stray = share and share.text.strip("0.,% ") and not finder.parent
        return ['Its share of repairs is not used, as "Part of" names no assembly.'] * bool(is_stray)

    def of_rows(self, rows: LikeRows) -> list[tuple[str, ...]]:
        found, shared = rows.finder.found, tuple(filter(None, (*self._of_kind(rows.finder), rows.finder.caution())))
        doubts = [shared] * len(rows.places)
        for name, most in reversed(self._longest.items()):
            if found.get(name) is not None and max(values := rows.values(name)) > most:
                doubts = [
                    (self._too_long(name, value), *own) if value > most else own
                    for value, own in zip(values, doubts, strict=True)
                ]
        return doubts

    def _of_kind(self, finder: Finder) -> list[str]:
        """Those that like rows share."""
        found, inputs = finder.found, self._context.inputs
        doubts = [_LIFE_IN_HOURS] * self._is_life_in_hours(finder)
        if self._context.plans_trees:
            doubts += self._of_part(finder)
            doubts += self._of_stock(finder) if self._context.joined.trees.repeated else ()
        for declared in self._optional:
            if declared.name in found or not (declared.name in finder.cells or declared.name in self._context.values):
                continue
            choice = inputs[declared.when[0]]
            # Where the user never made the choice, they can hardly have meant to leave the number out.
            if finder.origins.get(choice.name) is Origin.DEFAULT and not choice.rare and declared.name in finder.cells:
                wanted = " or ".join(choice.choices[each] for each in declared.when[1:])
                taken = choice.choices[found[choice.name]]
                doubts.append(
                    f"{declared.label} is not used, as {choice.label} is taken as {taken}. To use it, choose {wanted}."
                )
            else:
                self.unused.passed_over.setdefault(declared.name, declared)
        return doubts


def unused_notes(context: Context, parts: Sequence[Unused], tally: Tally) -> list[str]:
    """What was given, but made no difference to any row."""
    notes: list[str] = []
    if context.plans_trees:
        notes += context.joined.trees.passed_over.values()
    if count := sum(len(part.parts_with_demand) for part in parts):
        notes.append(
            f"The demand or MTBF given for {counted(count, 'part')} is not used here: "
            "a part's demand is its share of its assembly's repairs."
        )
    for name, declared in dict(each for part in parts for each in part.passed_over.items()).items():
        if name not in tally.read:
            notes.append(f"{declared.label} is not used with this choice of {context.inputs[declared.when[0]].label}.")
    for name, declared in context.model.parameters.items():
        if declared.rules and name in context.values and name in tally.worked_out - tally.names_from(Origin.FOR_ALL):
            notes.append(f"{declared.label} for all items is not used: each item has its own, or has it worked out.")
        for lead in sorted({context.needs[rule][0] for rule in declared.rules} & context.joined.given - tally.read):
            is_rival = context.inputs[lead].fact in (facts.MTBF, facts.NRTS, facts.MEAN_LIFE)
            if is_rival and name in tally.read:
                notes.append(f"{context.inputs[lead].label} is not used, as {declared.label} is given.")
    return notes
