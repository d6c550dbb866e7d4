"""What is said beside the advice."""

from core.basics.units import Units, rounded
from core.models.repair_and_buy.count_rule import CountRule
from core.models.repair_and_buy.formula import doubt
from core.models.repair_and_buy.instructions import pool_words
from core.models.repair_and_buy.solver import Solution


def _pool_instead(solution: Solution, units: Units) -> str:
    outcome = solution.pool_outcome
    return (
        "The count rule's figures assume a steady share repairable. Where units are condemned at random, "
        f"it does worse than shown. The pool rule allows for that: {pool_words(solution.pool)} "
        f"Expect {rounded(outcome.backorder_rate, 3)} backorders {units.each}, and a cost of "
        f"{units.money_rate(outcome.cost_rate)}. To use it, set Rule to Own a fixed pool (in a file: pool)."
    )


def warnings_of(solution: Solution, units: Units) -> tuple[str, ...]:
    case, rule, warnings = solution.case, solution.rule, []
    if case.is_unpriced:
        warnings.append(
            f"The price is 0, which would make any stock free to hold. This plan takes a unit to be worth "
            f"{units.money(case.unit_value)}. Enter its real price before you order."
        )
    if isinstance(rule, CountRule) and rule.batches and rule.buy_quantity:
        warnings.append(_pool_instead(solution, units))
        plain_purchase = (2 * case.demand_rate * case.buy_order_cost / case.ready_holding) ** 0.5
        if rule.batches == rule.repair_batch == 1 and rule.buy_quantity > 3 * plain_purchase + 10:
            warnings.append(
                "So little is repaired that one batch per purchase forces a large purchase. The pool rule does not."
            )
    if solution.fill_rate < 0.5:
        warnings.append("Most demands will wait, because a backorder costs little beside holding. Check its cost.")
    return tuple(warnings)


def note_of(solution: Solution) -> str:
    notes = []
    if why := doubt(solution.case, solution.formula):
        notes.append(
            "For comparison only, Rotable also works out an older formula (Freiheit, 1967). "
            f"That formula does not suit this item: {why}. The advice does not use that formula."
        )
    if solution.case.variance_to_mean < 1:
        notes.append("Lumpiness under 1 is taken as 1 for the advised rule, which errs on the safe side.")
    return " ".join(notes)
