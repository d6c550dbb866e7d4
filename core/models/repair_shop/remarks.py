"""What the officer should know beside the advice: doubts about the item or the list, and inputs that went unused."""

import math

from core.basics.units import as_typed, counted, percent, rounded, whole
from core.models.repair_shop.case import Case
from core.models.repair_shop.solver import Solution

WIDE_GAP = 0.01
# The share by which the mean that is used may differ from the one entered, unremarked.
_MEAN_OFF = 0.05


def _mean_warning(case: Case, used: float) -> str:
    counts = case.demand_counts if case.demand_distribution == "observed" else ()
    entered = sum(size * times for size, times in enumerate(counts)) / sum(counts) if counts else case.mean_demand
    is_too_many = entered > case.customers or any(counts[case.customers + 1 :])
    if not is_too_many and abs(used - entered) <= _MEAN_OFF * entered:
        return ""
    fact = f"The advice is for a mean of {rounded(used, 3)} failures a cycle, not the {rounded(entered, 3)} entered."
    if case.demand_distribution == "normal" and not is_too_many:
        if used > entered and case.demand_sd**2 > entered:
            return f"{fact} A normal curve this wide loses its part below 0. Choose Negative binomial."
        if used > entered or case.demand_sd < 1:
            return f"{fact} A normal curve fits so few failures badly. Choose Poisson or Observed counts."
    return f"{fact} Demand above the number of customers is left out, as more units can't fail. Check the two."


def warnings_of(solution: Solution) -> tuple[str, ...]:
    case, running, warnings = solution.case, solution.running, []
    if math.isinf(running.repair_threshold):
        warnings.append(
            "Never repairing is cheapest, so every customer ends up waiting. The backorder cost is probably too low."
        )
    elif not running.follows_threshold:
        warnings.append(
            "The best rule is not simply to repair all at the threshold. Follow the table of the rule by state."
        )
    warnings.append(_mean_warning(case, solution.mean_used))
    if case.fixed_stock_level is None and running.stock_level > max(10, 3 * case.customers):
        limits = ", and the limits" * (case.budget is not None)
        warnings.append(
            f"{whole(running.stock_level)} spares for {counted(case.customers, 'customer')} is hard to believe. "
            f"Check that the failures and the cost of owning a spare are for one cycle{limits}."
        )
    if case.budget is not None and running.stock_out_chance > 0.5:
        warnings.append(
            f"The plan leaves this item out of stock in {percent(running.stock_out_chance)} of cycles. "
            "If that won't do, raise its importance or the limits."
        )
    return tuple(filter(None, warnings))


def _share_up(share: float) -> str:
    """A bound is rounded up, so that it stays one."""
    return f"{as_typed(math.ceil(1000 * share) / 10)}%"


def gap_words(gap: float) -> str:
    """For the headline. A wide gap is left to the warning."""
    if not 0 < gap <= WIDE_GAP:
        return ""
    return f"Another mix of the rules tried could avoid at most {_share_up(gap)} of those stock-outs."


def list_warnings_of(solution: Solution) -> tuple[str, ...]:
    warnings = []
    if solution.gap > WIDE_GAP:
        warnings.append(
            "This plan may not be the best: the search stopped before it could rule out one with up to "
            f"{_share_up(solution.gap)} fewer stock-outs. That figure covers only the rules tried, "
            "which repair all failed units at a threshold."
        )
    if solution.case.workload_limit is not None and not solution.list_takes_hours:
        warnings.append("Shop hours limits nothing, as no item has Hours a set-up or Hours a unit.")
    return tuple(warnings)


def note_of(case: Case) -> str:
    notes = []
    hours = [
        label for label, given in (("Hours a set-up", case.setup_hours), ("Hours a unit", case.repair_hours)) if given
    ]
    if hours and case.workload_limit is None:
        verb = "do" if len(hours) > 1 else "does"
        needs = "a Budget and Shop hours" if case.budget is None else "Shop hours"
        notes.append(f"{' and '.join(hours)} {verb} not change the advice without {needs}.")
    if case.budget is None and case.stock_out_weight != 1:
        notes.append("Importance is not used without a Budget.")
    if case.budget is not None and case.repair_quantity == "any":
        notes.append("Under a Budget, a run repairs all failed units; Any number is not used.")
    return " ".join(notes)
