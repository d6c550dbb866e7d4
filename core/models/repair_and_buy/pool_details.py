"""The pool rule's plots and tables."""

import math
from dataclasses import replace

import numpy as np

from core.basics.report import Column, Mark, Plot, Series, Table, spread, table_of_rows
from core.basics.units import Units
from core.maths.arrays import Array
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.pool_rule import PoolCosts, PoolRule
from core.models.repair_and_buy.pool_search import best_pool_sizes

POOL_MEANING = (
    "What you own counts the spares on the shelf, failed, in repair, on order, and condemned but not yet reordered, "
    "less backorders. It leaves out fitted units."
)
_COST = "Cost ({money} per {time})"
_POINTS, _MOST_ORDERS_DRAWN = 41, 60


def _by_pool_size(costs: PoolCosts, rule: PoolRule, units: Units) -> tuple[Plot, Plot, Table]:
    case, label = costs.cases[0], units.fill(_COST)
    deviation = math.sqrt((case.in_repair + case.on_order) * case.lumpiness)
    reach = int(deviation + (rule.repair_batch + rule.buy_quantity) / 8) + 3
    pools = spread(max(0, rule.pool_size - reach), rule.pool_size + 2 * reach, _POINTS, rule.pool_size)
    outcomes = [costs.outcome(replace(rule, pool_size=pool)) for pool in pools.tolist()]
    cost = np.array([each.cost_rate for each in outcomes])
    fill = np.array([each.performance(case).service for each in outcomes])
    advised = int(pools.searchsorted(rule.pool_size))
    # A pool too small to fill its own batches is not searched, and may look cheaper where backorders cost little.
    star = "Least cost" if cost[advised] <= cost.min() * (1 + 1e-9) else "Advised"
    columns = (
        Column("Own", pools),
        Column(label, cost, "money"),
        Column(units.fill("Backorders per {time}"), [each.backorder_rate for each in outcomes]),
        Column("Fill rate", fill, "share"),
    )

    def plot(title: str, y_label: str, heights: Array, mark: str) -> Plot:
        series = Series("With the advised batch and purchase", pools, heights, "dots")
        return Plot(title, "Units owned", y_label, (series,), (Mark(mark, rule.pool_size, heights[advised]),))

    return (
        plot("Cost against units owned", label, cost, star),
        plot("Fill rate against units owned", "Met from the shelf (%)", 100 * fill, "Advised"),
        Table("Owning more or fewer", columns, advised),
    )


def _by_order_size(costs: PoolCosts, rule: PoolRule, is_batch: bool, units: Units) -> Plot:
    advised, name = (rule.repair_batch, "Repair batch") if is_batch else (rule.buy_quantity, "Purchase")
    sizes = spread(max(1, advised // 3), 2 * advised + 4, _POINTS, advised)
    batches = sizes if is_batch else np.full_like(sizes, rule.repair_batch)
    purchases = np.full_like(sizes, rule.buy_quantity) if is_batch else sizes
    rules = map(PoolRule, best_pool_sizes(costs, batches, purchases), batches.tolist(), purchases.tolist())
    series = Series("With the best pool for each", sizes, [costs.outcome(each).cost_rate for each in rules], "dots")
    star = Mark("Least cost", advised, costs.outcome(rule).cost_rate)
    return Plot(f"Cost against {name.lower()}", f"{name} (units)", units.fill(_COST), (series,), (star,))


def _whereabouts(costs: PoolCosts, rule: PoolRule) -> Table:
    case = costs.cases[0]
    places = {
        "On the shelf": costs.outcome(rule).ready_holding / case.ready_holding,
        "Waiting for a batch": max(rule.repair_batch - 1, 0) / 2,
        "In repair": case.in_repair,
        "Condemned, not yet reordered": max(rule.buy_quantity - 1, 0) / 2,
        "On order": case.on_order,
    }
    owed = round(max(0, sum(places.values()) - rule.pool_size), 6)
    rows = [*places.items(), ("Less backorders", owed), ("Owned", rule.pool_size)]
    return table_of_rows("Where the pool is", ("Place", "Units, on average"), rows)


def _stock_plot(case: Case, rule: PoolRule, units: Units) -> Plot:
    """The paper's Figures 2 and 4 for this rule: the stocks if both flows ran exactly at their means.

    Of a flow f in orders of q with lead time τ, q floor(f (t - τ) / q) has come back by the time t.
    """
    repairable = case.recovery_rate * case.demand_rate
    flows = (
        (repairable, rule.repair_batch, case.repair_lead_time),
        (case.demand_rate - repairable, rule.buy_quantity, case.buy_lead_time),
    )
    gaps = [(size / flow, lead) for flow, size, lead in flows if size]
    end = min(3 * max(gaps)[0], _MOST_ORDERS_DRAWN * min(gaps)[0])
    arrivals = np.concatenate([np.arange(lead % gap, end, gap) for gap, lead in gaps])
    near = 1e-7 * end
    time = np.sort(np.clip(np.concatenate((arrivals - near, arrivals + near, [0, end])), near, end))
    # Whole units wait half a unit less, on average, than a smooth flow does.
    failed, condemned = (
        flow * time - size * np.floor(flow * (time - lead) / size) - 0.5 if size else 0 * time
        for flow, size, lead in flows
    )
    series = [Series("On the shelf", time, rule.pool_size - failed - condemned)]
    if rule.repair_batch:
        series.append(Series("Carcasses waiting and in repair", time, np.maximum(failed, 0)))
    return Plot("Stock if demand ran at its mean", units.fill("Time ({time}s)"), "Units", tuple(series))


def pool_details(case: Case, rule: PoolRule, units: Units) -> tuple[list[Plot], list[Table]]:
    costs = PoolCosts([case])
    cost_plot, fill_plot, by_pool_size = _by_pool_size(costs, rule, units)
    plots = [cost_plot, fill_plot]
    if rule.repair_batch:
        plots.append(_by_order_size(costs, rule, True, units))
    if rule.buy_quantity:
        plots.append(_by_order_size(costs, rule, False, units))
    return [*plots, _stock_plot(case, rule, units)], [_whereabouts(costs, rule), by_pool_size]
