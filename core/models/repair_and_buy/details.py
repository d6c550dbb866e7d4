"""Figures, plots and tables."""

import math

import numpy as np

from core.basics.report import Cell, Column, Figure, Mark, Plot, Report, Series, Table, spread, table_of_rows
from core.basics.units import Units, percent, rounded
from core.maths.arrays import Array
from core.models.repair_and_buy.formula import Formula, Optimum, doubt
from core.models.repair_and_buy.solver import Solution

MOST_ORDERS_DRAWN = 300


def _schedule(solution: Solution) -> Table:
    rule = solution.rule
    counts = (rule.first_batch_at + rule.repair_batch * np.arange(rule.batches)) % rule.cycle
    orders = [(0, "Buy", rule.buy_quantity)] * (rule.buy_quantity > 0)
    orders += [(count, "Send for repair", rule.repair_batch) for count in sorted(counts.tolist())]
    at, actions, quantities = zip(*orders, strict=True)
    return Table(
        "Order schedule",
        (
            Column("At issue count", at),
            Column("Do this", actions),
            Column("Units", quantities),
            Column("Then on hand and due in, less backorders", rule.position(np.array(at) + rule.start)),
        ),
    )


def _stock_plots(solution: Solution, units: Units) -> tuple[Plot, Plot]:
    """Figures 2 and 4: the stocks if demand ran exactly at its mean."""
    case, rule = solution.case, solution.rule
    orders = np.arange(min(rule.batches, MOST_ORDERS_DRAWN))
    end = rule.cycle if rule.batches <= MOST_ORDERS_DRAWN else rule.buy_quantity + len(orders) * rule.repair_batch
    z_r, z_p = case.demand_rate * case.repair_lead_time, case.demand_rate * case.buy_lead_time
    sent = rule.buy_quantity + orders * rule.repair_batch - rule.repair_lead
    jumps = np.concatenate((sent, sent + z_r, [-rule.buy_lead, z_p - rule.buy_lead])) % rule.cycle
    near = 1e-7 * rule.cycle
    counts = np.sort(np.clip(np.concatenate((jumps - near, jumps + near, [near, end])), near, end - near))

    def ordered(count: Array) -> tuple[Array, Array]:
        return rule.ordered_by(np.floor(count).astype(np.int64))

    repaired, bought = ordered(counts)
    back = ordered(counts - z_r)[0]
    # The pile is empty when the last batch of a cycle leaves, and any odd carcasses are scrapped then.
    emptied = rule.cycle - rule.repair_batch - rule.repair_lead
    since = (counts - emptied) % rule.cycle
    waiting = case.recovery_rate * since - (repaired - ordered(counts - since + near)[0])
    time, label = counts / case.demand_rate, units.fill("Time ({time}s)")
    ready = (
        Series("On the shelf", time, back + ordered(counts - z_p)[1] - counts),
        Series("With what is due in", time, repaired + bought - counts),
    )
    carcasses = (
        Series("Waiting", time, waiting),
        Series("Waiting and in repair", time, waiting + repaired - back),
    )
    return (
        Plot("Ready stock over a cycle", label, "Units", ready),
        Plot("Carcasses over a cycle", label, "Units", carcasses),
    )


def _comparison(solution: Solution, units: Units) -> Table:
    case, rule, outcome, paper = solution.case, solution.rule, solution.outcome, solution.formula
    ours: dict[str, Cell] = {
        "Batches in a cycle": rule.batches,
        "Repair batch": rule.repair_batch,
        "Purchase quantity": rule.buy_quantity,
        "Cycle length ({time}s)": rule.cycle / case.demand_rate,
        "Buffer when a batch is due": rule.repair_lead - case.demand_rate * case.repair_lead_time
        if rule.batches
        else None,
        "Buffer when a purchase is due": rule.buy_lead - case.demand_rate * case.buy_lead_time
        if rule.buy_quantity
        else None,
        "Backorders per {time}": outcome.backorder_rate,
        "Cost ({money} per {time})": outcome.cost_rate,
    }
    theirs: list[Cell] = [None] * len(ours)
    if paper:
        theirs = [
            paper.batches, paper.repair_batch, paper.buy_quantity,
            (paper.batches * paper.repair_batch + paper.buy_quantity) / case.demand_rate,
            paper.repair_buffer if paper.batches else None, paper.buy_buffer if paper.buy_quantity else None,
            paper.backorder_rate, paper.cost_rate,
        ]  # fmt: skip
    return Table(
        "Rule and formula",
        (
            Column("Figure", [units.fill(name) for name in ours]),
            Column("Advised rule, exact", list(ours.values())),
            Column("Paper's formula" + " (not valid here)" * bool(doubt(case, paper)), theirs),
        ),
    )


