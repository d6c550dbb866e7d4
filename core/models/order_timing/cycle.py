"""The cost of ordering at a given age (eq. 5, 11 and 12)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array
from core.maths.lifetimes import Lifetime
from core.models.order_timing.case import Case

# Quantiles at which the slope of the cost is tried. Past the last, 1 unit in 10^15 still runs.
_SCORES = np.concatenate(([-7.5, -6, -5, -4], np.arange(-3.3, 3.4, 0.3), [4, 4.7, 5.5, 6.5, 8]))


@dataclass(frozen=True)
class Cycle:
    """Averages over the time from one installation to the next."""

    length: Array
    down: Array
    down_cost: Array
    shelf_cost: Array
    order_cost: Array

    @property
    def cost_rate(self) -> Array:
        """The expected cost of a cycle over its expected length, with the axes (case, age)."""
        cost = self.down_cost + self.shelf_cost + self.order_cost
        with np.errstate(divide="ignore", invalid="ignore"):  # a swap at age 0 with no lead time
            return np.where(self.length > 0, cost / self.length, np.inf)

    @property
    def availability(self) -> Array:
        return np.asarray(1 - self.down / np.maximum(self.length, 1e-300))


class Costs:
    """Cases of one policy and one life pattern, a row each. Ages go along the columns."""

    def __init__(self, policy: str, family: str, numbers: Array) -> None:
        self.policy, self.family, self.numbers = policy, family, numbers
        self.mean, shape, self.lead, self.rush_lead, self.k1, self.k2, self.c1, self.c2 = numbers.T[:, :, None]
        self.life = Lifetime.with_mean(family, self.mean, shape)

    @classmethod
    def of(cls, cases: Sequence[Case]) -> "Costs":
        numbers = [
            (
                c.mean_life,
                c.life_shape,
                c.lead_time,
                c.rush_wait,
                c.shortage_cost,
                c.holding_cost,
                c.rush_order_cost,
                c.order_cost,
            )
            for c in cases
        ]
        return cls(cases[0].policy, cases[0].life_distribution, np.array(numbers, dtype=float))

    def rows(self, rows: Array) -> "Costs":
        return Costs(self.policy, self.family, self.numbers[rows])

    def cycle(self, age: Array) -> Cycle:
        """By [case, age]. An infinite age is ordering on failure: a mean life, then a rush order's wait."""
        never = np.isinf(age)
        age = np.where(never, 0, age)
        cycle = self._cycle(age)[0]
        on_failure = (self.mean + self.rush_lead, self.rush_lead, self.k1 * self.rush_lead, 0, self.c1)
        return Cycle(*(np.where(never, a, b) for a, b in zip(on_failure, vars(cycle).values(), strict=True)))

    def _cycle(self, age: Array) -> tuple[Cycle, Array, Array]:
        """Also the shares still running at the order and at the delivery. By [case, age t].

        Down: L1 F(t) + E[t + L - life; t < life < t + L]. On the shelf: E[(life - t - L)+].
        """
        life, arrival = self.life, age + self.lead
        both = np.array((age + 0 * arrival, arrival))
        # Small probabilities are lost in 1 - survival, and matter when the lead time is short.
        (running, running_later), (failed, failed_later) = life.surviving(both), life.failed(both)
        below, below_later = life.mean_below(both)
        between = np.where(failed < 0.5, failed_later - failed, running - running_later)
        waiting = np.minimum(np.maximum(arrival * between - (below_later - below), 0), self.lead * between)
        down = self.rush_lead * failed + waiting
        if self.policy == "hold":
            shelf = np.maximum(self.mean - below_later - arrival * running_later, 0)
            length = self.mean + down
        else:
            shelf = 0 * down
            length = below + arrival * running + self.rush_lead * failed
        cycle = Cycle(length, down, self.k1 * down, self.k2 * shelf, self.c1 * failed + self.c2 * running)
        return cycle, running, running_later

    def slope(self, age: Array) -> Array:
        """By [case, age t]: (cost' length - cost length') / S(t), with the sign of the cost rate's slope."""
        cycle, running, running_later = self._cycle(age)
        density = np.exp(np.minimum(self.life.log_density(age), 300))
        gained = (self.lead - self.rush_lead) * density
        more_down = running - running_later - gained
        more_cost = self.k1 * more_down + (self.c1 - self.c2) * density
        if self.policy == "hold":
            more_cost, longer = more_cost - self.k2 * running_later, more_down
        else:
            longer = running - gained
        cost = cycle.down_cost + cycle.shelf_cost + cycle.order_cost
        return np.asarray((more_cost * cycle.length - cost * longer) / np.maximum(running, 1e-300))

    def trial_ages(self) -> Array:
        """By [case, age], rising. The cost bends where failures crowd at the order, or at the delivery."""
        quantiles = self.life.age_at_score(_SCORES)
        least = 1e-12 * np.minimum(self.mean, np.where(self.lead > 0, self.lead, self.mean))
        before = quantiles[:, 1::2] - self.lead
        ages = np.hstack((least, quantiles, np.where(before > 0, before, quantiles[:, 1::2] / 3)))
        return np.sort(np.maximum(ages, least), axis=1)
