"""The paper's own method (eq. 18 to 26): normal demand, fractional quantities, many cases at once.

Where the equations have no solution, the entries are NaN; `optima` turns those into None.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from core.maths.arrays import Array, column_of
from core.models.repair_and_buy.case import Case


@dataclass(frozen=True)
class Plans:
    batches: Array
    repair_batch: Array
    buy_quantity: Array
    repair_level: Array  # procedure 2
    buy_level: Array
    cost_rate: Array
    repair_buffer: Array
    buy_buffer: Array
    backorder_rate: Array
    ordering_cost: Array
    next_cycle: Array  # eq. 22, as the units demanded in a cycle


@dataclass(frozen=True)
class Optimum:
    batches: int
    repair_batch: float
    buy_quantity: float
    repair_level: float
    buy_level: float
    cost_rate: float
    repair_buffer: float
    buy_buffer: float
    backorder_rate: float


class Formula:
    def __init__(self, cases: Sequence[Case]) -> None:
        self.x, self.r, self.pi = (
            column_of(cases, name) for name in ("demand_rate", "recovery_rate", "backorder_cost")
        )
        self.h1, self.h2 = column_of(cases, "ready_holding"), column_of(cases, "carcass_holding")
        self.a_p = column_of(cases, "buy_order_cost") * (self.r < 1)
        self.a_r = column_of(cases, "repair_order_cost")
        self.z_p, self.z_r = (
            self.x * column_of(cases, "buy_lead_time"),
            self.x * column_of(cases, "repair_lead_time"),
        )
        lumpiness = column_of(cases, "variance_to_mean")
        self.sigma_p = np.sqrt(lumpiness * self.z_p) * (self.r < 1)
        self.sigma_r = np.sqrt(lumpiness * self.z_r) * (self.r > 0)

    def _protection(self, quantity: Array, sigma: Array) -> tuple[Array, Array]:
        """The buffer of eq. 24 or 26, and the units short that it leaves for each order."""
        risk = np.where(sigma > 0, self.h1 * quantity / (self.pi * self.x), 0.5)
        z = -scipy.special.ndtri(np.where((risk > 0) & (risk < 1), risk, np.nan))
        return sigma * z, sigma * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * risk)

    def at(self, n: Array, cycle: Array) -> Plans:
        """Eq. 18, 22, 24 and 26 with D = 0, for n batches in a cycle of so many issues. The last axis is the case."""
        r, x, h1, h2 = self.r, self.x, self.h1, self.h2
        cycle = np.where(cycle > 0, cycle, np.nan)
        repair_share = r / np.maximum(n, 1)
        q_r, q_p = repair_share * cycle, (1 - r) * cycle
        (b2, short_r), (b1, short_p) = (
            self._protection(q_r, self.sigma_r),
            self._protection(q_p, self.sigma_p),
        )
        orders, short = self.a_p + n * self.a_r, short_p + n * short_r
        slope = (h1 * (r * repair_share + (1 - r) ** 2) + h2 * r * (repair_share + 1 - r)) / 2
        holding = h1 * ((1 - r) * b1 + r * b2) + h2 * r * self.z_r + slope * cycle
        shift = self.z_p - self.z_r
        return Plans(
            n + 0 * cycle,
            q_r,
            q_p,
            self.z_r + b2 + (1 - r) * shift,
            self.z_p + b1 - r * shift,
            (orders + self.pi * short) * x / cycle + holding,
            b2,
            b1,
            short * x / cycle,
            orders * x / cycle,
            np.sqrt(x * (orders + self.pi * short) / slope),
        )

    def settled(self, n: Array) -> Plans:
        """From below, the iteration climbs to the least-cost solution or shows that there is none."""
        cycle = 1e-6 * self.pi * self.x / self.h1 * np.ones_like(n)
        for _ in range(500):
            plans = self.at(n, cycle)
            moving = np.abs(plans.next_cycle - cycle) > 1e-12 * cycle
            if not moving.any():
                return plans
            cycle = plans.next_cycle
        return self.at(n, np.where(moving, np.nan, cycle))

    def _free_quantity(self, order_cost: Array, holding: Array, sigma: Array) -> Array:
        """For each case, the fixed point of Q = sqrt(2 X (A + Π short(Q)) / h), for one kind of order alone."""
        quantity = 1e-6 * self.pi * self.x / self.h1
        for _ in range(200):
            before = quantity
            quantity = np.sqrt(2 * self.x * (order_cost + self.pi * self._protection(quantity, sigma)[1]) / holding)
            if not np.any(np.abs(quantity - before) > 1e-7 * before):
                break
        return np.asarray(np.where(quantity > 0, quantity, np.nan))

    def best_batches(self) -> Array:
        """Eq. 18 splits into a repair part and a purchase part, so the best n is next to their ratio."""
        r, bought = self.r, np.maximum(1 - self.r, 1e-9)
        q_r = self._free_quantity(self.a_r, self.h1 + self.h2, self.sigma_r)
        q_p = self._free_quantity(self.a_p, self.h1 + self.h2 * r / bought, self.sigma_p)
        ratio = r * q_p / (bought * q_r)
        ratio = np.where((self.a_p == 0) & (self.sigma_p == 0), 1, ratio)
        near = np.maximum(1, np.floor(ratio) + np.array([[0], [1]]))
        return np.where(r == 0, 0, np.where(r == 1, 1, near))

    def procedure_1(self, plans: Plans) -> tuple[Array, Array, Array]:
        """The fraction D of step 3, and the repair and purchase levels that it gives."""
        repaired = plans.batches * plans.repair_batch
        cycle = repaired + plans.buy_quantity
        d = self.z_p / cycle % 1 - self.z_r / cycle % 1
        return d, plans.repair_level - plans.buy_quantity * d, plans.buy_level + repaired * d

    def trace(self, n: int, first_cycle: float) -> list[Plans]:
        """Steps 3 to 6 of section 3.7, for one case."""
        steps = [self.at(np.array([n]), np.array([first_cycle]))]
        while len(steps) < 60 and abs(steps[-1].next_cycle[0] / first_cycle - 1) > 1e-7:
            first_cycle = float(steps[-1].next_cycle[0])
            steps.append(self.at(np.array([n]), steps[-1].next_cycle))
        return steps


def optima(cases: Sequence[Case]) -> list[Optimum | None]:
    """The cheaper of the two numbers of batches next to the best ratio; plans are by [which of the two, case]."""
    formula = Formula(cases)
    plans = formula.settled(formula.best_batches())
    choice = np.nan_to_num(plans.cost_rate, nan=np.inf).argmin(axis=0)
    columns = np.array([getattr(plans, name) for name in Optimum.__dataclass_fields__])
    best = columns[:, choice, np.arange(len(cases))].T
    solved = np.isfinite(best).all(axis=1)
    return [Optimum(int(row[0]), *row[1:]) if ok else None for row, ok in zip(best.tolist(), solved, strict=True)]


def doubt(case: Case, optimum: Optimum | None) -> str:
    """Why the paper's figures should not be trusted for this case, or nothing."""
    if optimum is None:
        return "it gives no answer"
    streams = [
        (case.demand_rate * lead / case.lumpiness, quantity, buffer)
        for lead, quantity, buffer in (
            (case.repair_lead_time, optimum.repair_batch, optimum.repair_buffer),
            (case.buy_lead_time, optimum.buy_quantity, optimum.buy_buffer),
        )
        if quantity
    ]
    if any(0 < demands < 10 for demands, _, _ in streams):
        return "it needs higher or steadier demand"
    if any(quantity < 1 for _, quantity, _ in streams):
        return "it orders less than one unit at a time"
    if any(buffer < 0 for _, _, buffer in streams) or optimum.backorder_rate > 0.1 * case.demand_rate:
        return "it assumes that backorders are rare"
    return ""
