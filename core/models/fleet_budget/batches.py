"""Working on many items at once: those of a kind share their tables, and two batches run side by side."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from core.basics.progress import Progress
from core.maths.arrays import Array
from core.maths.counts import reach
from core.models.fleet_budget.item import Item
from core.models.fleet_budget.lumpy import lumpy_tables
from core.models.fleet_budget.steady import steady_tables
from core.models.fleet_budget.tables import Tables

Found = TypeVar("Found")
# Enough that numpy's time outweighs Python's, and few enough to stay in the processor's cache.
CELLS_AT_ONCE = 100_000


def tables_of(items: Sequence[Item], depot_stocks: Sequence[Sequence[int] | Array] | None = None) -> Tables:
    """Of one batch: for these depot stocks of each item, or for all that are worth trying."""
    if items[0].is_lumpy:
        return lumpy_tables(items[0], None if depot_stocks is None else np.asarray(depot_stocks[0]))
    return steady_tables(items, depot_stocks)


def _batches(items: Sequence[Item], is_search: bool) -> list[list[int]]:
    """Places in `items`. Those of like size go together, since a batch's tables are as long as its longest."""
    batches, kinds = [], dict[tuple[int, str], list[int]]()
    for place, item in enumerate(items):
        if item.is_plain:
            kinds.setdefault((len(item.bases), item.method), []).append(place)
        else:
            batches.append([place])
    for (bases, _), places in kinds.items():
        batch, rows, depot_reach = list[int](), 0, 0
        for place in sorted(places, key=lambda place: items[place].most_out):
            item = items[place]
            depot_reach = max(depot_reach, own_reach := reach(item.depot.in_repair))
            own_rows = own_reach if is_search else 1
            if batch and (rows + own_rows) * max(bases * reach(item.most_out), depot_reach) > CELLS_AT_ONCE:
                batches.append(batch)
                batch, rows, depot_reach = [], 0, own_reach
            batch.append(place)
            rows += own_rows
        batches.append(batch)
    return batches


def by_batches(
    items: Sequence[Item], work: Callable[[list[int]], Iterable[Found]], progress: Progress, is_search: bool = False
) -> list[Found]:
    """What `work` gives for each item, when handed the places of a batch. A search has a row for each depot stock."""
    batches, found = _batches(items, is_search), dict[int, Found]()

    if len(batches) > 2:
        # Once it has freed a block this large, Linux's allocator keeps the tables' memory from one batch to the next.
        np.empty(30_000_000, dtype=np.uint8)

    def gather(some: Sequence[list[int]], outcomes: Iterable[Iterable[Found]]) -> None:
        for batch, outcome in zip(some, outcomes, strict=True):
            found.update(zip(batch, outcome, strict=True))
            progress(len(found) / len(items))

    # An item that is alone has tables so small that threads would only wait for each other, or so large that two
    # would strain the memory.
    shared, alone = [each for each in batches if len(each) > 1], [each for each in batches if len(each) == 1]
    gather(alone, map(work, alone))
    if len(shared) < 2:
        gather(shared, map(work, shared))
    else:
        pool = ThreadPoolExecutor(2)
        try:
            gather(shared, pool.map(work, shared))
        finally:
            pool.shutdown(cancel_futures=True)
    return [found[place] for place in range(len(items))]
