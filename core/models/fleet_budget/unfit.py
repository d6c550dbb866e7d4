"""The items that stop a plan by themselves. Without them the others can be planned."""

from collections.abc import Container, Mapping, Sequence
from contextlib import suppress

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.progress import Progress
from core.models.fleet_budget.case import Case
from core.models.fleet_budget.curve import curve_of
from core.models.fleet_budget.item import item_of, rows_by_site
from core.models.fleet_budget.network import suppliers_of


def _check(cases: Sequence[Case], rows: range, suppliers: Mapping[str, str] | None, assemblies: Container[str]) -> None:
    """Raises InputError, only for what the plan itself would refuse."""
    if suppliers is None or cases[rows[0]].parent:  # its demand depends on the rest of the list
        rows_by_site(cases, rows)
        return
    item = item_of(cases, rows, cases[0].method, cases[0].move_stock == "yes", suppliers)
    is_large = len(rows) > 50 or item.most_out > 100 or item.depot.in_repair > 100
    # Making its curve is the way to know whether it is too large.
    if item.fits_tables and (is_large or not item.is_plain) and tidy(cases[rows[0]].item) not in assemblies:
        curve_of(item)


def unfit_items(items: Sequence[Sequence[Case]], progress: Progress) -> dict[int, InputError]:
    """Each error counts rows from its item's first."""
    cases, suppliers, unfit, rows = [case for own in items for case in own], None, {}, range(0)
    assemblies = {tidy(case.parent) for case in cases if case.parent}
    with suppress(InputError):  # a fault among the sites is that of the whole list
        suppliers = suppliers_of(cases)
    for place, own in enumerate(items):
        progress(place / len(items))
        rows = range(rows.stop, rows.stop + len(own))
        try:
            _check(cases, rows, suppliers, assemblies)
        except InputError as error:
            row = None if error.row is None else error.row - rows.start
            unfit[place] = InputError(error.reason, error.field, row if row in range(len(own)) else 0)
    return unfit
