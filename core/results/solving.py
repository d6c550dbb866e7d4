"""Solving a data set, of one row or of many. A bad row is reported, and the others are solved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from core.basics.progress import Progress, silent, step
from core.basics.report import Column, Table
from core.basics.units import Units
from core.cases.assumptions import Tally
from core.cases.differences import differences
from core.cases.doubts import unused_notes
from core.cases.faults import Fault
from core.cases.needs import check_needs
from core.cases.reader import CaseReader
from core.modelling.abilities import SharesBudget, SolvesAgain
from core.modelling.model import AnyModel
from core.modelling.parameters import Level
from core.results.blocks import Block, read_block
from core.results.outcomes import BlockSolver, Extra, Outcome, Problem, faults_of
from core.results.rows import Layout
from core.results.table import Tables

# Items in a block. Those that are solved one by one need enough for array code; those of one plan have many rows each.
ITEMS_AT_ONCE, ITEMS_OF_PLAN_AT_ONCE = 1000, 100


@dataclass(frozen=True)
class Results:
    reader: CaseReader
    units: Units
    layout: Layout
    is_joint: bool  # the items share a budget
    blocks: Sequence[Block]
    outcomes: Sequence[Outcome]  # one for each block or, if joint, one for all
    problems: Sequence[Problem]
    faults: Mapping[int, Sequence[Fault]]  # of the items that have no answer
    tally: Tally
    notes: tuple[str, ...]
    tables: Tables

    @property
    def model(self) -> AnyModel:
        return self.reader.model

    @property
    def table(self) -> Table:
        """For files."""
        return self.tables.long

    @property
    def short_table(self) -> Table:
        """For reading."""
        return self.tables.short

    @property
    def line_items(self) -> Sequence[int]:
        return self.tables.line_items

    @property
    def list_warnings(self) -> tuple[str, ...]:
        return self.tables.list_warnings

    @property
    def with_family(self) -> int:
        """How many sound items are left out with an assembly or a part."""
        return sum(outcome.with_family for outcome in self.outcomes)

    @cached_property
    def all_faults(self) -> list[Fault]:
        return list(dict.fromkeys(fault for index in sorted(self.faults) for fault in self.faults[index]))

    def pieces(self) -> list[object]:
        """What takes up its memory, each before any that holds a part of it."""
        return [*self.blocks, *self.outcomes, *(column.values for column in self.short_table.columns), self.reader]

    def column(self, name: str) -> Column:
        short = [column for column in self.short_table.columns if column.name == name]
        return short[0] if short else next(column for column in self.table.columns if column.name == name)

    def count(self, status: str) -> int:
        return list(self.column("status").values).count(status)


def units_of(reader: CaseReader, currency: str) -> Units:
    model, data = reader.model, reader.joined.data
    return Units(
        data.time_unit if model.has_time_unit else model.time_unit, currency or data.currency * data.is_example
    )


def _kept_blocks(reader: CaseReader, units: Units, layout: Layout, earlier: Results | None) -> dict[range, Block]:
    if not (earlier and (earlier.units, earlier.layout) == (units, layout)):
        return {}
    edit = differences(earlier.reader, reader)
    aims = reader.model.aims if isinstance(reader.model, SolvesAgain) else ()
    return {kept.places: kept for block in earlier.blocks if edit and (kept := block.after(edit, aims))}


def solve_data(
    reader: CaseReader,
    currency: str = "",
    progress: Progress = silent,
    earlier: Results | None = None,
    extra: Extra | None = None,
) -> Results:
    """What is as it was in `earlier` is not read or solved again. Raises UnusableData."""
    reader.check()
    check_needs(reader)
    model, units, layout = reader.model, units_of(reader, currency), Layout.of(reader, extra.outputs if extra else ())
    is_joint = isinstance(model, SharesBudget) and model.is_joint(reader.settings)
    kept, blocks, outcomes = _kept_blocks(reader, units, layout, earlier), list[Block](), list[Outcome]()
    size, places = ITEMS_OF_PLAN_AT_ONCE if model.level == Level.LIST else ITEMS_AT_ONCE, range(reader.joined.count)
    runs = [places[start : start + size] for start in places[::size]]
    if is_joint:
        for index, run in enumerate(runs):
            blocks.append(kept.get(run) or read_block(reader, layout, run, step(progress, index, 2 * len(runs))))
        solver = BlockSolver(reader, units, layout, extra, blocks)
        if model.level == Level.LIST:
            solver.solve_as_one(earlier.problems if earlier else (), step(progress, 1, 2))
        else:
            solver.solve_under_budget(step(progress, 1, 2))
        outcomes.append(solver.outcome)
    else:
        before = list(zip(earlier.blocks, earlier.outcomes, strict=True)) if earlier and not earlier.is_joint else []
        for index, run in enumerate(runs):
            part = step(progress, index, len(runs))
            blocks.append(kept.get(run) or read_block(reader, layout, run, step(part, 0, 100)))
            if index < len(before) and before[index][0] is blocks[-1]:
                outcomes.append(before[index][1])
                continue
            # A row that is added or removed moves others into the next block.
            near = [each for _, outcome in before[max(0, index - 1) : index + 2] for each in outcome.problems]
            solver = BlockSolver(reader, units, layout, extra, blocks[-1:])
            solver.solve_each(near, part)
            outcomes.append(solver.outcome)
    failures = [failure for block in blocks for failure in block.failures]
    failures += [failure for outcome in outcomes for failure in outcome.failures]
    lines = [*(lines for outcome in outcomes for lines in outcome.lines), *(failure.lines for failure in failures)]
    tally = Tally(reader.context, [block.origins for block in blocks])
    return Results(
        reader,
        units,
        layout,
        is_joint,
        blocks,
        outcomes,
        [problem for outcome in outcomes for problem in outcome.problems],
        faults_of(failures),
        tally,
        tuple(unused_notes(reader.context, [block.unused for block in blocks], tally)),
        Tables(reader, units, layout, lines, tally, lambda _: progress(1)),
    )
