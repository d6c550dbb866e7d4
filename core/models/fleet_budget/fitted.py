"""Shortages against negative binomial counts, for many counts and stocks at once. All arrays broadcast."""

from dataclasses import dataclass

import numpy as np
import scipy

from core.maths.arrays import Array

# Up to this stock, adding the chances one by one is quicker than the incomplete beta function.
_MOST_STEPS = 40
_MOST_OF_LOT = 64


@dataclass(frozen=True)
class Shortage:
    """Of the backorders B = max(X - stock, 0)."""

    mean: Array
    pairs: Array  # E[B (B - 1)]
    empty_chance: Array  # P(X >= stock)
    short_chance: Array  # P(X > stock)


@dataclass(frozen=True)
class Fitted:
    """P(k + 1) / P(k) = (m + e k) / ((1 + e)(k + 1)), with m the mean and e the variance over the mean, less 1."""

    mean: Array
    excess: Array

    @classmethod
    def to(cls, moments: Array, is_poisson: bool) -> "Fitted":
        """The first axis holds the mean, and the variance less the mean."""
        mean = np.maximum(moments[0], 1e-100)
        return cls(mean, np.clip(moments[1] / mean, 1e-9, 1e-9 if is_poisson else 1e6))

    def _none_chance(self) -> Array:
        return np.asarray(np.exp(-self.mean / self.excess * np.log1p(self.excess)))

    def _more_than(self, stock: Array) -> Array:
        chance = scipy.special.betainc(stock + 1, self.mean / self.excess, self.excess / (1 + self.excess))
        return np.asarray(chance)

    def _tails(self, stock: Array) -> tuple[Array, Array]:
        """P(X >= stock) and P(X > stock)."""
        shape = np.broadcast_shapes(self.mean.shape, stock.shape)
        stock, mean, excess, last = (
            np.broadcast_to(each, shape).ravel() for each in (stock, self.mean, self.excess, self._none_chance())
        )
        last, within = last * (stock >= 0), last * (stock >= 0)  # P(X = stock) and P(X <= stock), once done
        places = np.flatnonzero((stock > 0) & (stock <= _MOST_STEPS))
        chance, total, count = last[places], last[places], 0
        first, growth, goal = (mean / (1 + excess))[places], (excess / (1 + excess))[places], stock[places]
        while len(places):
            chance *= (first + growth * count) / (count + 1)
            total += chance
            count += 1
            last[places], within[places] = chance, total
            going = np.flatnonzero(goal > count)
            places, chance, total, first, growth, goal = (
                each.take(going) for each in (places, chance, total, first, growth, goal)
            )
        empty, short = np.maximum(1 - within + last, 0), np.maximum(1 - within, 0)
        if len(places := np.flatnonzero(stock > _MOST_STEPS)):
            large = Fitted(mean[places], excess[places])
            empty[places], short[places] = large._more_than(stock[places] - 1), large._more_than(stock[places])
        return empty.reshape(shape), short.reshape(shape)

    def _shortage(self, stock: Array, empty: Array, short: Array) -> Shortage:
        """E[B] = (m - s) P(X > s) + (m + e s) P(X = s), and E[B^2] = (m - s + e) E[B] + (m + e s) P(X >= s)."""
        gap, push = self.mean - stock, self.mean + self.excess * stock
        mean = np.maximum(gap * short + push * (empty - short), 0)
        return Shortage(mean, np.maximum((gap + self.excess - 1) * mean + push * empty, 0), empty, short)

    def shortage(self, stock: Array, lot: int = 1) -> Shortage:
        """A lot adds a count that is uniform on 0 to lot - 1. A large one is taken at evenly spread points."""
        if lot == 1:
            return self._shortage(stock, *self._tails(stock))
        points = min(lot, _MOST_OF_LOT)
        waiting = ((np.arange(points) + 0.5) * lot / points).astype(np.int64)
        each = Fitted(self.mean[..., None], self.excess[..., None]).shortage(stock[..., None] - waiting)
        return Shortage(*(np.mean(part, axis=-1) for part in vars(each).values()))

    def stocked(self, chance: Array, least: Array, most: Array) -> tuple[Array, Array]:
        """The least stock within the limits at which P(X > stock) is at most `chance`, and its backorders."""
        if max(float(self.mean.max()) + 8 * float(self.excess.max()), int(least.max())) > _MOST_STEPS:
            stock = self._by_halving(chance).clip(least, most)
            return stock, self.shortage(stock).mean
        each, first, growth = self._none_chance(), self.mean / (1 + self.excess), self.excess / (1 + self.excess)
        short, stock, backorders = 1 - each, np.zeros(each.shape, dtype=np.int64), self.mean.copy()
        count = 0
        while (wants := ((short > chance) & (count < most)) | (count < least)).any():
            stock += wants
            backorders -= short * wants
            each *= (first + growth * count) / (count + 1)
            short -= each
            count += 1
        return stock, backorders

    def _by_halving(self, chance: Array) -> Array:
        high = (self.mean + 8 * np.sqrt(self.mean * (1 + self.excess)) + 25 * self.excess + 10).astype(np.int64)
        low = np.zeros_like(high)
        while (low < high).any():
            middle = (low + high) // 2
            is_enough = (self._more_than(middle) <= chance) | (low == high)
            low, high = np.where(is_enough, low, middle + 1), np.where(is_enough, middle, high)
        return np.asarray(low)