def _paper_details(solution: Solution, paper: Optimum, units: Units) -> tuple[list[Plot], list[Table]]:
    case, n = solution.case, paper.batches
    formula, cost_label = Formula([case]), units.fill("Cost ({money} per {time})")
    mixed = 0 < case.recovery_rate < 1
    batches = spread(1, max(25, 2 * n), 60, n) if mixed else np.array([n])
    plans = formula.settled(batches.astype(float))
    d, first_repair, first_buy = formula.procedure_1(plans)

    def feasible(repair_level: Array, buy_level: Array) -> list[str]:
        words = np.where(repair_level + plans.repair_batch >= buy_level, "yes", "no")
        return [
            word if mixed and np.isfinite(level) else "" for word, level in zip(words.tolist(), buy_level, strict=True)
        ]

    by_batches = Table(
        "Formula by batches",
        (
            Column("Batches", batches),
            Column(cost_label, plans.cost_rate, "money"),
            Column("Repair batch", plans.repair_batch),
            Column("Purchase", plans.buy_quantity),
            Column(units.fill("Cycle ({time}s)"), plans.next_cycle / case.demand_rate),
            Column("Repair buffer", plans.repair_buffer),
            Column("Purchase buffer", plans.buy_buffer),
            Column("Procedure 2: repair level", plans.repair_level),
            Column("Procedure 2: purchase level", plans.buy_level),
            Column("Procedure 2: feasible", feasible(plans.repair_level, plans.buy_level)),
            Column("Procedure 1: D", d),
            Column("Procedure 1: repair level", first_repair),
            Column("Procedure 1: purchase level", first_buy),
            Column("Procedure 1: feasible", feasible(first_repair, first_buy)),
        ),
        int(np.searchsorted(batches, n)),
    )
    # Step 2 starts from the purchase quantity that the plain lot-size formula gives.
    order_cost = case.buy_order_cost if case.recovery_rate < 1 else case.repair_order_cost
    start = math.sqrt(2 * order_cost * case.demand_rate / case.ready_holding) / (1 - case.recovery_rate or 1)
    steps = formula.trace(n, start)
    if not np.isfinite(steps[-1].cost_rate[0]):
        steps = formula.trace(n, (n * paper.repair_batch + paper.buy_quantity) / 2)
    trace = table_of_rows(
        "Formula iterations",
        ("Step", "Repair batch", "Purchase", "Repair level", "Purchase level", (cost_label, "money")),
        [
            (turn, s.repair_batch[0], s.buy_quantity[0], s.repair_level[0], s.buy_level[0], s.cost_rate[0])
            for turn, s in enumerate(steps, 1)
        ],
    )
    plot = Plot(
        "Cost against batches "
        f"(formula{', not valid here' * bool(doubt(case, paper))})", "Repair batches per purchase", cost_label,
        (Series("Formula", batches, plans.cost_rate, "dots"),),
        (Mark("Formula's best", n, paper.cost_rate),),
    )  # fmt: skip
    return [plot] * mixed, [by_batches, trace]


def describe(solution: Solution, advice: str, units: Units) -> Report:
    rule, outcome = solution.rule, solution.outcome
    names = ("Ordering", "Holding ready units", "Holding carcasses", "Backorders")
    parts = np.array((outcome.ordering, outcome.ready_holding, outcome.carcass_holding, outcome.backorder_cost))
    cost_label = units.fill("Cost ({money} per {time})")
    split = Table(
        "Cost split",
        (
            Column("Part", names),
            Column(cost_label, parts, "money"),
            Column("Share", parts / (parts.sum() or 1), "share"),
        ),
    )
    split_plot = Plot(
        "Where the cost goes",
        cost_label,
        "",
        (Series("Advised rule", parts, range(4), "bars"),),
        categories=names,
    )
    plots, tables = _paper_details(solution, solution.formula, units) if solution.formula else ([], [])
    ready, carcasses = _stock_plots(solution, units)
    figures = (
        Figure("Repair batch", rounded(rule.repair_batch) if rule.batches else "no repair"),
        Figure("Purchase", rounded(rule.buy_quantity) if rule.buy_quantity else "none"),
        Figure(f"Cost {units.each}", units.money(outcome.cost_rate)),
        Figure(f"Backorders {units.each}", rounded(outcome.backorder_rate, 3)),
        Figure("Met from the shelf", percent(solution.fill_rate)),
    )
    return Report(
        advice,
        figures,
        (ready, split_plot, carcasses, *plots)
        if doubt(solution.case, solution.formula)
        else (ready, *plots, carcasses, split_plot),
        (_schedule(solution), _comparison(solution, units), split, *tables),
    )
