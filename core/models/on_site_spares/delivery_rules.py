"""Three ways to send the truck, by their long-run cost per period (Berry, V.B).

A cycle runs from one delivery, which fills what is owed and restocks the site, to the next: first until a job finds
no spare, then for some more periods until the truck comes.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.basics.errors import InputError
from core.basics.progress import Progress
from core.basics.units import counted
from core.maths.arrays import Array
from core.models.on_site_spares.case import MOST_PERIODS, Case

RULES = {
    "schedule": "On the schedule",
    "count": "When enough jobs wait",
    "timer": "A set time after the first job waits",
}


@dataclass(frozen=True)
class Rule:
    name: str
    spares: int
    setting: int  # periods between trucks, jobs waiting, or periods after the first
    cost_per_period: float

    @property
    def words(self) -> str:
        return {
            "schedule": f"every {counted(self.setting, 'period')} if a job is waiting",
            "count": f"when {counted(self.setting, 'job is', 'jobs are')} waiting",
            "timer": f"{counted(self.setting, 'period')} after the first job waits"
            if self.setting
            else "as soon as a job waits",
        }[self.name]


def _rate(case: Case, spares: Array, more: Array, waited: Array) -> Array:
    """`more` is the mean periods after the first shortage, and `waited` the periods that jobs spend waiting."""
    p, n = case.demand_probability, case.periods
    unused = spares * (spares + 1) / (2 * p)
    cost = (
        case.processing_cost * spares
        + case.surplus_cost / n * unused
        + case.delivery_cost
        + case.set_aside_cost * (1 + p * more)
        + case.delay_cost * waited
    )
    return np.asarray(cost / ((spares + 1) / p + more) + case.holding_cost / n * spares)


def _timer(case: Case, spares: Array, periods: Array) -> Array:
    return _rate(case, spares, periods, periods + case.demand_probability * periods * (periods - 1) / 2)


def _count(case: Case, spares: Array, jobs: Array) -> Array:
    p = case.demand_probability
    return _rate(case, spares, (jobs - 1) / p, jobs * (jobs - 1) / (2 * p))


def _schedule(case: Case, spares: int) -> float:
    """The wait for the truck depends on where in the schedule the first shortage falls, which a Fourier sum gives."""
    p, n = case.demand_probability, case.periods
    turns = np.exp(2j * np.pi * np.arange(n) / n)
    chances = np.fft.ifft((p * turns / (1 - (1 - p) * turns)) ** (spares + 1)).real
    waits = np.arange(n)
    return float(_rate(case, np.asarray(spares), chances @ waits, chances @ (waits + p * waits * (waits - 1) / 2)))


def _best_wait(case: Case, spares: Array, slope: float) -> Array:
    """Where (a + b w + c w^2) / (t + w) is least. `slope` is the periods waited for each period more, at first."""
    p, t = case.demand_probability, (spares + 1) / case.demand_probability
    a = (_rate(case, spares, np.zeros(1), np.zeros(1)) - case.holding_cost / case.periods * spares) * t
    b, c = case.set_aside_cost * p + case.delay_cost * slope, case.delay_cost * p / 2
    return np.asarray(np.sqrt(t**2 + np.maximum(a - b * t, 0) / c) - t)


def best_rules(case: Case, progress: Progress) -> list[Rule]:
    """Each rule with its own best spares and setting. The schedule keeps the interval that was given."""
    p = case.demand_probability
    for name in ("demand_probability", "delay_cost"):
        if getattr(case, name) < 1e-9:
            raise InputError("To compare delivery rules, enter a value above 0.", name)
    spares = np.arange(MOST_PERIODS + 1)
    wait = _best_wait(case, spares, 1 - p / 2)
    rules = []
    for name, cost, ideal in (("count", _count, 1 + p * _best_wait(case, spares, 0.5)), ("timer", _timer, wait)):
        settings = np.floor(ideal) + np.array([[0], [1]])
        rates = cost(case, spares, settings)
        side, best = divmod(int(rates.argmin()), len(spares))
        rules.append(Rule(name, best, int(settings[side, best]), float(rates[side, best])))
    # A wait that varies costs at least as much as the best steady one, which rules out most stocks.
    floors, scheduled = _timer(case, spares, np.minimum(wait, case.periods - 1)), (math.inf, 0)
    for level in np.argsort(floors).tolist():
        progress(0)
        if floors[level] >= scheduled[0]:
            break
        scheduled = min(scheduled, (_schedule(case, level), level))
    rules.insert(0, Rule("schedule", scheduled[1], case.periods, scheduled[0]))
    if any(rule.spares > 0.9 * MOST_PERIODS for rule in rules):
        raise InputError(
            "Spares cost so little to keep that no number of them is best. Enter a higher cost.", "surplus_cost"
        )
    return rules
