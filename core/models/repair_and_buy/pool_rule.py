"""The pool rule, and its exact cost when each unit is repairable or condemned at random.

Own S units. Send a batch when R carcasses wait, and buy Q when Q have been condemned. Then

    net stock = S - U - V - D,

where U and V are the carcasses and the condemned units that were waiting a lead time ago, and D is the repairable
demand over the repair lead time plus the condemned demand over the purchase lead time. In the long run U and V are
uniform on 0..R-1 and 0..Q-1, and the three are independent.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.maths.arrays import Array, column_of, tail_sums
from core.maths.counts import LEAST_LUMPINESS, NEGLIGIBLE, added, negative_binomials, reach
from core.models.repair_and_buy.case import Case
from core.models.repair_and_buy.costs import Outcome, places_in_bunch


@dataclass(frozen=True)
class PoolRule:
    pool_size: int
    repair_batch: int  # 0 if nothing is repaired
    buy_quantity: int  # 0 if nothing is bought


def _parts_due_in(case: Case) -> list[tuple[float, float]]:
    """The mean and lumpiness of each independent part of D.

    The shorter lead time sees whole bunches, and the rest of the longer one its own share. Keeping the share p of a
    negative binomial count with lumpiness v leaves one with lumpiness 1 + p (v - 1).
    """
    lumpiness = case.lumpiness
    if lumpiness == 1 or case.recovery_rate in (0, 1):
        return [(case.in_repair + case.on_order, lumpiness)]
    shorter, longer = sorted((case.repair_lead_time, case.buy_lead_time))
    share = case.recovery_rate if case.repair_lead_time > case.buy_lead_time else 1 - case.recovery_rate
    return [
        (case.demand_rate * shorter, lumpiness),
        (share * case.demand_rate * (longer - shorter), 1 + share * (lumpiness - 1)),
    ]


def _chances_of(parts: Sequence[tuple[float, float]]) -> list[Array]:
    """For each mean and lumpiness, the chances of 0, 1, 2... as far as they have weight. Axes: part, count."""
    means, lumpiness = np.array(parts).T
    reaches = np.array([reach(*part) for part in parts])
    chances = negative_binomials(means, np.where(lumpiness < 1 + LEAST_LUMPINESS, 0, lumpiness - 1), reaches.max())
    has_weight = (chances > NEGLIGIBLE) & (np.arange(chances.shape[1]) < reaches[:, None])
    lengths = chances.shape[1] - has_weight[:, ::-1].argmax(axis=1)
    chances /= chances.cumsum(axis=1)[np.arange(len(parts)), lengths - 1, None]
    return [row[:length] for row, length in zip(chances, lengths.tolist(), strict=True)]


def _due_in_chances(cases: Sequence[Case]) -> list[Array]:
    """For each item, the distribution of D."""
    parts = [_parts_due_in(case) for case in cases]
    chances = iter(_chances_of([part for own in parts for part in own]))
    return [added(next(chances), next(chances)) if len(own) > 1 else next(chances) for own in parts]


def _padded(rows: Sequence[Array], length: int) -> Array:
    table = np.zeros((len(rows), length))
    for place, row in enumerate(rows):
        table[place, : len(row)] = row
    return table


class PoolCosts:
    """Items side by side. Sums run in order along a row, so no figure depends on the items beside it.

    The tables have the axes (item, level y), and hold E[(y - D)+] and P(D + K > y), as in `LevelCosts`.
    """

    def __init__(self, cases: Sequence[Case]) -> None:
        self.cases = cases
        self.demand_rate, self.recovery_rate = column_of(cases, "demand_rate"), column_of(cases, "recovery_rate")
        self.ready_holding = column_of(cases, "ready_holding")
        self.carcass_holding = column_of(cases, "carcass_holding")
        self.backorder_cost = column_of(cases, "backorder_cost")
        self.in_repair, self.on_order = column_of(cases, "in_repair"), column_of(cases, "on_order")
        # By [repairs or purchases, item]: the cost of ordering per unit of time, if each order were for one unit.
        self._shares = np.array([self.recovery_rate, 1 - self.recovery_rate])
        order_costs = np.array([column_of(cases, "repair_order_cost"), column_of(cases, "buy_order_cost")])
        self.ordering = order_costs * self._shares * self.demand_rate

        due_in = _due_in_chances(cases)
        with_bunch = [added(each, places_in_bunch(case.lumpiness)) for each, case in zip(due_in, cases, strict=True)]
        self.never_short = max(map(len, with_bunch))  # from this level up, for every item
        self._short_chance = tail_sums(_padded(with_bunch, self.never_short + 1))
        # From here on, each more unit is one more on hand. The table stays level, and leaves those to be added.
        self._most_due_in = np.array([len(each) for each in due_in])
        within = _padded(due_in, self.never_short).cumsum(axis=1)
        within *= np.arange(self.never_short) < self._most_due_in[:, None]
        self._on_hand = np.zeros_like(self._short_chance)
        np.cumsum(within, axis=1, out=self._on_hand[:, 1:])

    def level_costs(self, start: int, stop: int) -> Array:
        """G(y) = h1 E[(y - D)+] + Π X P(D + K > y). Axes: item, and y from `start` up to `stop`."""
        levels = np.arange(start, stop)
        on_hand = self._on_hand.take(levels, axis=1, mode="clip") + np.maximum(levels - self._most_due_in[:, None], 0)
        short_chance = self._short_chance.take(levels, axis=1, mode="clip")
        return np.asarray(
            self.ready_holding[:, None] * on_hand + (self.backorder_cost * self.demand_rate)[:, None] * short_chance
        )

    def outcomes(self, rules: Sequence[PoolRule]) -> list[Outcome]:
        """One rule for each item: the means at the levels S - w, over the chances of w = U + V.

        Those chances rise, stay level and fall. The items' runs of w lie end to end, and `item` says whose each is.
        """
        pools, *given = np.array([(rule.pool_size, rule.repair_batch, rule.buy_quantity) for rule in rules]).T
        batch, purchase = sizes = np.where(self._shares > 0, given, 1)
        counts = batch + purchase - 1
        item, starts = np.repeat(np.arange(len(rules)), counts), counts.cumsum() - counts
        waiting = np.arange(len(item)) - starts[item]
        ways = np.minimum(np.minimum(waiting + 1, counts[item] - waiting), sizes.min(axis=0)[item])
        levels = np.maximum(pools[item] - waiting, 0)
        tabled, beyond = np.minimum(levels, self.never_short), np.maximum(levels - self._most_due_in[item], 0)
        on_hand, short_chance = (
            np.add.reduceat(ways * each, starts) / (batch * purchase)
            for each in (self._on_hand[item, tabled] + beyond, self._short_chance[item, tabled])
        )
        backorders = self.demand_rate * np.minimum(short_chance, 1)
        columns = (
            (self.ordering / sizes).sum(axis=0),
            self.ready_holding * on_hand,
            self.carcass_holding * ((batch - 1) / 2 + self.in_repair),
            self.backorder_cost * backorders,
            backorders,
        )
        return [Outcome(*row) for row in np.array(columns).T.tolist()]

    def outcome(self, rule: PoolRule) -> Outcome:
        """For a lone item."""
        (outcome,) = self.outcomes([rule])
        return outcome
