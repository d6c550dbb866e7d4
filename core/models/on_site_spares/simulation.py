"""Components coming down the line, period by period."""

import numpy as np

from core.basics.report import Series
from core.modelling.performance import Run
from core.models.on_site_spares.case import Case


def play(case: Case, spares: int, random: np.random.Generator, periods: int) -> Run:
    intervals = max(1, periods // case.periods)
    net = spares - (random.random((intervals, case.periods)) < case.demand_probability).cumsum(axis=1)
    owed, needed = np.maximum(-net, 0), (spares - net[:, -1]).sum()
    cost = (
        (case.processing_cost + case.holding_cost) * spares * intervals
        + case.surplus_cost * np.maximum(net[:, -1], 0).sum()
        + case.set_aside_cost * owed[:, -1].sum()
        + case.delay_cost * owed[:, :-1].sum()
        + case.delivery_cost * np.count_nonzero(owed[:, -1])
    )
    levels = net[: max(2, 300 // case.periods)].flatten()
    trace = Series("On site, less jobs waiting", np.arange(len(levels)), levels, "steps")
    return Run(intervals, [cost], [needed - owed[:, -1].sum()], [needed], (trace,))
