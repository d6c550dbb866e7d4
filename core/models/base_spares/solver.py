"""The best stock at each base (Theorem 2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from core.basics.errors import InputError
from core.basics.numbers import tidy
from core.basics.progress import Progress
from core.basics.units import whole
from core.maths.queues import check_load
from core.models.base_spares.case import Case, base_name, work_at_depot
from core.models.base_spares.finite_fleet import FiniteFleet
from core.models.base_spares.pipeline import Pipeline, Stocking, parts_out, pipeline_of

MOST_BASES = 500
MOST_TRAVELLING = 100_000


@dataclass(frozen=True)
class Solution:
    cases: tuple[Case, ...]
    stockings: tuple[Stocking, ...]

    @property
    def stocks(self) -> list[int]:
        return [each.stock_level for each in self.stockings]


def check_bases(cases: Sequence[Case]) -> None:
    if len(cases) > MOST_BASES:
        reason = (
            f"One item may have up to {MOST_BASES} bases. If these are different items, name each in an item column."
        )
        raise InputError(reason, "base")
    names = set()
    for row, case in enumerate(cases):
        if case.base and tidy(case.base) in names:
            raise InputError(f"{case.base} stands twice for this item. Keep one row for each base.", "base", row)
        if (case.systems is None) != (cases[0].systems is None):
            raise InputError("Give the systems for every base of the item, or for none.", "systems", row)
        names.add(tidy(case.base))
        if case.travelling > MOST_TRAVELLING:
            reason = (
                f"Over {whole(MOST_TRAVELLING)} units would be travelling, which is past the limit. Check the "
                "time unit."
            )
            raise InputError(reason, "transit_time", row)


def check_loads(cases: Sequence[Case]) -> None:
    try:
        for row, case in enumerate(cases):
            check_load(f"The shop at {base_name(cases, row)}", case.base_work, case.base_channels, "base_channels", row)
        check_load("The depot", work_at_depot(cases), cases[0].depot_channels, "depot_channels", None)
    except InputError as error:
        whose = "This counts only this item's repairs, and the channels that this item has to itself."
        raise InputError(f"{error.reason} {whose}", error.field, error.row) from None


def pipelines(cases: Sequence[Case], stocks: Sequence[int]) -> Iterator[Pipeline]:
    """For each base, with the others at the given stocks. Only in a finite fleet do those matter."""
    if cases[0].systems:
        return (pipeline for pipeline, _ in FiniteFleet(cases, stocks).sweep(list(stocks)))
    return (pipeline_of(case, parts_out(cases, row)) for row, case in enumerate(cases))


def stocked_with(cases: Sequence[Case], stocks: Sequence[int]) -> Solution:
    check_loads(cases)
    return Solution(
        tuple(cases), tuple(each.at(stock) for each, stock in zip(pipelines(cases, stocks), stocks, strict=True))
    )


def solve(cases: Sequence[Case], progress: Progress) -> Solution:
    check_bases(cases)
    check_loads(cases)
    if cases[0].systems:
        return Solution(tuple(cases), tuple(FiniteFleet(cases, [0] * len(cases), progress).best(progress)))
    stockings = []
    for row, case in enumerate(cases):
        progress(row / len(cases))
        stockings.append(pipeline_of(case, parts_out(cases, row)).best())
    return Solution(tuple(cases), tuple(stockings))
