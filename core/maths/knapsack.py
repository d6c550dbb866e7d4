"""Choosing one option for each item, for the least total value within a limit on total weight."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.basics.progress import Progress
from core.maths.arrays import Array

# Partial choices kept over the whole search. Past this, the least promising go, and leave a proven gap.
MOST_PAIRS = 8_000_000
MOST_STATES = 12_000_000

# For one item: weights, rising, and values, falling.
Options = tuple[Array, Array]


@dataclass(frozen=True)
class Choice:
    picks: list[int]
    value: float
    bound: float  # no choice within the limit has a lower value

    @property
    def gap(self) -> float:
        return max(0.0, 1 - self.bound / self.value) if self.value > 0 else 0.0


def efficient(weights: Array, values: Array) -> Array:
    """The options that no lighter one matches, lightest first."""
    order = np.lexsort((values, weights))
    ranked = values[order]
    return order[ranked < np.append(np.inf, np.minimum.accumulate(ranked)[:-1])]


def _hull(weights: Array, values: Array) -> Array:
    """The options on the lower convex hull: those at which d(value) / d(weight) rises."""
    kept = np.arange(len(weights))
    while len(kept) > 2:
        slopes = np.diff(values[kept]) / np.diff(weights[kept])
        bulging = np.flatnonzero(slopes[:-1] >= slopes[1:]) + 1
        if not len(bulging):
            break
        kept = np.delete(kept, bulging)
    return kept


class Frontier:
    """The marginal curve: steps along each item's convex hull, best value for weight first."""

    def __init__(self, items: Sequence[Options]) -> None:
        """`weights[k]` and `values[k]` are totals after k steps; `rates[k]` is -d(value) / d(weight) of the next."""
        self.items = items
        hulls = [_hull(*options) for options in items]
        added = np.concatenate([np.diff(weights[hull]) for (weights, _), hull in zip(items, hulls, strict=True)])
        gained = np.concatenate([-np.diff(values[hull]) for (_, values), hull in zip(items, hulls, strict=True)])
        order = np.argsort(-gained / added, kind="stable")
        self.rates = (gained / added)[order]
        self._owners = np.repeat(np.arange(len(items)), [len(hull) - 1 for hull in hulls])[order]
        self._targets = np.concatenate([hull[1:] for hull in hulls])[order]
        self.weights = sum(weights[0] for weights, _ in items) + np.append(0, added[order].cumsum())
        self.values = sum(values[-1] for _, values in items) + np.append(gained[order][::-1].cumsum()[::-1], 0)

    def _totals(self, picks: Sequence[int]) -> tuple[float, float]:
        chosen = [(weights[pick], values[pick]) for (weights, values), pick in zip(self.items, picks, strict=True)]
        weight, value = np.sum(chosen, axis=0).tolist()
        return weight, value

    def best_within(self, limit: float, progress: Progress) -> Choice:
        """The lightest choice must fit. Starts from the last point of the curve that does, and searches around it."""
        limit *= 1 + 1e-13  # so that three at 0.1 fit in 0.3
        steps = max(0, int(self.weights.searchsorted(limit, "right")) - 1)
        start = np.zeros(len(self.items), dtype=np.int64)
        np.maximum.at(start, self._owners[:steps], self._targets[:steps])
        weight, value = self._totals(start.tolist())
        if steps == len(self.rates):
            return Choice(start.tolist(), value, value)
        picks, bound = _Search(self.items, start, float(self.rates[steps]), max(0, limit - weight), value).run(progress)
        value = self._totals(picks)[1]
        return Choice(picks, value, value if bound is None else min(value, bound))


@dataclass(frozen=True)
class _Change:
    """One item's options beside its starting one."""

    item: int
    options: Array
    heavier: Array
    worse: Array
    regrets: Array

    def least_regret(self, sign: int) -> float:
        """For each unit of weight added or, with sign -1, shed."""
        side = sign * self.heavier > 0
        return float(np.min(self.regrets[side] / np.abs(self.heavier[side]), initial=1e200))


class _Search:
    """Dynamic programming over changes to the starting choice.

    With weight priced at the curve's rate, a change has a regret of 0 or more. A choice's value is the curve's
    bound, plus its regrets, plus the price of the weight that it leaves unused.
    """

    def __init__(self, items: Sequence[Options], start: Array, rate: float, room: float, value: float) -> None:
        self.start, self.rate, self.room, self.value = start, rate, room, value
        self.changes = []
        for item, ((weights, values), pick) in enumerate(zip(items, start, strict=True)):
            heavier, worse = weights - weights[pick], values - values[pick]
            regrets = np.maximum(worse + rate * heavier, 0)
            options = np.flatnonzero((regrets < rate * room) | (heavier == 0))
            if len(options) > 1:
                self.changes.append(_Change(item, options, heavier[options], worse[options], regrets[options]))
        self.changes.sort(key=lambda change: min(change.least_regret(1), change.least_regret(-1)))

    def run(self, progress: Progress) -> tuple[list[int], float | None]:
        """The picks, and a bound on the value unless they are proven best."""
        rate, room, changes = self.rate, self.room, self.changes
        # The least regret for each unit of weight that the items still to come can add, or shed.
        up, down = (
            np.minimum.accumulate([last, *(change.least_regret(sign) for change in changes[::-1])])[::-1]
            for sign, last in ((1, rate), (-1, 1e200))
        )
        weights, values = np.zeros(1), np.zeros(1)
        best, best_at, dropped, allowance = 0.0, (-1, 0, 0), np.inf, MOST_STATES
        history: list[tuple[Array, Array]] = []
        for turn, change in enumerate(changes):
            options, heavier, worse, regrets = change.options, change.heavier, change.worse, change.regrets
            progress(turn / len(changes))
            usable = np.flatnonzero((regrets < best + rate * room) | (heavier == 0))
            count = len(weights)
            weights, values = (heavier[usable, None] + weights).ravel(), (worse[usable, None] + values).ravel()
            left = room - weights
            fitting = np.where(left >= 0, values, np.inf)
            if fitting.min() < best:
                state = int(fitting.argmin())
                best, best_at = float(fitting[state]), (turn, state % count, int(options[usable[state // count]]))
            floors = values - rate * left + np.where(left >= 0, up[turn + 1], -down[turn + 1]) * left
            kept = np.flatnonzero(floors < best - 1e-13 * self.value)
            kept = kept[efficient(weights[kept], values[kept])]
            most = min(200_000, max(200, 3 * allowance // (len(changes) - turn + 2)))
            if turn + 1 < len(changes):  # the next turn pairs each state with each option
                most = min(most, max(1, MOST_PAIRS // len(changes[turn + 1].options)))
            if len(kept) > most:
                order = np.argpartition(floors[kept], most)
                dropped, kept = min(dropped, floors[kept[order[most]]]), kept[order[:most]]
            allowance -= len(kept)
            history.append(((kept % count).astype(np.int32), options[usable[kept // count]].astype(np.int32)))
            weights, values = weights[kept], values[kept]
            if not len(kept):
                break
        picks, (last, state, option) = self.start.tolist(), best_at
        for turn in range(last, -1, -1):
            picks[changes[turn].item] = option
            if turn:
                state, option = (int(column[state]) for column in history[turn - 1])
        return picks, self.value + dropped if dropped < best else None
