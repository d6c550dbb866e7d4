"""Whether the fleet, played in the formula's world, bears the plan out, and what explains any difference.

The printed availability is a formula of the printed backorders. So those are held to the simulated ones, within what
the method is known to be off by. The rest of the difference is the formula's own, and is measured.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.basics.units import percent, rounded
from core.checks.fleet.playing import PRECISION, PlayedFleet, margins
from core.maths.arrays import Array

# Half-widths beyond bad luck: for the total, and for the worst of many items.
_CLEAR_MISS, _CLEAR_ITEM_MISS = 2, 2.5
_ROUNDING = 1e-5
# Backorders known no better than this share say little, unless there are next to none for each system.
_TOO_ROUGH, _NEXT_TO_NONE = 0.25, 1e-4


@dataclass(frozen=True)
class Step:
    cause: str
    availability: float  # once this, and each cause before it, is allowed for


def by_formula(backorders: Array, systems: Array | float, fitted: Array) -> Array:
    """The product over items of (1 - B / NZ)^Z. `backorders` has the axes (item, site), and the result (site)."""
    each = fitted[:, None]
    return np.asarray((np.maximum(1 - backorders / (systems * each), 0) ** each).prod(axis=0))


class FleetVerdict:
    def __init__(self, played: PlayedFleet) -> None:
        self.played, self.scenario, self.promise = played, played.scenario, played.scenario.promise
        self._by_run = played.backorders.sum(axis=2)
        self.predicted, self.found = self.promise.backorders.sum(axis=1), self._by_run.mean(axis=0)
        usual_spell = np.average(self.scenario.spells, weights=self.predicted + 1e-300)
        self._margin = max(float(margins(self._by_run.sum(axis=1))), 3 * float(usual_spell) / played.time)

    def _pooled(self, by_item: Array) -> float:
        return float(by_formula(by_item[:, None], self.scenario.systems.sum(), self.scenario.fitted)[0])

    def _item_fault(self) -> str:
        """An item that met few shortages looks precise and is not, so its margin is at least 2 sqrt(B spell / time)."""
        promise, gaps = self.promise, self.found - self.predicted
        least = 2 * np.sqrt(np.maximum(self.predicted, self.found) * self.scenario.spells / self.played.time)
        allowed = promise.fit_allowance + promise.independence_allowance + _ROUNDING
        beyond = np.abs(gaps) - allowed - _CLEAR_ITEM_MISS * np.maximum(margins(self._by_run), least)
        if beyond.max() <= 0:
            return ""
        item = int(beyond.argmax())
        return (
            f"{self.scenario.items[item]} has {rounded(self.found[item], 3)} backorders waiting, "
            f"not {rounded(self.predicted[item], 3)}"
        )

    def _total_fault(self) -> str:
        promise, predicted, found = self.promise, self.predicted.sum(), self.found.sum()
        checked = promise.checked_backorders
        if abs(checked - predicted) > promise.fit_allowance.sum() + _ROUNDING * (1 + predicted):
            return (
                f"the plan counts {rounded(predicted, 3)} backorders waiting, its own check {rounded(checked, 3)}, "
                f"and the simulation {rounded(found, 3)}"
            )
        if abs(found - checked) > promise.independence_allowance.sum() + _CLEAR_MISS * self._margin + _ROUNDING:
            return f"{rounded(found, 3)} backorders are waiting, not {rounded(predicted, 3)}"
        return ""

    @cached_property
    def fault(self) -> str:
        """What no known approximation explains, if anything."""
        implied = self._pooled(self.predicted)
        if abs(implied - self.promise.availability) > _ROUNDING:
            return f"the plan's own backorders give {percent(implied)}"
        return self._item_fault() or self._total_fault()

    @property
    def is_miss(self) -> bool:
        return bool(self.fault)

    @property
    def is_rough(self) -> bool:
        most = max(self.predicted.sum(), self.found.sum())
        saw_too_little = self._margin > _TOO_ROUGH * most and most > _NEXT_TO_NONE * self.scenario.systems.sum()
        return bool(saw_too_little) or self.played.availability().margin > 2 * PRECISION

    def steps(self) -> list[Step]:
        """From the printed availability to the simulated one."""
        scenario, promise, steps = self.scenario, self.promise, []
        if self.is_miss:
            steps.append(Step("Not explained", self._pooled(self.found)))
        else:
            if promise.fit_allowance.any() and self.predicted.any():
                checked = self.predicted * promise.checked_backorders / self.predicted.sum()
                steps.append(Step(f"{promise.method} only estimates the backorders", self._pooled(checked)))
            is_chance = abs(self.found.sum() - promise.checked_backorders) <= self._margin
            cause = "The formula takes waits along the supply chain as independent"
            is_named = promise.independence_allowance.any() and not is_chance
            steps.append(Step(cause if is_named else "Chance in the simulation", self._pooled(self.found)))
        if len(scenario.sites) > 1:
            by_site = by_formula(self.played.backorders.mean(axis=0), scenario.systems, scenario.fitted)
            steps.append(Step("The formula pools the bases", float(np.average(by_site, weights=scenario.systems))))
        return [*steps, Step("The formula takes empty places as independent", self.played.availability().mean)]
