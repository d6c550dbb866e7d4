"""Choosing one option for each item, for the least total value within a limit on total weight."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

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
    order = weights.argsort(kind="stable")  # quick, as they come in rising runs
    ranked, is_better = values[order], np.ones(len(order), dtype=bool)
    is_better[1:] = ranked[1:] < np.minimum.accumulate(ranked)[:-1]
    order = order[is_better & (ranked < np.inf)]
    ranked, is_last = weights[order], np.ones(len(order), dtype=bool)
    is_last[:-1] = ranked[:-1] != ranked[1:]  # of those that weigh the same, the last is now the best
    return order[is_last]


def lower_hulls(weights: Array, values: Array, owners: Array) -> Array:
    """The options on their own item's lower convex hull: those at which d(value) / d(weight) rises.

    The items' options stand end to end, and `owners` has the item of each.
    """
    is_on, doubtful = np.ones(len(weights), dtype=bool), np.arange(len(weights))
    while len(doubtful) > 2:
        own = owners[doubtful]
        with np.errstate(all="ignore"):  # from one item to the next there is no slope
            slopes = np.diff(values[doubtful]) / np.diff(weights[doubtful])
        bulging = np.flatnonzero((slopes[:-1] >= slopes[1:]) & (own[:-2] == own[2:])) + 1
        is_on[doubtful[bulging]] = False
        has_changed = np.zeros(owners[-1] + 1, dtype=bool)
        has_changed[own[bulging]] = True
        doubtful = doubtful[has_changed[own] & is_on[doubtful]]
    return np.flatnonzero(is_on)


@dataclass(frozen=True)
class AllOptions:
    """The items' options, end to end."""

    weights: Array
    values: Array
    owners: Array  # the item of each
    starts: Array  # each item's first

    @classmethod
    def of(cls, items: Sequence[Options]) -> "AllOptions":
        counts = np.array([len(weights) for weights, _ in items])
        weights, values = (np.concatenate(each) for each in zip(*items, strict=True))
        return cls(weights, values, np.repeat(np.arange(len(items)), counts), counts.cumsum() - counts)

    def picked(self, picks: Sequence[int] | Array) -> Array:
        """Where each item's pick stands among them all."""
        return np.asarray(self.starts + np.asarray(picks))


class Frontier:
    """The marginal curve: steps along each item's convex hull, best value for weight first."""

    def __init__(self, items: Sequence[Options]) -> None:
        """`weights[k]` and `values[k]` are totals after k steps; `rates[k]` is -d(value) / d(weight) of the next."""
        self.items, self.options = items, AllOptions.of(items)
        weights, values, owners, starts = vars(self.options).values()
        hulls = lower_hulls(weights, values, owners)
        is_step = owners[hulls[1:]] == owners[hulls[:-1]]
        added, gained = np.diff(weights[hulls])[is_step], -np.diff(values[hulls])[is_step]
        order = np.argsort(-gained / added, kind="stable")
        self.rates, self._targets = (gained / added)[order], hulls[1:][is_step][order]
        self.weights = sum(weights[starts].tolist()) + np.append(0, added[order].cumsum())
        self.values = sum(values[np.append(starts[1:], 0) - 1].tolist()) + np.append(
            gained[order][::-1].cumsum()[::-1], 0
        )

    def _totals(self, picks: Sequence[int] | Array) -> tuple[float, float]:
        chosen = self.options.picked(picks)
        return sum(self.options.weights[chosen].tolist()), sum(self.options.values[chosen].tolist())

    def best_within(self, limit: float, progress: Progress) -> Choice:
        """The lightest choice must fit. Starts from the last point of the curve that does, and searches around it."""
        limit *= 1 + 1e-13  # so that three at 0.1 fit in 0.3
        steps = max(0, int(self.weights.searchsorted(limit, "right")) - 1)
        reached, targets = self.options.starts.copy(), self._targets[:steps]
        np.maximum.at(reached, self.options.owners[targets], targets)
        start = reached - self.options.starts
        weight, value = self._totals(start)
        if steps == len(self.rates):
            return Choice(start.tolist(), value, value)
        search = _Search(self.options, start, float(self.rates[steps]), max(0, limit - weight), value)
        picks, bound = search.run(progress)
        value = self._totals(picks)[1]
        return Choice(picks, value, value if bound is None else min(value, bound))


