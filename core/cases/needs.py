"""What a data set still lacks before a model can answer."""

from collections.abc import Sequence
from dataclasses import replace

from core.basics.progress import silent
from core.cases.faults import Fault, UnusableData
from core.cases.many import read_items
from core.cases.reader import CaseReader
from core.data.data_set import ITEMS, SITES, DataSet, DataTable
from core.data.editing import with_input
from core.data.typed import typed_table
from core.modelling import facts
from core.modelling.parameters import Parameter

SAMPLE = 40  # items looked at where the answer must come at once
_SITE_UNITS = {facts.OPERATING_HOURS: "month", facts.SHIP_TIME: "day"}


def missing_inputs(reader: CaseReader) -> list[Parameter]:
    """Those that the first items need, and that none of them has."""
    items = read_items(reader, range(min(reader.joined.count, SAMPLE)), silent).in_full
    missing = {fault.name for item in items for fault in item.all_faults if fault.is_missing}
    typed = {name for item in items for row in item.finders for each in (row, *row.sites) for name in each.cells}
    return [declared for name, declared in reader.inputs.items() if name in missing - typed]


def asked_by_site(reader: CaseReader, missing: Sequence[Parameter]) -> list[Parameter]:
    """Those of them that are best typed into the Sites table."""
    joined = reader.joined
    wanted = [each for each in missing if each.fact and each.fact.of_site]
    return wanted if joined.model.is_by_site or SITES in joined.tables else []


def with_sites_table(reader: CaseReader, wanted: Sequence[Parameter]) -> DataSet:
    """With a Sites table that has a column for each of these, and a row for each base that is known."""
    joined, model = reader.joined, reader.model
    table = joined.data.tables.get(SITES)
    if table is None:
        rows = (row for index in range(joined.count) for row in joined.item(index).sites)
        names = list(dict.fromkeys(row.site for row in rows if row.site and not facts.is_depot(row.site)))
        table = with_input(DataTable(decimal=joined.data.decimal), model, "base")[0]
        table = replace(table, rows=tuple((name,) for name in names), lines=tuple(range(1, len(names) + 1)))
        # Availability needs the systems, though the backorders do not.
        if "list_availability" in (output.name for output in model.outputs) and "systems" not in joined.given:
            wanted = [reader.inputs["systems"], *wanted]
    for declared in sorted(wanted, key=lambda each: each.fact is facts.SHIP_TIME):
        table = with_input(table, model, declared.name, _SITE_UNITS.get(declared.fact, "") if declared.fact else "")[0]
    return joined.data.with_table(SITES, table)


def with_table_started(reader: CaseReader, role: str) -> DataSet:
    """With a table that it lacks, which holds the items and bases that it knows."""
    joined, model = reader.joined, reader.model
    if role == SITES:
        usual = (each for each in model.inputs.values() if each.fact and each.fact.of_site and each.quantity)
        return with_sites_table(reader, [each for each in usual if each.name not in joined.given])
    items = [joined.item(index) for index in range(joined.count)]
    if role == ITEMS:
        rows = [{"item": item.item} for item in items]
    else:
        rows = [{"item": item.item, "base": row.site} for item in items for row in item.sites or (item.whole,)]
    return joined.data.with_table(role, typed_table(model, rows, joined.data.decimal))


def check_needs(reader: CaseReader) -> None:
    """A column that every row needs and none has makes the whole data set unusable."""
    names = reader.absent()
    if not names:
        return
    reason = f"{reader.joined.data.name} has no column for {', '.join(names)}. Add it, or give one value for all rows."
    if "operating_hours" in names:
        reason += (
            " The MTBF is in operating hours, and only the hours that a system runs turn it into calendar time"
            ' (--set "operating_hours=40 per month").'
        )
    if "systems" in names:
        reason += " What differs by base can come from a table of sites (--sites)."
    faults = [Fault(f"It is empty. Enter {reader.inputs[name].allowed()}.", name, is_missing=True) for name in names]
    raise UnusableData(reason, faults)
