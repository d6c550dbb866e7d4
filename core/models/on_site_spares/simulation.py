"""Components coming down the line, period by period."""

from dataclasses import dataclass

import numpy as np

from core.basics.report import Series
from core.maths.arrays import Array
from core.modelling.performance import Run
from core.models.on_site_spares.case import Case


@dataclass(frozen=True)
class Calling:
    """An extra truck is called when so many jobs wait for one, and the first of them has waited so many periods."""

    jobs: int = 1
    periods: int = 0


def _extra_trips(case: Case, calling: Calling, set_aside: Array) -> tuple[Array, int]:
    """The parts that extra trucks bring, and the number of trips. Both arrays are by [interval, period]."""
    brought, trips, trip_time = np.zeros(set_aside.shape, dtype=int), 0, case.trip_time or 0
    waiting, waited = np.zeros((2, len(set_aside)), dtype=int)
    for period in range(case.periods - 1 - trip_time):  # after that, the scheduled truck comes as soon
        waited += waiting > 0
        waiting += set_aside[:, period]
        called = (waiting >= calling.jobs) & (waited >= calling.periods)
        brought[called, period + trip_time] = waiting[called]
        trips += int(called.sum())
        waiting[called] = waited[called] = 0
    return brought, trips


def play(case: Case, spares: int, calling: Calling | None, random: np.random.Generator, periods: int) -> Run:
    """Arrays are by [interval, period], as things stand at the period's end."""
    intervals = max(1, periods // case.periods)
    needs = random.random((intervals, case.periods)) < case.demand_probability
    net = spares - needs.cumsum(axis=1)
    set_aside, trips = needs & (net < 0), 0
    if calling:
        brought, trips = _extra_trips(case, calling, set_aside)
        net += brought.cumsum(axis=1)
    owed = np.maximum(-net, 0)
    cost = (
        (case.processing_cost + case.holding_cost) * spares * intervals
        + case.surplus_cost * np.maximum(net[:, -1], 0).sum()
        + case.set_aside_cost * set_aside.sum()
        + case.delay_cost * owed[:, :-1].sum()
        + case.delivery_cost * (trips + np.count_nonzero(owed[:, -1]))
    )
    levels = net[: max(2, 300 // case.periods)].flatten()
    trace = Series("On site, less jobs waiting", np.arange(len(levels)), levels, "steps")
    return Run(intervals, [cost], [needs.sum() - set_aside.sum()], [needs.sum()], (trace,))