class _Search:
    """Dynamic programming over changes to the starting choice.

    With weight priced at the curve's rate, a change has a regret of 0 or more. A choice's value is the curve's
    bound, plus its regrets, plus the price of the weight that it leaves unused.
    """

    def __init__(self, options: AllOptions, start: Array, rate: float, room: float, value: float) -> None:
        """The changes are the options that might be best, beside their item's starting one. They stand end to end."""
        self.start, self.rate, self.room, self.value = start, rate, room, value
        origins = options.picked(start)[options.owners]
        heavier, worse = options.weights - options.weights[origins], options.values - options.values[origins]
        regrets = np.maximum(worse + rate * heavier, 0)
        kept = np.flatnonzero((regrets < rate * room) | (heavier == 0))
        self.options = kept - options.starts[options.owners[kept]]
        self.heavier, self.worse, self.regrets = heavier[kept], worse[kept], regrets[kept]
        self.ends = options.owners[kept].searchsorted(np.arange(len(start) + 1))
        up, down = self._least_regrets(1), self._least_regrets(-1)
        open_items = np.flatnonzero(np.diff(self.ends) > 1)
        self.turns = open_items[np.argsort(np.minimum(up, down)[open_items], kind="stable")]
        # For each turn: the least regret for each unit of weight that the items still to come can add, or shed.
        self.up, self.down = (
            np.minimum.accumulate(np.append(each[self.turns], last)[::-1])[::-1]
            for each, last in ((up, rate), (down, 1e200))
        )

    def _least_regrets(self, sign: int) -> Array:
        """By item: for each unit of weight added or, with sign -1, shed."""
        ratios, side = np.full(len(self.regrets), 1e200), sign * self.heavier > 0
        ratios[side] = self.regrets[side] / np.abs(self.heavier[side])
        return np.asarray(np.minimum.reduceat(ratios, self.ends[:-1]))

    def run(self, progress: Progress) -> tuple[list[int], float | None]:
        """The picks, and a bound on the value unless they are proven best."""
        rate, room, up, down = self.rate, self.room, self.up, self.down
        turns, ends, widest = self.turns.tolist(), self.ends.tolist(), int(np.diff(self.ends).max())
        least = np.minimum.reduceat(np.where(self.heavier == 0, np.inf, self.regrets), self.ends[:-1]).tolist()
        weights, values = np.zeros(1), np.zeros(1)
        best, best_at, dropped, allowance = 0.0, (-1, 0, 0), np.inf, MOST_STATES
        history: list[tuple[int, Array, Array]] = []  # an item, and for each state then its last state and its option
        for turn, item in enumerate(turns):
            if least[item] >= best + rate * room:  # no change to it can beat the best so far
                continue
            progress(turn / len(turns))
            span = slice(ends[item], ends[item + 1])
            options, heavier, worse, regrets = (
                self.options[span],
                self.heavier[span],
                self.worse[span],
                self.regrets[span],
            )
            usable = np.flatnonzero((regrets < best + rate * room) | (heavier == 0))
            count = len(weights)
            weights, values = (heavier[usable, None] + weights).ravel(), (worse[usable, None] + values).ravel()
            left = room - weights
            fitting = np.where(left >= 0, values, np.inf)
            if fitting.min() < best:
                state = int(fitting.argmin())
                best, best_at = (
                    float(fitting[state]),
                    (len(history), state % count, int(options[usable[state // count]])),
                )
            floors = values - rate * left + np.where(left >= 0, up[turn + 1], -down[turn + 1]) * left
            kept = np.flatnonzero(floors < best - 1e-13 * self.value)
            kept = kept[efficient(weights[kept], values[kept])]
            most = min(200_000, max(200, 3 * allowance // (len(turns) - turn + 2)))
            if len(kept) * widest > MOST_PAIRS:  # the next turn pairs each state with each option
                following = (each for each in islice(turns, turn + 1, None) if least[each] < best + rate * room)
                most = min(most, max(1, MOST_PAIRS // next((ends[each + 1] - ends[each] for each in following), 1)))
            if len(kept) > most:
                order = np.argpartition(floors[kept], most)
                dropped, kept = min(dropped, floors[kept[order[most]]]), kept[order[:most]]
            allowance -= len(kept)
            history.append((item, (kept % count).astype(np.int32), options[usable[kept // count]].astype(np.int32)))
            weights, values = weights[kept], values[kept]
            if not len(kept):
                break
        picks, (last, state, option) = self.start.tolist(), best_at
        for turn in range(last, -1, -1):
            picks[history[turn][0]] = option
            if turn:
                state, option = (int(column[state]) for column in history[turn - 1][1:])
        return picks, self.value + dropped if dropped < best else None
